// Applies a row of functions.def to two values, and compares two. The cheapest way that is exact comes first:
// doubles and machine words (inline, in bignum.h), then pairs of words, then GMP or MPFR.
#include "runtime/bignum/number.h"

#include "runtime/builtin/math.h"
#include "runtime/format/state.h"
#include "runtime/value/convert.h"

#include <math.h>

bool bignum_function_named(const char *builtin, BignumFunction *function) {
    static const char names[][sizeof "strtonum"] = {
#define FUNCTION(name, builtin, meaning) builtin,
#include "runtime/bignum/functions.def"
    };
    for (*function = 0; *function < COUNT_OF(names); ++*function)
        if (strcmp(names[*function], builtin) == 0)
            return true;
    return false;
}

// Operands

static BignumSyntax syntax_for(Context *cx, BignumFunction function, Value value, Text text) {
    const Settings *settings = &cx->settings;
    bool non_decimal = settings->non_decimal_data && !settings->posix;
    BignumSyntax syntax = {non_decimal || settings->posix, non_decimal, TEXT_LITERAL(".")};
    if (function == BIGNUM_LITERAL)
        return (BignumSyntax){!settings->posix, !settings->posix, syntax.point};
    if (function == BIGNUM_STRTONUM && !value_is_numeric(value))
        syntax.hexadecimal = syntax.octal = true;
    // What -v assigns has been read with a full stop, in any locale, and so may differ from the same text.
    if (cx->formats->uses_local_point && value_to_number(cx, value) == number_parse(text))
        syntax.point = text_of(cx->formats->locale.point);
    return syntax;
}

// A string is read again at each use, with the PREC and ROUNDMODE of that moment.
static Value number_of(Context *cx, BignumFunction function, Value value) {
    if (value_is_bignum(value))
        return value_retain(value);
    if (value_is_number(value)) {
        int64_t whole = 0;
        return number_to_integer(value_as_number(value), &whole)
                   ? integer_of_wide(cx, whole)
                   : bignum_from_double(cx, value_as_number(value));
    }
    if (value_is_unset(value) || value_has_tag(value, TAG_REGEX))
        return value_of_number(0);
    if (cx->settings.header || cx->settings.jsonl) // for the warnings about input that is not a number
        value_to_number(cx, value);
    String *string = value_to_string(cx, value);
    Text text = string_text(string);
    Value number = bignum_parse(cx, text, syntax_for(cx, function, value, text));
    string_release(&cx->heap, string);
    return number;
}

Value bignum_from_value(Context *cx, Value value) {
    return number_of(cx, BIGNUM_NUMBER, value);
}

// In two words

static ALWAYS_INLINE bool as_wide(Value value, SignedWide *wide) {
    int64_t small = 0;
    if (number_to_integer(value_as_number(value), &small)) {
        *wide = small;
        return true;
    }
    if (!value_is_bignum(value) || bignum_in(value)->is_fraction)
        return false;
    mpz_srcptr integer = bignum_in(value)->integer;
    mp_limb_t high = integer_limbs(integer) > 1 ? integer->_mp_d[1] : 0;
    if (integer_limbs(integer) > 2 || high >> (WIDE_BITS - GMP_NUMB_BITS))
        return false;
    SignedWide magnitude = (SignedWide)high << GMP_NUMB_BITS | integer->_mp_d[0];
    *wide = mpz_sgn(integer) < 0 ? -magnitude : magnitude;
    return true;
}

int64_t bignum_to_word_slowly(Value value) {
    SignedWide wide = 0;
    bool fits = value_is_unset(value) || (as_wide(value, &wide) && wide == (int64_t)wide);
    return fits ? (int64_t)wide : NOT_A_WORD;
}

Value bignum_from_word_slowly(Context *cx, int64_t word) {
    return integer_of_wide(cx, word);
}

static int wide_bits(SignedWide integer) {
    Wide magnitude = (Wide)(integer < 0 ? -integer : integer);
    uint64_t high = (uint64_t)(magnitude >> GMP_NUMB_BITS);
    return high ? 2 * GMP_NUMB_BITS - __builtin_clzll(high)
                : GMP_NUMB_BITS - __builtin_clzll((uint64_t)magnitude | 1);
}

// Division of one word is an instruction, and of two a call.
static SignedWide wide_remainder(SignedWide a, SignedWide b) {
    return (Wide)(a | b) >> GMP_NUMB_BITS ? a % b : (SignedWide)((uint64_t)a % (uint64_t)b);
}

