// Integers to and from their canonical spelling, and short decimals to theirs.
#include "runtime/base/size.h"
#include "runtime/value/number.h"
#include "runtime/value/number_digits.h"
#include "runtime/value/value.h"

const uint64_t powers_of_ten[DIGITS_MAX + 1] = {
    1,
    10,
    100,
    1000,
    10000,
    100000,
    1000000,
    10000000,
    100000000,
    1000000000,
    10000000000,
    100000000000,
    1000000000000,
    10000000000000,
    100000000000000,
    1000000000000000,
    10000000000000000,
    100000000000000000,
    1000000000000000000,
    10000000000000000000U,
};

enum { WORD_SCALE = 100000000 }; // ten to the power of WORD_BYTES

char *digits_write_many(char *out, uint64_t value, size_t count) {
    out = digits_write(out, value / WORD_SCALE, count - WORD_BYTES);
    return digits_write(out, value % WORD_SCALE, WORD_BYTES);
}

enum { SMALL_LIMIT = 10000 };

// Most integers that become text have at most four digits, which half a word holds and fewer steps find.
static inline size_t write_small(uint32_t value, char *out) {
    uint32_t hundreds = value / 100;
    uint32_t pairs = hundreds | (value - hundreds * 100) << 16;
    uint32_t tens = (pairs * 103 >> 10) & 0x000F000FU;
    size_t count = (size_t)1 + (value >= 10) + (value >= 100) + (value >= 1000);
    word_store(out, (tens | (pairs - tens * 10) << 8 | 0x30303030U) >> 8 * (4 - count));
    return count;
}

static inline size_t write_integer(int64_t integer, char *out) {
    if ((uint64_t)integer < SMALL_LIMIT)
        return write_small((uint32_t)integer, out);
    uint64_t magnitude = integer_magnitude(integer);
    *out = '-';
    return (size_t)(digits_write(out + (integer < 0), magnitude, digits_count(magnitude)) - out);
}

size_t integer_format(int64_t integer, char *out) {
    return write_integer(integer, out);
}

static NOINLINE void append_any(Buffer *buffer, int64_t integer) {
    size_t length = write_integer(integer, buffer_reserve(buffer, INTEGER_FORMAT_SIZE));
    buffer->length += length;
}

void integer_append(Buffer *buffer, int64_t integer) {
    size_t length = buffer->length;
    if ((uint64_t)integer < SMALL_LIMIT && LIKELY(buffer->capacity - length > WORD_BYTES))
        buffer->length = length + write_small((uint32_t)integer, buffer->bytes + length);
    else
        append_any(buffer, integer);
}

size_t number_spell_decimal(Value decimal, char *out) {
    uint64_t digits = value_decimal_digits(decimal);
    size_t decimals = value_decimal_scale(decimal) % DECIMAL_SCALES;
    size_t sign = value_decimal_scale(decimal) / DECIMAL_SCALES;
    size_t whole = larger(digits_count(digits), decimals + 1) - decimals;
    *out = '-';
    char *end = decimals ? digits_write_fraction(out + sign, digits, whole, decimals)
                         : digits_write(out + sign, digits, whole);
    return (size_t)(end - out);
}

// 2^53 has sixteen digits, so two words hold any candidate.
int64_t integer_parse_canonical(Text padded) {
    bool negative = padded.bytes[0] == '-';
    const char *digits = padded.bytes + negative;
    size_t count = padded.length - negative;
    if (count - 1 >= (size_t)2 * WORD_BYTES || (digits[0] == '0' && padded.length > 1))
        return NOT_AN_INTEGER;

    size_t leading = (count - 1) % WORD_BYTES + 1;
    uint64_t word = word_keep_first(digits_load(digits), leading);
    if (digits_strangers(word))
        return NOT_AN_INTEGER;
    uint64_t magnitude = digits_value(word);
    if (count > WORD_BYTES) {
        word = digits_load(digits + leading);
        magnitude = magnitude * WORD_SCALE + digits_value(word);
        if (digits_strangers(word) || magnitude > EXACT_INTEGER_LIMIT)
            return NOT_AN_INTEGER;
    }
    return negative ? -(int64_t)magnitude : (int64_t)magnitude;
}
