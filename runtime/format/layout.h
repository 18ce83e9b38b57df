// Padding a conversion to its width. The layout is: blanks, prefix, zeroes, body, blanks.
//
// The body's size is known first, so everything is written once, in place and from left to right. Each
// part may spill up to TEXT_PADDING bytes over the next, which saves loops and calls.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/word.h"
#include "runtime/format/spec.h"

typedef struct Parts {
    uint64_t prefix; // a sign or "0x", as a word
    size_t prefix_length;
    size_t zeroes;
    size_t bytes, characters; // of the body
} Parts;

typedef struct Layout {
    char *body, *body_end;
    size_t trailing;
} Layout;

static inline char *layout_fill(char *out, char byte, size_t count) {
    if (LIKELY(count <= TEXT_PADDING))
        memset(out, byte, TEXT_PADDING);
    else
        memset(out, byte, count);
    return out + count;
}

// Makes room in the buffer and writes what comes before the body.
static ALWAYS_INLINE Layout layout_open(Buffer *buffer, FormatSpec spec, Parts parts) {
    size_t used = parts.prefix_length + parts.zeroes + parts.characters;
    size_t padding = (size_t)spec.width > used ? (size_t)spec.width - used : 0;
    size_t size = parts.prefix_length + parts.zeroes + parts.bytes + padding;
    char *out = buffer_reserve(buffer, size);
    buffer->length += size;

    size_t trailing = 0;
    if (spec.flags & FORMAT_LEFT)
        trailing = padding;
    else if (spec.flags & FORMAT_ZERO)
        parts.zeroes += padding;
    else
        out = layout_fill(out, ' ', padding);
    word_store(out, parts.prefix);
    out += parts.prefix_length;
    if ((spec.flags & FORMAT_ZERO) || parts.zeroes)
        out = layout_fill(out, '0', parts.zeroes);
    return (Layout){out, out + parts.bytes, trailing};
}

// Writes what comes after the body.
static ALWAYS_INLINE void layout_close(Layout layout) {
    layout_fill(layout.body_end, ' ', layout.trailing);
}