// False if the result is not an integer, may overflow, or is an error.
static ALWAYS_INLINE bool try_wide(BignumFunction function, SignedWide a, SignedWide b, SignedWide *result) {
    bool are_bits = a >= 0 && b >= 0;
    if (function == BIGNUM_ADD || function == BIGNUM_SUBTRACT)
        *result = function == BIGNUM_ADD ? a + b : a - b;
    else if (function == BIGNUM_MULTIPLY && wide_bits(a) + wide_bits(b) <= WIDE_BITS + 1)
        *result = a * b;
    else if (function == BIGNUM_MODULO && b)
        *result = wide_remainder(a, b);
    else if (function == BIGNUM_DIVIDE && b && !wide_remainder(a, b))
        *result = a / b;
    else if (function == BIGNUM_NEGATE && a)
        *result = -a;
    else if (function == BIGNUM_AND && are_bits)
        *result = a & b;
    else if (function == BIGNUM_OR && are_bits)
        *result = a | b;
    else if (function == BIGNUM_XOR && are_bits)
        *result = a ^ b;
    else if (function == BIGNUM_SHIFT_LEFT && are_bits && wide_bits(a) + b <= WIDE_BITS)
        *result = a << b;
    else if (function == BIGNUM_SHIFT_RIGHT && are_bits && b <= WIDE_BITS)
        *result = a >> b;
    else
        return false;
    return true;
}

// With the libraries

static bool are_integers(const Bignum *a, const Bignum *b) {
    return !a->is_fraction && !b->is_fraction;
}

// For + and *, when at least one operand is a fraction.
static Value commutative(Context *cx, FunctionOfTwo *of_fractions, FunctionWithInteger *with_integer,
                         const Bignum *a, const Bignum *b) {
    if (a->is_fraction && b->is_fraction)
        return fraction_of_two(cx, of_fractions, a, b);
    return a->is_fraction ? fraction_with_integer(cx, with_integer, a, b->integer)
                          : fraction_with_integer(cx, with_integer, b, a->integer);
}

static Value add(Context *cx, const Bignum *a, const Bignum *b) {
    return are_integers(a, b) ? integer_add(cx, a->integer, b->integer, false)
                              : commutative(cx, mp.mpfr_add, mp.mpfr_add_z, a, b);
}

static int subtract_from_integer(mpfr_ptr result, mpfr_srcptr fraction, mpz_srcptr integer,
                                 mpfr_rnd_t rounding) {
    return mp.mpfr_z_sub(result, integer, fraction, rounding);
}

static Value subtract(Context *cx, const Bignum *a, const Bignum *b) {
    if (are_integers(a, b))
        return integer_add(cx, a->integer, b->integer, true);
    if (!a->is_fraction)
        return fraction_with_integer(cx, subtract_from_integer, b, a->integer);
    return b->is_fraction ? fraction_of_two(cx, mp.mpfr_sub, a, b)
                          : fraction_with_integer(cx, mp.mpfr_sub_z, a, b->integer);
}

static Value multiply(Context *cx, const Bignum *a, const Bignum *b) {
    return are_integers(a, b) ? integer_multiply(cx, a->integer, b->integer)
                              : commutative(cx, mp.mpfr_mul, mp.mpfr_mul_z, a, b);
}

// Most divisions of small integers give fractions, and it costs little to find that out first.
static bool may_divide_exactly(mpz_srcptr dividend, mpz_srcptr divisor) {
    return integer_limbs(dividend) != 1 || integer_limbs(divisor) != 1 ||
           dividend->_mp_d[0] % divisor->_mp_d[0] == 0;
}

static Value divide(Context *cx, const Bignum *a, const Bignum *b) {
    if (bignum_is_zero(b))
        division_fail(&cx->reporter);
    if (are_integers(a, b) && may_divide_exactly(a->integer, b->integer)) {
        Value remainder;
        Value quotient = integer_divide(cx, a->integer, b->integer, &remainder);
        if (value_as_number(remainder) == 0)
            return quotient;
        value_release(&cx->heap, remainder);
        value_release(&cx->heap, quotient);
    }
    return b->is_fraction ? fraction_of_two(cx, mp.mpfr_div, a, b)
                          : fraction_with_integer(cx, mp.mpfr_div_z, a, b->integer);
}

static Value truncated_quotient(Context *cx, const Bignum *a, const Bignum *b) {
    Value quotient = divide(cx, a, b);
    Value whole = bignum_calculate(cx, BIGNUM_INT, quotient, value_of_number(0));
    value_release(&cx->heap, quotient);
    return whole;
}

static Value modulo(Context *cx, const Bignum *a, const Bignum *b) {
    if (bignum_is_zero(b))
        modulo_fail(&cx->reporter);
    return are_integers(a, b) ? integer_remainder(cx, a->integer, b->integer)
                              : fraction_of_two(cx, mp.mpfr_fmod, a, b);
}

