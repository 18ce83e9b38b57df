// Doubles rounded to decimal, exactly as printf rounds them, wherever the digits fit one word.
//
// A function that returns a bool takes a finite magnitude, and is false when expansion.h must do the work.
#pragma once

#include "runtime/base/size.h"
#include "runtime/value/number_digits.h"
#include "runtime/value/number_scale.h"
#include "runtime/value/value.h"

#include <float.h>
#include <stdlib.h>

// digits / 10^decimals, and then times 10^exponent if there is a letter to introduce that.
typedef struct Decimal {
    uint64_t digits;
    int whole, decimals; // how many digits come before the point, and after it
    int exponent;
    char exponent_letter;
} Decimal;

static inline int binary_exponent(double magnitude) {
    return (int)(value_of_number(magnitude).bits >> FRACTION_BITS) - EXPONENT_BIAS;
}

// Of a normal number.
static inline uint64_t binary_significand(double magnitude) {
    uint64_t unit = 1ULL << FRACTION_BITS;
    return (value_of_number(magnitude).bits & (unit - 1)) | unit;
}

// Half of `halves`, to the nearest or else the even integer. `is_inexact` says that there was a little more.
static inline uint64_t round_halves(uint64_t halves, bool is_inexact) {
    return (halves >> 1) + (halves & (is_inexact | halves >> 1) & 1);
}

// magnitude * 10^power, rounded half to even.
static ALWAYS_INLINE bool decimal_scale(double magnitude, int power, uint64_t *digits) {
    uint64_t significand = binary_significand(magnitude);
    int shift = FRACTION_BITS - binary_exponent(magnitude) - 1; // leaves one bit below the point
    *digits = 0;
    if (LIKELY((unsigned)power <= FIVES_MAX &&
               (unsigned)(shift - power) < 128)) { // one exact product will do
        Wide halves = (Wide)significand * powers_of_five[power] >> (shift - power);
        *digits = round_halves((uint64_t)halves, __builtin_ctzll(significand) < shift - power);
        return halves < UINT64_MAX;
    }
    if (magnitude < DBL_MIN)
        return magnitude == 0;
    Scaled scaled = scale_by_power_of_ten(significand, power);
    shift -= scaled.exponent;
    if (!scaled.bits || shift < 0)
        return false;
    if (shift < 64)
        *digits =
            round_halves(scaled.bits >> shift, scaled.is_inexact || __builtin_ctzll(scaled.bits) < shift);
    return true;
}

static ALWAYS_INLINE Decimal decimal_of(uint64_t digits, int decimals) {
    int count = (int)digits_count(digits);
    return (Decimal){digits, count > decimals ? count - decimals : 1, decimals};
}

// %f
static ALWAYS_INLINE bool decimal_fixed(double magnitude, int decimals, Decimal *decimal) {
    uint64_t digits = 0;
    if (decimals > DBL_MAX_10_EXP || !decimal_scale(magnitude, decimals, &digits))
        return false;
    *decimal = decimal_of(digits, decimals);
    return true;
}

// %e. The first guess at the exponent (78913 / 2^18 is log10(2)) is right or one too low.
static ALWAYS_INLINE bool decimal_scientific(double magnitude, int decimals, char letter, Decimal *decimal) {
    *decimal = (Decimal){.whole = 1, .decimals = decimals, .exponent_letter = letter};
    if (decimals >= DIGITS_MAX - 1)
        return false;
    if (magnitude < DBL_MIN)
        return magnitude == 0;
    for (decimal->exponent = binary_exponent(magnitude) * 78913 >> 18;; decimal->exponent++) {
        if (!decimal_scale(magnitude, decimals - decimal->exponent, &decimal->digits))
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
        *decimal = (Decimal){decimal->digits, decimal->exponent > 0 ? decimal->exponent + 1 : 1,
                             decimal->decimals - decimal->exponent};
    for (; decimal->decimals > 0 && decimal->digits % 10 == 0; decimal->decimals--)
        decimal->digits /= 10;
    return true;
}

// Of "e+05" or "e-100".
static inline size_t exponent_length(int exponent) {
    return abs(exponent) < 100 ? strlen("e+05") : strlen("e-100");
}

// May overwrite WORD_BYTES more.
static inline void exponent_write(char *out, char letter, int exponent) {
    *out++ = letter;
    *out++ = exponent < 0 ? '-' : '+';
    digits_write(out, (uint64_t)abs(exponent), exponent_length(exponent) - strlen("e+"));
}

static ALWAYS_INLINE size_t decimal_length(Decimal decimal) {
    return (size_t)decimal.whole + (decimal.decimals ? 1 + (size_t)decimal.decimals : 0) +
           (decimal.exponent_letter ? exponent_length(decimal.exponent) : 0);
}

// May overwrite WORD_BYTES more than decimal_length.
static ALWAYS_INLINE void decimal_write(char *out, Decimal decimal) {
    out = decimal.decimals
              ? digits_write_fraction(out, decimal.digits, (size_t)decimal.whole, (size_t)decimal.decimals)
              : digits_write(out, decimal.digits, (size_t)decimal.whole);
    if (decimal.exponent_letter)
        exponent_write(out, decimal.exponent_letter, decimal.exponent);
}
