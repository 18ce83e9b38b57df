// UTF-8 decoding and encoding. An invalid byte is one character, which passes through unharmed.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/text.h"

#include <stdint.h>

enum {
    UTF8_MAX_BYTES = 4,
    UTF8_MAX_CODE_POINT = 0x10FFFF,
    UTF8_INVALID_BASE = 0x110000, // an invalid byte decodes to this plus its value
};

typedef struct Utf8Character {
    uint32_t code;
    uint32_t length;
} Utf8Character;

// Whether UTF-8 can hold the code: it is in Unicode's range, and is no surrogate.
static inline bool utf8_can_encode(uint32_t code) {
    return code <= UTF8_MAX_CODE_POINT && (code < 0xD800 || code > 0xDFFF);
}

// How many bytes a character has if this, from 0xC0 up, is its first.
static inline uint32_t utf8_length_from_lead(unsigned char lead) {
    return 2 + (uint32_t)(lead >= 0xE0) + (uint32_t)(lead >= 0xF0);
}

READ_ONLY Utf8Character utf8_decode_multibyte(const char *bytes, size_t available);

// The character at `bytes`, of which at least one is available.
static inline Utf8Character utf8_decode(const char *bytes, size_t available) {
    unsigned char first = (unsigned char)bytes[0];
    return LIKELY(first < 0x80) ? (Utf8Character){first, 1} : utf8_decode_multibyte(bytes, available);
}

// Whether the offset, which is at most the length, lies inside a character and not at its start.
static inline bool utf8_splits_character(Text text, size_t offset) {
    if (offset == text.length || (text.bytes[offset] & 0xC0) != 0x80)
        return false;
    for (size_t back = 1; back < UTF8_MAX_BYTES && back <= offset; back++)
        if ((text.bytes[offset - back] & 0xC0) != 0x80)
            return utf8_decode(text.bytes + offset - back, text.length - offset + back).length > back;
    return false;
}

// Writes at most UTF8_MAX_BYTES and returns how many. The inverse of utf8_decode, for invalid bytes too.
size_t utf8_encode(uint32_t code, char *bytes);

// None of these needs padding.
READ_ONLY size_t utf8_ascii_prefix(Text text);
READ_ONLY size_t utf8_count(Text text);
READ_ONLY size_t utf8_skip(Text text, size_t characters); // a byte offset, at most the length

static inline bool utf8_is_ascii(Text text) {
    return utf8_ascii_prefix(text) == text.length;
}
