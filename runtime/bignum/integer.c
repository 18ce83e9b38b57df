// Arithmetic on integers. The common operations use GMP's functions on limbs, which write straight into the
// result. The others work in a scratch integer, which is then copied.
#include "runtime/bignum/number.h"

#include "runtime/builtin/math.h"

#include <math.h>

static bool is_negative(mpz_srcptr integer) {
    return mpz_sgn(integer) < 0;
}

static Value begin_within_limit(Context *cx, size_t limbs) {
    bignum_require_room(cx, (double)(limbs - 1) * GMP_NUMB_BITS); // the last limb may stay empty
    return integer_begin(cx, limbs);
}

Value integer_add(Context *cx, mpz_srcptr left, mpz_srcptr right, bool subtract) {
    bool left_is_negative = is_negative(left);
    bool right_is_negative = is_negative(right) != subtract;
    bool left_is_larger = mp.mpz_cmpabs(left, right) >= 0;
    mpz_srcptr longer = left_is_larger ? left : right;
    mpz_srcptr shorter = left_is_larger ? right : left;
    size_t limbs = integer_limbs(longer);
    Value sum = begin_within_limit(cx, limbs + 1);
    integer_room(sum)[limbs] = (left_is_negative == right_is_negative ? mp.mpn_add : mp.mpn_sub)(
        integer_room(sum), longer->_mp_d, (mp_size_t)limbs, shorter->_mp_d,
        (mp_size_t)integer_limbs(shorter));
    return integer_finish(cx, sum, left_is_larger ? left_is_negative : right_is_negative);
}

Value integer_multiply(Context *cx, mpz_srcptr left, mpz_srcptr right) {
    if (integer_limbs(left) < integer_limbs(right))
        return integer_multiply(cx, right, left);
    if (!mpz_sgn(right))
        return value_of_number(0);
    Value product = begin_within_limit(cx, integer_limbs(left) + integer_limbs(right));
    mp.mpn_mul(integer_room(product), left->_mp_d, (mp_size_t)integer_limbs(left), right->_mp_d,
               (mp_size_t)integer_limbs(right));
    return integer_finish(cx, product, is_negative(left) != is_negative(right));
}

Value integer_divide(Context *cx, mpz_srcptr dividend, mpz_srcptr divisor, Value *remainder) {
    if (integer_limbs(dividend) < integer_limbs(divisor)) {
        *remainder = integer_copy(cx, dividend);
        return value_of_number(0);
    }
    Value quotient = integer_begin(cx, integer_limbs(dividend) - integer_limbs(divisor) + 1);
    Value rest = integer_begin(cx, integer_limbs(divisor));
    mp.mpn_tdiv_qr(integer_room(quotient), integer_room(rest), 0, dividend->_mp_d,
                   (mp_size_t)integer_limbs(dividend), divisor->_mp_d, (mp_size_t)integer_limbs(divisor));
    *remainder = integer_finish(cx, rest, is_negative(dividend));
    return integer_finish(cx, quotient, is_negative(dividend) != is_negative(divisor));
}

Value integer_remainder(Context *cx, mpz_srcptr dividend, mpz_srcptr divisor) {
    if (integer_limbs(divisor) == 1) {
        SignedWide rest =
            mp.mpn_mod_1(dividend->_mp_d, (mp_size_t)integer_limbs(dividend), divisor->_mp_d[0]);
        return integer_of_wide(cx, is_negative(dividend) ? -rest : rest);
    }
    Value remainder;
    value_release(&cx->heap, integer_divide(cx, dividend, divisor, &remainder));
    return remainder;
}

static double binary_logarithm(mpz_srcptr integer) {
    long exponent = 0;
    double significand = mp.mpz_get_d_2exp(&exponent, integer);
    return significand == 0 ? 0 : log2(fabs(significand)) + (double)exponent;
}

Value integer_power(Context *cx, mpz_srcptr base, mp_limb_t exponent) {
    mpz_ptr result = cx->bignums.state->result;
    bignum_require_room(cx, floor(binary_logarithm(base) * (double)exponent) + 1);
    mp.mpz_pow_ui(result, base, exponent);
    return integer_copy(cx, result);
}

// The bit functions

static mpz_srcptr bits_of(Context *cx, const Bignum *number, size_t operand) {
    if (bignum_is_negative(number))
        bits_fail(&cx->reporter, bignum_to_double(cx, number));
    return bignum_as_integer(number, MPFR_RNDZ, cx->bignums.state->integers[operand]);
}

Value integer_bitwise(Context *cx, IntegerFunction *function, const Bignum *left, const Bignum *right) {
    mpz_srcptr first = bits_of(cx, left, 0);
    function(cx->bignums.state->result, first, bits_of(cx, right, 1));
    return integer_copy(cx, cx->bignums.state->result);
}

// With no word to bound them, the complement has endless leading ones, and so is negative.
Value integer_complement(Context *cx, const Bignum *number) {
    if (!bignum_is_finite(number))
        return bignum_copy(cx, number);
    mp.mpz_com(cx->bignums.state->result, bits_of(cx, number, 0));
    return integer_copy(cx, cx->bignums.state->result);
}

static double shift_count(Context *cx, const Bignum *count) {
    return mpz_sgn(bits_of(cx, count, 1)) ? trunc(bignum_to_double(cx, count)) : 0;
}

Value integer_shift_left(Context *cx, const Bignum *number, const Bignum *count) {
    mpz_srcptr bits = bits_of(cx, number, 0);
    double places = shift_count(cx, count);
    if (!mpz_sgn(bits))
        return value_of_number(0);
    bignum_require_room(cx, (double)mp.mpz_sizeinbase(bits, 2) + places);
    mp.mpz_mul_2exp(cx->bignums.state->result, bits, (mp_bitcnt_t)places);
    return integer_copy(cx, cx->bignums.state->result);
}

Value integer_shift_right(Context *cx, const Bignum *number, const Bignum *count) {
    mpz_srcptr bits = bits_of(cx, number, 0);
    double places = fmin(shift_count(cx, count), (double)mp.mpz_sizeinbase(bits, 2));
    mp.mpz_tdiv_q_2exp(cx->bignums.state->result, bits, (mp_bitcnt_t)places);
    return integer_copy(cx, cx->bignums.state->result);
}
