// Text is a borrowed view of bytes: it owns nothing, may hold NUL, and is not NUL-terminated.
//
// Text that an awk program handles is *padded*: TEXT_PADDING more bytes can be read after its end,
// whatever they hold. Hashing, copying and number parsing rely on that to load whole words with no loop
// over the tail. Strings, buffers, input blocks and arena copies are all padded, and so is any part of
// them. A C string is not: text_of() suits only the functions in this header that do not
// ask for padding, and others that say so.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/word.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { TEXT_PADDING = 32 };

typedef struct Text {
    const char *bytes; // never NULL
    size_t length;
} Text;

// The arguments for printf's "%.*s".
#define TEXT_ARGUMENTS(text) (int)(text).length, (text).bytes

// A padded view of a short string literal.
#define TEXT_LITERAL(literal) \
    ((Text){literal "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", sizeof(literal) - 1})

static inline Text text_of(const char *string) {
    return (Text){string, strlen(string)};
}

static inline Text text_slice(Text text, size_t start, size_t end) {
    return (Text){text.bytes + start, end - start};
}

static inline const char *text_end(Text text) {
    return text.bytes + text.length;
}

// Whether `part` is a view of bytes that `whole` views, by address.
static inline bool text_lies_in(Text part, Text whole) {
    return (uintptr_t)part.bytes - (uintptr_t)whole.bytes <= whole.length;
}

static inline bool text_equal(Text left, Text right) {
    return left.length == right.length && memcmp(left.bytes, right.bytes, left.length) == 0;
}

// Equality of padded texts. Short ones take one load each, and a constant length folds the rest away.
static inline bool texts_identical(Text left, Text right) {
    if (left.length != right.length)
        return false;
    if (right.length >= WORD_BYTES)
        return memcmp(left.bytes, right.bytes, right.length) == 0;
    return ((word_load(left.bytes) ^ word_load(right.bytes)) & ~(~(uint64_t)0 << 8 * right.length)) == 0;
}

static inline bool text_is(Text text, const char *string) {
    return text_equal(text, text_of(string));
}

static inline bool text_starts_with(Text text, const char *prefix) {
    return text.length >= strlen(prefix) && memcmp(text.bytes, prefix, strlen(prefix)) == 0;
}

// Byte order: negative, zero or positive.
static inline int text_compare(Text left, Text right) {
    int order = memcmp(left.bytes, right.bytes, left.length < right.length ? left.length : right.length);
    return order ? order : (left.length > right.length) - (left.length < right.length);
}

// Copies padded text to a place with TEXT_PADDING bytes to spare, which it may overwrite.
static inline void text_copy_padded(char *to, Text text) {
    if (LIKELY(text.length <= TEXT_PADDING)) {
        // gcc would take an array, or a vector wider than the processor's, through the stack.
        typedef char __attribute__((vector_size(TEXT_PADDING / 2), aligned(1), may_alias)) Half;
        Half first = ((const Half *)text.bytes)[0];
        Half second = ((const Half *)text.bytes)[1];
        ((Half *)to)[0] = first;
        ((Half *)to)[1] = second;
    } else {
        memcpy(to, text.bytes, text.length);
    }
}
