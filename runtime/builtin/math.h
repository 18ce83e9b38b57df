// Arithmetic that is more than one instruction, random numbers, bit operations and strtonum().
//
// The slow halves that cannot fail touch no memory, and the ones that fail do not return, so a loop that
// uses these keeps its variables in registers.
#pragma once

#include "runtime/value/context.h"

#include <math.h>

#define ARITHMETIC __attribute__((const))

COLD _Noreturn void division_fail(Reporter *reporter);
COLD _Noreturn void modulo_fail(Reporter *reporter);
ARITHMETIC double number_modulo_slowly(double dividend, double divisor);
ARITHMETIC double number_power_slowly(double base, double exponent);

static inline double number_divide(Reporter *reporter, double dividend, double divisor) {
    if (UNLIKELY(divisor == 0))
        division_fail(reporter);
    return dividend / divisor;
}

// The remainder is unsigned so that a constant divisor becomes a mask or one multiplication.
static inline double number_modulo(Reporter *reporter, double dividend, double divisor) {
    int64_t left = 0;
    int64_t right = 0;
    if (LIKELY(number_to_integer(divisor, &right) && right > 0 && number_to_integer(dividend, &left) &&
               !signbit(dividend))) {
        // A mask is far quicker than a division, and programs take bits apart with powers of two.
        return (double)(right & (right - 1) ? (int64_t)((uint64_t)left % (uint64_t)right)
                                            : left & (right - 1));
    }
    if (divisor == 0)
        modulo_fail(reporter);
    return number_modulo_slowly(dividend, divisor);
}

// The dividend is not negative.
static inline int64_t integer_modulo(Reporter *reporter, int64_t dividend, int64_t divisor) {
    if (UNLIKELY(divisor == 0))
        modulo_fail(reporter);
    return (int64_t)((uint64_t)dividend % (divisor < 0 ? -(uint64_t)divisor : (uint64_t)divisor));
}

// Whether `number % power_of_two` is 0, in half the time of a remainder and with no branch. From `shift` up,
// every double is a multiple; so adding `shift` rounds to one.
// The last term is NaN unless the number is finite.
static inline bool number_is_multiple(double number, double power_of_two) {
    double shift = 0x1p52 * power_of_two;
    double size = fabs(number) < shift ? fabs(number) : shift;
    return size + shift - shift == size + (number - number); // NOLINT(misc-redundant-expression)
}

// The nearest integer that is a double. Any test that lets small integers by will do, and these need no
// 64-bit constant. The first two are for an integer that can be large in only one direction.

static inline int64_t integer_round_high(int64_t integer) {
    return LIKELY(integer <= INT32_MAX) ? integer : (int64_t)(double)integer;
}

static inline int64_t integer_round_low(int64_t integer) {
    return LIKELY(integer >= INT32_MIN) ? integer : (int64_t)(double)integer;
}

static inline int64_t integer_round(int64_t integer) {
    return LIKELY(integer == (int32_t)integer) ? integer : (int64_t)(double)integer;
}

static inline double number_power(double base, double exponent) {
    return exponent == 2 ? base * base : number_power_slowly(base, exponent);
}

static inline double number_truncate(double number) {
#if defined(__x86_64__) && !defined(__SSE4_1__) && !defined(JITAWK_BITCODE)
    // Here trunc() would be a call. Bitcode is exempt because it is compiled for the processor it runs on.
    return LIKELY(fabs(number) < 0x1p52) ? copysign((double)(int64_t)number, number) : number;
#else
    return trunc(number);
#endif
}

// As with fmin() and fmax(), a NaN is a missing value. Those leave the choice between 0 and -0 open; here, as
// for any equal numbers, it is the first.

static inline double number_minimum(double first, double second) {
    return second < first || isnan(first) ? second : first;
}

static inline double number_maximum(double first, double second) {
    return second > first || isnan(first) ? second : first;
}

// lgamma() itself stores the sign in a global variable, which threads would share.
static inline double number_log_gamma(double number) {
    int sign = 0;
    return lgamma_r(number, &sign);
}

typedef struct Random {
    uint64_t state;
    double seed; // as srand() last set it
} Random;

// Steele, Lea and Flood's SplitMix64: a counter and a scrambler, so one call need not wait for the last.
static inline uint64_t random_scramble(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

// At least 0 and less than 1.
static inline double random_next(Random *random) {
    random->state += 0x9E3779B97F4A7C15U;
    return (double)(int64_t)(random_scramble(random->state) >> 11) * 0x1p-53;
}

// Unless it is `repeatable`, the sequence differs from run to run.
void random_start(Random *random, bool repeatable);

// Both return the previous seed.
double random_seed(Random *random, double seed);
double random_seed_from_clock(Random *random);

// Bit operations work on 64 bits, and a result keeps the 53 from its lowest set bit up.

COLD _Noreturn void bits_fail(Reporter *reporter, double negative);
ARITHMETIC uint64_t bits_of_large_number(double number);
ARITHMETIC double bits_to_large_number(uint64_t bits);

static inline uint64_t bits_of_number(Reporter *reporter, double number) {
    if (UNLIKELY(number < 0))
        bits_fail(reporter, number);
    return LIKELY(number < 0x1p63) ? (uint64_t)(int64_t)number : bits_of_large_number(number);
}

static inline double bits_to_number(uint64_t bits) {
    return LIKELY(bits < EXACT_INTEGER_LIMIT) ? (double)(int64_t)bits : bits_to_large_number(bits);
}

static inline double bits_and(Reporter *reporter, double left, double right) {
    return bits_to_number(bits_of_number(reporter, left) & bits_of_number(reporter, right));
}

static inline double bits_or(Reporter *reporter, double left, double right) {
    return bits_to_number(bits_of_number(reporter, left) | bits_of_number(reporter, right));
}

static inline double bits_xor(Reporter *reporter, double left, double right) {
    return bits_to_number(bits_of_number(reporter, left) ^ bits_of_number(reporter, right));
}

static inline double bits_complement(Reporter *reporter, double number) {
    return bits_to_large_number(~bits_of_number(reporter, number));
}

static inline double bits_shift_left(Reporter *reporter, double number, double distance) {
    uint64_t bits = bits_of_number(reporter, number);
    uint64_t count = bits_of_number(reporter, distance);
    return bits_to_number(count < 64 ? bits << count : 0);
}

static inline double bits_shift_right(Reporter *reporter, double number, double distance) {
    uint64_t bits = bits_of_number(reporter, number);
    uint64_t count = bits_of_number(reporter, distance);
    return bits_to_number(count < 64 ? bits >> count : 0);
}

// Like any conversion to a number, except that a string may be hexadecimal or octal.
double value_strtonum(Context *cx, Value value);
