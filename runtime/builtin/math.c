#include "runtime/builtin/math.h"

#include "runtime/builtin/time.h"
#include "runtime/value/convert.h"
#include "runtime/value/number.h"
#include "runtime/value/number_digits.h"

void division_fail(Reporter *reporter) {
    report_fatal(reporter, "division by zero");
}

void modulo_fail(Reporter *reporter) {
    report_fatal(reporter, "division by zero in %%");
}

double number_modulo_slowly(double dividend, double divisor) {
    int64_t left = 0;
    int64_t right = 0;
    if (number_to_integer(dividend, &left) && number_to_integer(divisor, &right))
        return copysign((double)(int64_t)(integer_magnitude(left) % integer_magnitude(right)), dividend);
    return fmod(dividend, divisor);
}

// gawk raises to a whole power by repeated squaring, whose last bits differ from pow()'s.
double number_power_slowly(double base, double exponent) {
    int64_t whole = 0;
    if (!number_to_integer(exponent, &whole))
        return pow(base, exponent);
    if (base == 2 && whole >= 0 && whole < 63) // how awk programs shift bits
        return (double)((int64_t)1 << whole);
    double result = 1;
    for (uint64_t left = integer_magnitude(whole); left; left >>= 1) {
        if (left & 1)
            result *= base;
        base *= base;
    }
    return whole < 0 ? 1 / result : result;
}

// Reading the clock needs no system call, so seeding now costs less than a test in every rand().
void random_start(Random *random, bool repeatable) {
    random_seed(random, 1);
    if (!repeatable)
        random->state = random_scramble(value_of_number(time_now_precisely()).bits) ^ (uintptr_t)random;
}

double random_seed(Random *random, double seed) {
    double previous = random->seed;
    random->seed = trunc(seed) + 0.0; // -0 is the same seed as 0
    random->state = random_scramble(value_of_number(random->seed).bits);
    return previous;
}

double random_seed_from_clock(Random *random) {
    return random_seed(random, time_now());
}

void bits_fail(Reporter *reporter, double negative) {
    report_fatal(reporter, "a bit operation needs numbers that are not negative, found %g", negative);
}

// What does not fit comes out as it does in gawk on x86-64.
uint64_t bits_of_large_number(double number) {
    if (isnan(number))
        return 1ULL << 63;
    return number < 0x1p64 ? (uint64_t)number : 0;
}

double bits_to_large_number(uint64_t bits) {
    uint64_t lowest = bits & -bits;
    return (double)(bits & (uint64_t)(EXACT_INTEGER_LIMIT - 1) * lowest);
}

double value_strtonum(Context *cx, Value value) {
    double number = 0;
    if (value_holds_string(value) && !value_is_numeric(value) &&
        number_scan_non_decimal(string_text(value_as_string(value)), &number))
        return number;
    return value_to_number(cx, value);
}
