// Arithmetic on fractions, and conversion between them and integers.
#include "runtime/bignum/number.h"

#include "runtime/base/size.h"

mpfr_srcptr bignum_as_fraction(const Bignum *number, mpfr_ptr room) {
    if (number->is_fraction)
        return number->fraction;
    size_t limbs = integer_limbs(number->integer);
    mp.mpfr_set_prec(room, (mpfr_prec_t)(limbs ? limbs : 1) * GMP_NUMB_BITS);
    mp.mpfr_set_z(room, number->integer, MPFR_RNDN);
    return room;
}

mpz_srcptr bignum_as_integer(const Bignum *number, mpfr_rnd_t rounding, mpz_ptr room) {
    if (!number->is_fraction)
        return number->integer;
    mp.mpfr_get_z(room, number->fraction, rounding);
    return room;
}

Value fraction_of_one(Context *cx, FunctionOfOne *function, const Bignum *number) {
    BignumState *state = cx->bignums.state;
    Value result = fraction_begin(cx, cx->bignums.precision);
    int ternary =
        function(fraction_room(result), bignum_as_fraction(number, state->fractions[0]), state->rounding);
    return fraction_finish(cx, result, ternary);
}

Value fraction_of_math(Context *cx, FunctionOfOne *function, const Bignum *number) {
    mpfr_srcptr operand = bignum_as_fraction(number, cx->bignums.state->fractions[0]);
    size_t kept = number->is_fraction ? (size_t)mpfr_get_prec(operand)
                                      : larger((size_t)mp.mpfr_min_prec(operand), GMP_NUMB_BITS);
    Value result = fraction_begin(cx, (mpfr_prec_t)larger(kept, (size_t)cx->bignums.precision));
    return fraction_finish(cx, result, function(fraction_room(result), operand, rounding_of(cx)));
}

Value fraction_of_two(Context *cx, FunctionOfTwo *function, const Bignum *left, const Bignum *right) {
    BignumState *state = cx->bignums.state;
    Value result = fraction_begin(cx, cx->bignums.precision);
    int ternary = function(fraction_room(result), bignum_as_fraction(left, state->fractions[0]),
                           bignum_as_fraction(right, state->fractions[1]), state->rounding);
    return fraction_finish(cx, result, ternary);
}

Value fraction_with_integer(Context *cx, FunctionWithInteger *function, const Bignum *left,
                            mpz_srcptr right) {
    BignumState *state = cx->bignums.state;
    Value result = fraction_begin(cx, cx->bignums.precision);
    int ternary = function(fraction_room(result), bignum_as_fraction(left, state->fractions[0]), right,
                           state->rounding);
    return fraction_finish(cx, result, ternary);
}

// A whole number next to a fraction needs no more bits than the fraction has, so nothing rounds twice.
Value fraction_to_integer(Context *cx, FunctionOfOne *round, const Bignum *number) {
    if (!number->is_fraction || !bignum_is_finite(number))
        return bignum_copy(cx, number);
    BignumState *state = cx->bignums.state;
    mp.mpfr_set_prec(state->fractions[0], mpfr_get_prec(number->fraction));
    round(state->fractions[0], number->fraction, MPFR_RNDN);
    mp.mpfr_get_z(state->result, state->fractions[0], MPFR_RNDN);
    return integer_copy(cx, state->result);
}
