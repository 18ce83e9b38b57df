// Decimal digits, eight at a time: what the modules that parse and print numbers share.
//
// A *digit word* holds the values 0 to 9, one in each byte, the most significant first.
#pragma once

#include "runtime/base/compiler.h"
#include "runtime/base/word.h"

enum {
    DIGITS_MAX = 19, // any number with this many digits fits in 64 bits
    FIVES_MAX = 27,  // and so does this power of five
};

extern const uint64_t powers_of_ten[DIGITS_MAX + 1];
extern const uint64_t powers_of_five[FIVES_MAX + 1];

__extension__ typedef unsigned __int128 Wide;

// Eight characters, of which the digits become their values.
static inline uint64_t digits_load(const char *bytes) {
    return word_load(bytes) ^ EACH_BYTE('0');
}

// The high bit of each byte that is above 9. After a byte that was not ASCII, others may be set too.
static inline uint64_t digits_strangers(uint64_t word) {
    return ((word + EACH_BYTE(0x80 - 10)) | word) & EACH_BYTE(0x80);
}

// Each multiplication joins neighbours: digits into pairs, pairs into fours, and fours into the whole.
static inline uint64_t digits_value(uint64_t word) {
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FFU;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFFU;
    return word * (1 + (10000ULL << 32)) >> 32;
}

// The inverse, below 10^8. All lanes are divided at once, by reciprocals that are exact for their range.
static inline uint64_t digits_of(uint32_t value) {
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007FU;
    uint64_t pairs = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = (pairs * 103 >> 10) & 0x000F000F000F000FU;
    return tens | (pairs - tens * 10) << 8;
}

// 1 for 0. 1233 / 4096 is close enough to log10(2) to leave one comparison.
static inline size_t digits_count(uint64_t value) {
    size_t fewest = (size_t)(64 - __builtin_clzll(value | 1)) * 1233 >> 12;
    return fewest + ((value | 1) >= powers_of_ten[fewest]);
}

char *digits_write_many(char *out, uint64_t value, size_t count);

// Writes a value below 10^count as `count` digits, at least one, and returns their end. It overwrites
// WORD_BYTES even if the count is less.
static inline char *digits_write(char *out, uint64_t value, size_t count) {
    if (count > WORD_BYTES)
        return digits_write_many(out, value, count);
    word_store(out, (digits_of((uint32_t)value) | EACH_BYTE('0')) >> 8 * (WORD_BYTES - count));
    return out + count;
}

// Writes a value as `whole` digits, a point and `decimals` more, and returns their end. There is at least one
// of each, and the value is at most 2^63. It may overwrite WORD_BYTES more.
static ALWAYS_INLINE char *digits_write_fraction(char *out, uint64_t value, size_t whole, size_t decimals) {
    if (whole + decimals >= WORD_BYTES) {
        uint64_t unit = powers_of_ten[decimals < DIGITS_MAX ? decimals : DIGITS_MAX];
        *digits_write(out, value / unit, whole) = '.';
        return digits_write(out + whole + 1, value % unit, decimals);
    }
    // A text that fits one word is put together in a register, with no division.
    uint64_t word = (digits_of((uint32_t)value) | EACH_BYTE('0')) >> 8 * (WORD_BYTES - whole - decimals);
    uint64_t after = word_after(whole);
    word_store(out, (word & ~after) | (uint64_t)'.' << 8 * whole | (word & after) << 8);
    return out + whole + 1 + decimals;
}

// Without a branch, since the signs of data are hard to predict.
static inline uint64_t integer_magnitude(int64_t integer) {
    uint64_t sign = (uint64_t)(integer >> 63);
    return ((uint64_t)integer ^ sign) - sign;
}
