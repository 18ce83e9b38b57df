#include "runtime/bignum/number.h"

#include <math.h>

void bignum_require_room(Context *cx, double bits) {
    if (bits > (double)MOST_BITS)
        report_fatal(&cx->reporter, "a number of %.0f bits is past the limit of %lld", bits,
                     (long long)MOST_BITS);
}

// The bytes of a short string are aligned. Those of a long one may not be, so it has room to spare.
static ALWAYS_INLINE Value allocate(Context *cx, size_t limbs) {
    size_t size = sizeof(Bignum) + limbs * sizeof(mp_limb_t);
    size += size < LONG_STRING ? 0 : _Alignof(Bignum);
    return value_of_pointer(TAG_BIGNUM, string_allocate(&cx->heap, size));
}

// Integers

inline Value integer_begin(Context *cx, size_t limbs) {
    Value value = allocate(cx, limbs);
    Bignum *number = bignum_in(value);
    number->is_fraction = false;
    *number->integer = (__mpz_struct){._mp_size = (int)limbs, ._mp_d = (mp_limb_t *)(number + 1)};
    return value;
}

Value integer_finish(Context *cx, Value begun, bool negative) {
    mpz_ptr integer = bignum_in(begun)->integer;
    int size = integer->_mp_size;
    while (size && !integer->_mp_d[size - 1])
        size--;
    if (size > 1 || (size && integer->_mp_d[0] > EXACT_INTEGER_LIMIT)) {
        integer->_mp_size = negative ? -size : size;
        return begun;
    }
    int64_t magnitude = size ? (int64_t)integer->_mp_d[0] : 0;
    value_release(&cx->heap, begun);
    return value_of_number((double)(negative ? -magnitude : magnitude));
}

Value integer_of_wide(Context *cx, SignedWide integer) {
    Wide magnitude = (Wide)(integer < 0 ? -integer : integer);
    if (magnitude <= EXACT_INTEGER_LIMIT)
        return value_of_number((double)(int64_t)integer);
    Value value = integer_begin(cx, 2);
    mpz_ptr result = bignum_in(value)->integer;
    result->_mp_d[0] = (mp_limb_t)magnitude;
    result->_mp_d[1] = (mp_limb_t)(magnitude >> GMP_NUMB_BITS);
    int size = result->_mp_d[1] ? 2 : 1;
    result->_mp_size = integer < 0 ? -size : size;
    return value;
}

Value integer_copy(Context *cx, mpz_srcptr integer) {
    Value value = integer_begin(cx, integer_limbs(integer));
    memcpy(integer_room(value), integer->_mp_d, integer_limbs(integer) * sizeof(mp_limb_t));
    return integer_finish(cx, value, mpz_sgn(integer) < 0);
}

// Fractions

Value fraction_begin(Context *cx, mpfr_prec_t precision) {
    Value value = allocate(cx, (size_t)(precision + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS);
    Bignum *number = bignum_in(value);
    number->is_fraction = true;
    mpfr_custom_init_set(number->fraction, MPFR_NAN_KIND, 0, precision, number + 1);
    return value;
}

// The range is narrow only for a moment, since operands may have been made under another PREC.
static NOINLINE void fit_format(const BignumState *state, mpfr_ptr fraction, int ternary) {
    mp.mpfr_set_emin(state->format->least_exponent);
    mp.mpfr_set_emax(state->format->greatest_exponent);
    mp.mpfr_subnormalize(fraction, mp.mpfr_check_range(fraction, ternary, state->rounding), state->rounding);
    mp.mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mp.mpfr_set_emax(MPFR_EMAX_DEFAULT);
}

Value fraction_finish(Context *cx, Value begun, int ternary) {
    if (cx->bignums.state->format)
        fit_format(cx->bignums.state, fraction_room(begun), ternary);
    return begun;
}

// Either

Value bignum_copy(Context *cx, const Bignum *number) {
    if (!number->is_fraction)
        return integer_copy(cx, number->integer);
    Value value = fraction_begin(cx, mpfr_get_prec(number->fraction));
    (mp.mpfr_set)(fraction_room(value), number->fraction, MPFR_RNDN);
    return value;
}

Value bignum_from_double(Context *cx, double number) {
    if (fabs(number) < ldexp(1, WIDE_BITS) && number == trunc(number))
        return integer_of_wide(cx, (SignedWide)number);
    Value value = fraction_begin(cx, DOUBLE_PRECISION);
    mp.mpfr_set_d(fraction_room(value), number, MPFR_RNDN);
    return value;
}

double bignum_to_double(Context *cx, const Bignum *number) {
    if (bignum_is_nan(number))
        return mpfr_signbit(number->fraction) ? -NAN : NAN;
    return mp.mpfr_get_d(bignum_as_fraction(number, cx->bignums.state->fractions[0]), MPFR_RNDN);
}
