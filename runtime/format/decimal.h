// Doubles rounded to decimal, exactly as printf rounds them, wherever 128-bit integers are enough.
//
// A function that returns a bool takes a finite magnitude, and is false when libc must do the work.
#pragma once

#include "runtime/value/number_digits.h"
#include "runtime/value/value.h"

#include <stdlib.h>

// digits / 10^decimals, and then times 10^exponent if there is a letter to introduce that.
typedef struct Decimal {
    uint64_t digits;
    int decimals;
    int exponent; // two digits at most
    char exponent_letter;
} Decimal;

enum {
    FRACTION_BITS = 52,
    EXPONENT_BIAS = 1023,
    EXPONENT_LENGTH = 4, // "e+05"
};

static inline int binary_exponent(double magnitude) {
    return (int)(value_of_number(magnitude).bits >> FRACTION_BITS) - EXPONENT_BIAS;
}

// magnitude * 10^power, rounded half to even, for a power that is not negative.
static ALWAYS_INLINE bool decimal_scale_up(double magnitude, int power, uint64_t *scaled) {
    int shift = FRACTION_BITS - binary_exponent(magnitude) - 1; // leaves one bit below the point
    if (power > DIGITS_MAX || shift < 0)
        return false;
    if (shift >= 128) { // zero and subnormals among them
        *scaled = 0;
        return true;
    }
    uint64_t unit = 1ULL << FRACTION_BITS;
    uint64_t significand = (value_of_number(magnitude).bits & (unit - 1)) | unit;
    Wide wide = (Wide)significand * powers_of_ten[power] >> shift;
    uint64_t halves = (uint64_t)wide;
    bool inexact = __builtin_ctzll(significand) + power < shift; // 10^power has `power` trailing zero bits
    *scaled = (halves + (inexact | (halves >> 1 & 1))) >> 1;
    return wide < UINT64_MAX;
}

// magnitude / 10^power, rounded half to even, for a positive power that leaves at least one digit.
static inline bool decimal_scale_down(double magnitude, int power, uint64_t *scaled) {
    if (magnitude >= 0x1p63)
        return false;
    int64_t whole = (int64_t)magnitude;
    bool inexact = (double)whole != magnitude;
    uint64_t unit = powers_of_ten[power];
    uint64_t quotient = (uint64_t)whole / unit;
    uint64_t remainder = (uint64_t)whole % unit;
    *scaled = quotient + (remainder + (inexact | (quotient & 1)) > unit / 2);
    return true;
}

// %f
static ALWAYS_INLINE bool decimal_fixed(double magnitude, int decimals, Decimal *decimal) {
    *decimal = (Decimal){.decimals = decimals};
    return decimal_scale_up(magnitude, decimals, &decimal->digits);
}

// %e. The first guess at the exponent (78913 / 2^18 is log10(2)) is right or one too low.
static ALWAYS_INLINE bool decimal_scientific(double magnitude, int decimals, char letter, Decimal *decimal) {
    *decimal = (Decimal){.decimals = decimals, .exponent_letter = letter};
    if (decimals >= DIGITS_MAX - 1)
        return false;
    if (magnitude == 0)
        return true;
    for (decimal->exponent = binary_exponent(magnitude) * 78913 >> 18;; decimal->exponent++) {
        int power = decimals - decimal->exponent;
        if (!(power >= 0 ? decimal_scale_up(magnitude, power, &decimal->digits)
                         : decimal_scale_down(magnitude, -power, &decimal->digits)))
            return false;
        if (decimal->digits < powers_of_ten[decimals + 1])
            return true;
    }
}

// %g
static ALWAYS_INLINE bool decimal_general(double magnitude, int precision, char letter, Decimal *decimal) {
    if (!decimal_scientific(magnitude, precision ? precision - 1 : 0, letter, decimal))
        return false;
    if (decimal->exponent >= -4 && decimal->exponent <= decimal->decimals)
        *decimal = (Decimal){.digits = decimal->digits, .decimals = decimal->decimals - decimal->exponent};
    for (; decimal->decimals > 0 && decimal->digits % 10 == 0; decimal->decimals--)
        decimal->digits /= 10;
    return true;
}

static ALWAYS_INLINE size_t decimal_whole_digits(Decimal decimal) {
    size_t count = digits_count(decimal.digits);
    return count > (size_t)decimal.decimals ? count - (size_t)decimal.decimals : 1;
}

static ALWAYS_INLINE size_t decimal_length(Decimal decimal) {
    return decimal_whole_digits(decimal) + (decimal.decimals ? 1 + (size_t)decimal.decimals : 0) +
           (decimal.exponent_letter ? EXPONENT_LENGTH : 0);
}

// May overwrite WORD_BYTES more than decimal_length.
static ALWAYS_INLINE void decimal_write(char *out, Decimal decimal) {
    uint64_t unit = decimal.decimals ? powers_of_ten[decimal.decimals] : 1; // %d divides by a constant
    out = digits_write(out, decimal.digits / unit, decimal_whole_digits(decimal));
    if (decimal.decimals) {
        *out++ = '.';
        out = digits_write(out, decimal.digits % unit, (size_t)decimal.decimals);
    }
    if (decimal.exponent_letter) {
        *out++ = decimal.exponent_letter;
        *out++ = decimal.exponent < 0 ? '-' : '+';
        digits_write(out, (uint64_t)abs(decimal.exponent), EXPONENT_LENGTH - 2);
    }
}
