// How the numbers of -M are held, and what the files of this folder share.
//
// A Bignum lies in the bytes of a String, followed by its limbs. So it comes from the heap's free lists, is
// counted and freed as a string is, and needs no call to either library to be made or destroyed. The
// libraries only read its header, and write at most its limbs.
#pragma once

#include "runtime/bignum/bignum.h"
#include "runtime/bignum/library.h"
#include "runtime/format/spec.h"
#include "runtime/value/number_digits.h"

typedef struct Bignum {
    bool is_fraction;
    union {
        mpz_t integer;
        mpfr_t fraction;
    };
} Bignum;

// The size of the largest integer and the greatest PREC: 256 MiB, or 646 million digits.
#define MOST_BITS ((int64_t)1 << 31)

_Static_assert(GMP_NUMB_BITS == 64, "a limb is a word");

// One of IEEE 754's formats, which PREC can name. The exponents are as MPFR counts them.
typedef struct IeeeFormat {
    char name[sizeof "single"];
    int precision, least_exponent, greatest_exponent;
} IeeeFormat;

struct BignumState {
    mpfr_rnd_t rounding;
    const IeeeFormat *format; // or NULL, if PREC is a number

    // Room to work in.
    mpz_t result, integers[2];
    mpfr_t fractions[2];
    Buffer text;
};

// number.c: making and reading Bignums

// Room to see an integer of one limb as a Bignum.
typedef struct SmallBignum {
    Bignum bignum;
    mp_limb_t limb;
} SmallBignum;

static inline Bignum *bignum_in(Value value) {
    char *bytes = string_bytes(value_as_string(value));
    void *aligned = bytes + -(uintptr_t)bytes % _Alignof(Bignum);
    return aligned;
}

static inline const Bignum *bignum_of_word(uint64_t magnitude, bool negative, SmallBignum *room) {
    room->limb = magnitude;
    room->bignum.is_fraction = false;
    *room->bignum.integer =
        (__mpz_struct){._mp_size = negative ? -(magnitude != 0) : magnitude != 0, ._mp_d = &room->limb};
    return &room->bignum;
}

// The value is a bignum or a small integer.
static inline const Bignum *bignum_of(Value number, SmallBignum *room) {
    if (value_is_bignum(number))
        return bignum_in(number);
    double small = value_as_number(number);
    return bignum_of_word((uint64_t)__builtin_fabs(small), small < 0, room);
}

static inline size_t integer_limbs(mpz_srcptr integer) {
    return (size_t)__builtin_abs(integer->_mp_size);
}

static inline bool bignum_is_nan(const Bignum *number) {
    return number->is_fraction && mpfr_nan_p(number->fraction);
}

static inline bool bignum_is_finite(const Bignum *number) {
    return !number->is_fraction || mpfr_regular_p(number->fraction) || mpfr_zero_p(number->fraction);
}

static inline bool bignum_is_zero(const Bignum *number) {
    return number->is_fraction ? mpfr_zero_p(number->fraction) : !mpz_sgn(number->integer);
}

// Neither -0 nor NaN is.
static inline bool bignum_is_negative(const Bignum *number) {
    if (!number->is_fraction)
        return mpz_sgn(number->integer) < 0;
    return mpfr_signbit(number->fraction) && !mpfr_zero_p(number->fraction) && !mpfr_nan_p(number->fraction);
}

// Fails unless a number of so many bits is within MOST_BITS.
void bignum_require_room(Context *cx, double bits);

// An integer is made in three steps: begin it, write every limb, and finish it. That takes the first result,
// drops leading zeroes, and returns a small integer where it can.
Value integer_begin(Context *cx, size_t limbs);
Value integer_finish(Context *cx, Value begun, bool negative);

static inline mp_limb_t *integer_room(Value begun) {
    return bignum_in(begun)->integer->_mp_d;
}

// Two words, in which most arithmetic on large identifiers, times and checksums needs no library.
__extension__ typedef __int128 SignedWide;
enum { WIDE_BITS = 126 }; // of a magnitude, so that a sum cannot overflow

