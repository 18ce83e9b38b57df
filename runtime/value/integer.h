// Integer versions of arithmetic on awk's numbers, which are doubles. Optimised code uses them once it has
// checked that its numbers are whole and small enough.
#pragma once

#include "runtime/value/value.h"

// A whole number is safe if it is not -0 and its magnitude is within this. Sums of a few are still exact.
#define SAFE_LIMIT ((int64_t)1 << 51)
#define SAFE_LIMIT_BITS 0x4320000000000000U // of it as a double
enum { SAFE_SPARE_BITS = 12 };              // of an int64_t, above those that a safe number needs

// Arbitrary unless the number is safe.
static inline int64_t number_to_safe(double number) {
    int64_t integer = 0;
    number_to_integer(number, &integer);
    return integer;
}

// Whether the number is safe and the integer has exactly its value.
static inline bool number_is_safe_integer(double number, int64_t integer) {
    int64_t safe = (int64_t)((uint64_t)integer << SAFE_SPARE_BITS) >> SAFE_SPARE_BITS;
    return value_of_number((double)safe).bits == value_of_number(number).bits;
}

// The product, or an integer that is not safe if it overflows or would be -0 as a double.
static inline int64_t integer_multiply_cautiously(int64_t left, int64_t right) {
    int64_t product = 0;
    if (UNLIKELY(__builtin_mul_overflow(left, right, &product)) ||
        UNLIKELY(product == 0 && (left | right) < 0))
        return INT64_MAX;
    return product;
}

// A number that is not NaN, rounded up or down. Beyond the reach of any counter it stops growing.
static inline int64_t number_round_bound(double number, bool up) {
    if (!(__builtin_fabs(number) < 0x1p63))
        return number < 0 ? INT64_MIN : INT64_MAX;
    int64_t truncated = (int64_t)number;
    return truncated + (up ? (double)truncated < number : -((double)truncated > number));
}