// As in gawk, an exponent that is negative or longer than a word gives a fraction.
static Value power(Context *cx, const Bignum *a, const Bignum *b) {
    if (b->is_fraction)
        return fraction_of_two(cx, mp.mpfr_pow, a, b);
    if (a->is_fraction || bignum_is_negative(b) || integer_limbs(b->integer) > 1)
        return fraction_with_integer(cx, mp.mpfr_pow_z, a, b->integer);
    return integer_power(cx, a->integer, bignum_is_zero(b) ? 0 : b->integer->_mp_d[0]);
}

// As in gawk, the negation of the integer 0 is the fraction -0.
static Value negate(Context *cx, const Bignum *a) {
    if (a->is_fraction || bignum_is_zero(a))
        return fraction_of_one(cx, mp.mpfr_neg, a);
    SmallBignum zero;
    return subtract(cx, bignum_of_word(0, false, &zero), a);
}

static Value absolute(Context *cx, const Bignum *a) {
    if (a->is_fraction)
        return fraction_of_one(cx, mp.mpfr_abs, a);
    return bignum_is_negative(a) ? negate(cx, a) : bignum_copy(cx, a);
}

static int log_gamma(mpfr_ptr result, mpfr_srcptr number, mpfr_rnd_t rounding) {
    int sign = 0;
    return mp.mpfr_lgamma(result, &sign, number, rounding);
}

static double compare(const Bignum *a, const Bignum *b) {
    if (bignum_is_nan(a) || bignum_is_nan(b))
        return NAN;
    if (!a->is_fraction)
        return b->is_fraction ? -compare(b, a) : mp.mpz_cmp(a->integer, b->integer);
    return b->is_fraction ? mp.mpfr_cmp3(a->fraction, b->fraction, 1)
                          : mp.mpfr_cmp_z(a->fraction, b->integer);
}

static Value apply(Context *cx, BignumFunction function, const Bignum *a, const Bignum *b) {
    switch (function) { // NOLINTBEGIN(bugprone-branch-clone)
#define FUNCTION(name, builtin, meaning) \
    case BIGNUM_##name: return meaning;
#include "runtime/bignum/functions.def"
    } // NOLINTEND(bugprone-branch-clone)
    __builtin_unreachable();
}

// Dispatch

static ALWAYS_INLINE bool is_converted(Value value) {
    int64_t whole = 0;
    return value_is_bignum(value) || number_to_integer(value_as_number(value), &whole);
}

static NOINLINE Value convert_and_calculate(Context *cx, BignumFunction function, Value left, Value right) {
    Value a = number_of(cx, function, left);
    Value b = number_of(cx, function, right);
    Value result = bignum_calculate_slowly(cx, function, a, b);
    value_release(&cx->heap, a);
    value_release(&cx->heap, b);
    return result;
}

static NOINLINE Value calculate_with_libraries(Context *cx, BignumFunction function, Value left,
                                               Value right) {
    if (!is_converted(left) || !is_converted(right))
        return convert_and_calculate(cx, function, left, right);
    SmallBignum rooms[2];
    return apply(cx, function, bignum_of(left, &rooms[0]), bignum_of(right, &rooms[1]));
}

Value bignum_calculate_slowly(Context *cx, BignumFunction function, Value left, Value right) {
    SignedWide a = 0, b = 0, result = 0;
    if (as_wide(left, &a) && as_wide(right, &b) && try_wide(function, a, b, &result))
        return integer_of_wide(cx, result);
    return calculate_with_libraries(cx, function, left, right);
}

bool bignum_divide_integers(Context *cx, Value dividend, Value divisor, Value *quotient, Value *remainder) {
    Value left = bignum_calculate(cx, BIGNUM_INT, dividend, value_of_number(0));
    Value right = bignum_calculate(cx, BIGNUM_INT, divisor, value_of_number(0));
    SmallBignum rooms[2];
    const Bignum *a = bignum_of(left, &rooms[0]), *b = bignum_of(right, &rooms[1]);
    bool divides = are_integers(a, b) && !bignum_is_zero(b);
    if (divides)
        *quotient = integer_divide(cx, a->integer, b->integer, remainder);
    value_release(&cx->heap, left);
    value_release(&cx->heap, right);
    return divides;
}

double bignum_order_numbers(Context *cx, Value left, Value right) {
    Value a = bignum_from_value(cx, left);
    Value b = bignum_from_value(cx, right);
    SmallBignum rooms[2];
    double order = compare(bignum_of(a, &rooms[0]), bignum_of(b, &rooms[1]));
    value_release(&cx->heap, a);
    value_release(&cx->heap, b);
    return order;
}

double bignum_order_slowly(Context *cx, Value left, Value right) {
    SignedWide a = 0, b = 0;
    if (as_wide(left, &a) && as_wide(right, &b))
        return (a > b) - (a < b);
    return value_is_numeric(left) && value_is_numeric(right) ? bignum_order_numbers(cx, left, right)
                                                             : value_order(cx, left, right);
}
