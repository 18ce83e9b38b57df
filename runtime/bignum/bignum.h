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

#define BIGNUM_LAST_IN_WORDS BIGNUM_SHIFT_RIGHT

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

// Truncates both, and divides. False if either is not finite, or the divisor is then 0.
bool bignum_divide_integers(Context *cx, Value dividend, Value divisor, Value *quotient, Value *remainder);

Value bignum_calculate_slowly(Context *cx, BignumFunction function, Value left, Value right);
double bignum_order_slowly(Context *cx, Value left, Value right);
READ_ONLY int64_t bignum_to_word_slowly(Value value);
Value bignum_from_word_slowly(Context *cx, int64_t word);

// Integers in a machine word. NOT_A_WORD stands for any other number or for an error, and spreads like a NaN.

#define NOT_A_WORD INT64_MIN

static inline int64_t bignum_to_word(Value value) {
    int64_t word = 0;
    return LIKELY(number_to_integer(value_as_number(value), &word)) ? word : bignum_to_word_slowly(value);
}

static inline Value bignum_from_word(Context *cx, int64_t word) {
    bool is_small = word >= -EXACT_INTEGER_LIMIT && word <= EXACT_INTEGER_LIMIT;
    return LIKELY(is_small) ? value_of_number((double)word) : bignum_from_word_slowly(cx, word);
}

static ALWAYS_INLINE int64_t bignum_in_words(BignumFunction function, int64_t a, int64_t b) {
    enum { WORD_BITS = 63 };
    int64_t result = 0;
    if (a == NOT_A_WORD || b == NOT_A_WORD)
        return NOT_A_WORD;
    if (function == BIGNUM_ADD)
        return __builtin_add_overflow(a, b, &result) ? NOT_A_WORD : result;
    if (function == BIGNUM_SUBTRACT)
        return __builtin_sub_overflow(a, b, &result) ? NOT_A_WORD : result;
    if (function == BIGNUM_MULTIPLY)
        return __builtin_mul_overflow(a, b, &result) ? NOT_A_WORD : result;
    if (function == BIGNUM_DIVIDE)
        return b && a % b == 0 ? a / b : NOT_A_WORD;
    if (function == BIGNUM_MODULO)
        return b ? a % b : NOT_A_WORD;
    if (a < 0 || b < 0)
        return NOT_A_WORD;
    if (function == BIGNUM_AND || function == BIGNUM_OR || function == BIGNUM_XOR)
        return function == BIGNUM_AND ? a & b : function == BIGNUM_OR ? a | b : a ^ b;
    if (function == BIGNUM_SHIFT_RIGHT && b <= WORD_BITS)
        return a >> b;
    return function == BIGNUM_SHIFT_LEFT && b <= WORD_BITS && a <= INT64_MAX >> b ? a << b : NOT_A_WORD;
}

// Any numbers

enum { DOUBLE_PRECISION = 53 };

// The result for two small integers, if that is one too. Otherwise, and if either operand is the NaN that any
// other Value looks like, it is NaN or at least 2^53 in magnitude.
static ALWAYS_INLINE double bignum_in_doubles(const Context *cx, BignumFunction function, double a,
                                              double b) {
    if (function == BIGNUM_ADD)
        return a + b;
    if (function == BIGNUM_SUBTRACT)
        return a - b;
    if (function == BIGNUM_MULTIPLY)
        return a * b + 0.0; // an integer is never -0
    int64_t left = 0, right = 0;
    if (!number_to_integer(a, &left) || !number_to_integer(b, &right))
        return __builtin_nan("");
    if (function == BIGNUM_PLUS || function == BIGNUM_NUMBER || function == BIGNUM_INT)
        return (double)left;
    // Below 2^52, a quotient that is not whole cannot round to a whole number.
    if (function == BIGNUM_QUOTIENT && right && __builtin_fabs(a) < 0x1p52 &&
        cx->bignums.precision >= DOUBLE_PRECISION)
        return (double)(int64_t)(a / b);
    return (double)bignum_in_words(function, left, right);
}

// A function of one number takes 0 as its second.
static ALWAYS_INLINE Value bignum_calculate(Context *cx, BignumFunction function, Value left, Value right) {
    double result = bignum_in_doubles(cx, function, value_as_number(left), value_as_number(right));
    if (LIKELY(__builtin_fabs(result) < (double)EXACT_INTEGER_LIMIT))
        return value_of_number(result);
    return bignum_calculate_slowly(cx, function, left, right);
}

// awk's comparison, as a number with the sign of `left - right`. It is NaN if either is.
static inline double bignum_order(Context *cx, Value left, Value right) {
    double difference = value_as_number(left) - value_as_number(right);
    return LIKELY(!__builtin_isnan(difference)) ? difference : bignum_order_slowly(cx, left, right);
}
