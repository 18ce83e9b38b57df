// Eight bytes of text in one integer, the first byte lowest, so that they can be examined together.
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are loaded with their first byte lowest");

enum { WORD_BYTES = 8 };

#define EACH_BYTE(byte) (0x0101010101010101U * (uint8_t)(byte))

static inline uint64_t word_load(const char *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline void word_store(char *bytes, uint64_t word) {
    memcpy(bytes, &word, sizeof word);
}

// The index of the first byte that is not zero, or WORD_BYTES.
static inline size_t word_first_set(uint64_t word) {
    return word ? (size_t)__builtin_ctzll(word) / 8 : WORD_BYTES;
}

// All ones in each byte after the first `count`. ORed into a search's result, it stops
// that at the text's end.
static inline uint64_t word_after(size_t count) {
    return count < WORD_BYTES ? ~0ULL << 8 * count : 0;
}

// The first `count` bytes, from 1 to WORD_BYTES, moved to the end with zeroes before them.
static inline uint64_t word_keep_first(uint64_t word, size_t count) {
    return word << 8 * (WORD_BYTES - count) % 64;
}