Value integer_of_wide(Context *cx, SignedWide integer);
Value integer_copy(Context *cx, mpz_srcptr integer);

// Likewise a fraction is begun, set by MPFR, and finished with the ternary value that MPFR
// returned. That brings it within the exponents of an IEEE format, if PREC names one.
Value fraction_begin(Context *cx, mpfr_prec_t precision);
Value fraction_finish(Context *cx, Value begun, int ternary);

static inline mpfr_ptr fraction_room(Value begun) {
    return bignum_in(begun)->fraction;
}

static inline mpfr_rnd_t rounding_of(const Context *cx) {
    return cx->bignums.state->rounding;
}

// Neither of these rounds.
Value bignum_copy(Context *cx, const Bignum *number);
Value bignum_from_double(Context *cx, double number); // an integer, if it is whole

double bignum_to_double(Context *cx, const Bignum *number); // the nearest

// integer.c: arithmetic on integers

Value integer_add(Context *cx, mpz_srcptr left, mpz_srcptr right, bool subtract);
Value integer_multiply(Context *cx, mpz_srcptr left, mpz_srcptr right);
Value integer_divide(Context *cx, mpz_srcptr dividend, mpz_srcptr divisor, Value *remainder); // truncating
Value integer_remainder(Context *cx, mpz_srcptr dividend, mpz_srcptr divisor);
Value integer_power(Context *cx, mpz_srcptr base, mp_limb_t exponent);

// The bit functions refuse a negative number, and truncate a fraction.
typedef void IntegerFunction(mpz_ptr, mpz_srcptr, mpz_srcptr);
Value integer_bitwise(Context *cx, IntegerFunction *function, const Bignum *left, const Bignum *right);
Value integer_complement(Context *cx, const Bignum *number);
Value integer_shift_left(Context *cx, const Bignum *number, const Bignum *count);
Value integer_shift_right(Context *cx, const Bignum *number, const Bignum *count);

// fraction.c: arithmetic on fractions. An integer operand is taken exactly, so there is only one rounding.

typedef int FunctionOfOne(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
typedef int FunctionOfTwo(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
typedef int FunctionWithInteger(mpfr_ptr, mpfr_srcptr, mpz_srcptr, mpfr_rnd_t);

Value fraction_of_one(Context *cx, FunctionOfOne *function, const Bignum *number);
Value fraction_of_two(Context *cx, FunctionOfTwo *function, const Bignum *left, const Bignum *right);
Value fraction_with_integer(Context *cx, FunctionWithInteger *function, const Bignum *left, mpz_srcptr right);

// As in gawk, a function such as sqrt() keeps the precision of its operand, if that is more than PREC. An
// integer has that of its significant bits, and at least a word's.
Value fraction_of_math(Context *cx, FunctionOfOne *function, const Bignum *number);

// Rounds by one of MPFR's functions for that. Infinity and NaN stay as they are.
Value fraction_to_integer(Context *cx, FunctionOfOne *round, const Bignum *number);

// The number in the other type, which may be put in `room`. Infinity and NaN give the integer 0.
mpfr_srcptr bignum_as_fraction(const Bignum *number, mpfr_ptr room);
mpz_srcptr bignum_as_integer(const Bignum *number, mpfr_rnd_t rounding, mpz_ptr room);

// parse.c

typedef struct BignumSyntax {
    bool hexadecimal; // as strtod reads it; or with `octal`, as a program writes it
    bool octal;
    Text point;
} BignumSyntax;

// The longest numeric prefix, or 0. It is a fraction if it has a point or an exponent.
Value bignum_parse(Context *cx, Text padded, BignumSyntax syntax);

// calculate.c

// Any scalar as a bignum or a small integer.
Value bignum_from_value(Context *cx, Value value);

// bignum_order, but a string is compared as its number too.
double bignum_order_numbers(Context *cx, Value left, Value right);

// print.c: see Bignums in context.h

void bignum_append(Context *cx, Buffer *buffer, Value bignum, Special format);
void bignum_format(Context *cx, Buffer *buffer, FormatSpec spec, Value value);
