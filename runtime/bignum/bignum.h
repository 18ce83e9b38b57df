// Arbitrary precision, for -M. As in gawk, a number is an integer of any size, or else a fraction: a
// floating-point number of PREC bits. 4 is an integer and 4.0 a fraction, and only integers give integers.
//
// An integer of magnitude up to 2^53 is an ordinary Value, a double. So lengths, counts and subscripts are
// what they are without -M, and arithmetic on them is inline. Every other number has TAG_BIGNUM, and points
// to an immutable Bignum (see number.h). The layers below this one reach those through cx->bignums.
//
// Operands are borrowed and may be any scalars. Results are owned.
#pragma once

#include "runtime/value/context.h"

typedef enum BignumFunction {
#define FUNCTION(name, builtin, meaning) BIGNUM_##name,
#include "runtime/bignum/functions.def"
} BignumFunction;

// Loads GMP and MPFR, or fails, and fills in cx->bignums.
void bignums_start(Context *cx);
void bignums_free(Context *cx);

// To be called after PREC or ROUNDMODE is set. A value that means nothing draws a warning and has no effect.
void bignums_precision_changed(Context *cx);
void bignums_rounding_changed(Context *cx);

// Adds the libraries' versions and limits to PROCINFO.
void bignums_describe(Context *cx);

// Finds the function that replaces a built-in, if there is one.
bool bignum_function_named(const char *builtin, BignumFunction *function);

Value bignum_calculate_slowly(Context *cx, BignumFunction function, Value left, Value right);
double bignum_order_slowly(Context *cx, Value left, Value right);

enum { DOUBLE_PRECISION = 53 };

// The result for two small integers, if doubles can find it. Otherwise, and if either operand is the NaN that
// any other Value looks like, it is NaN or at least 2^53 in magnitude.
static ALWAYS_INLINE double bignum_try_doubles(const Context *cx, BignumFunction function, double a,
                                               double b) {
    int64_t whole = 0, divisor = 0;
    if (function == BIGNUM_ADD)
        return a + b;
    if (function == BIGNUM_SUBTRACT)
        return a - b;
    if (function == BIGNUM_MULTIPLY)
        return a * b + 0.0; // an integer is never -0
    if (function == BIGNUM_MODULO && number_to_integer(a, &whole) && number_to_integer(b, &divisor) &&
        divisor)
        return (double)(whole % divisor);
    if (function == BIGNUM_DIVIDE && number_to_integer(a / b, &whole))
        return (double)whole;
    // Below 2^52, a quotient that is not whole cannot round to a whole number.
    if (function == BIGNUM_QUOTIENT && __builtin_fabs(a) < 0x1p52 && __builtin_fabs(b) >= 1 &&
        cx->bignums.precision >= DOUBLE_PRECISION)
        return (double)(int64_t)(a / b);
    if ((function == BIGNUM_PLUS || function == BIGNUM_NUMBER || function == BIGNUM_INT) &&
        number_to_integer(a, &whole))
        return (double)whole;
    return __builtin_nan("");
}

// A function of one number takes 0 as its second.
static ALWAYS_INLINE Value bignum_calculate(Context *cx, BignumFunction function, Value left, Value right) {
    double result = bignum_try_doubles(cx, function, value_as_number(left), value_as_number(right));
    if (LIKELY(__builtin_fabs(result) < (double)EXACT_INTEGER_LIMIT))
        return value_of_number(result);
    return bignum_calculate_slowly(cx, function, left, right);
}

// awk's comparison, as a number with the sign of `left - right`. It is NaN if either is.
static inline double bignum_order(Context *cx, Value left, Value right) {
    double difference = value_as_number(left) - value_as_number(right);
    return LIKELY(!__builtin_isnan(difference)) ? difference : bignum_order_slowly(cx, left, right);
}
