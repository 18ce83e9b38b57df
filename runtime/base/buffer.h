// A growable run of bytes, for building strings and collecting output. All zeroes is the empty buffer.
// The contents are padded (see text.h). Appending may move them.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/text.h"

typedef struct Buffer {
    char *bytes;
    size_t length;
    size_t capacity; // not counting the padding
} Buffer;

COLD void buffer_grow(Buffer *buffer, size_t extra);
void buffer_free(Buffer *buffer);

// Where the next `extra` bytes go, with padding after them. The caller adds what it wrote to `length`.
static inline char *buffer_reserve(Buffer *buffer, size_t extra) {
    if (UNLIKELY(extra >= buffer->capacity - buffer->length))
        buffer_grow(buffer, extra);
    return buffer->bytes + buffer->length;
}

// Appends bytes that need not be padded.
void buffer_append_bytes(Buffer *buffer, const char *bytes, size_t length);

// Appends padded text that lies outside the buffer.
static inline void buffer_append(Buffer *buffer, Text text) {
    size_t length = buffer->length;
    if (UNLIKELY(text.length > TEXT_PADDING || text.length >= buffer->capacity - length)) {
        buffer_append_bytes(buffer, text.bytes, text.length);
        return;
    }
    buffer->length = length + text.length;
    text_copy_padded(buffer->bytes + length, text);
}

static inline void buffer_append_byte(Buffer *buffer, char byte) {
    char *end = buffer_reserve(buffer, 1);
    buffer->length++;
    *end = byte;
}

void buffer_append_repeated(Buffer *buffer, char byte, size_t count);
PRINTF_LIKE(2, 3) void buffer_printf(Buffer *buffer, const char *format, ...);

static inline Buffer *buffer_clear(Buffer *buffer) {
    buffer->length = 0;
    return buffer;
}

static inline void buffer_swap(Buffer *left, Buffer *right) {
    Buffer swapped = *left;
    *left = *right;
    *right = swapped;
}

static inline Text buffer_text(const Buffer *buffer) {
    return buffer->bytes ? (Text){buffer->bytes, buffer->length} : TEXT_LITERAL("");
}

// The contents, NUL-terminated.
static inline const char *buffer_c_string(Buffer *buffer) {
    *buffer_reserve(buffer, 1) = '\0';
    return buffer->bytes;
}
