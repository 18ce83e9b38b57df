#include "runtime/builtin/math.h"

#include "runtime/base/escape.h"
#include "runtime/builtin/time.h"
#include "runtime/value/convert.h"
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

static double parse_digits(Text text, int base) {
    double number = 0;
    for (size_t i = 0; i < text.length; i++) {
        int digit = hex_digit_value(text.bytes[i]);
        if (digit < 0 || digit >= base)
            break;
        number = number * base + digit;
    }
    return number;
}

// A leading zero means octal unless the digits go on as a decimal's do.
static bool is_octal(Text text) {
    size_t at = 0;
    while (at < text.length && text.bytes[at] >= '0' && text.bytes[at] <= '7')
        at++;
    return at == text.length || text.bytes[at] == '\0' || !strchr("89.eE", text.bytes[at]);
}

double value_strtonum(Context *cx, Value value) {
    Text text = value_holds_string(value) ? string_text(value_as_string(value)) : TEXT_LITERAL("");
    if (text.length >= 2 && text.bytes[0] == '0' && !value_is_numeric(value)) {
        if (text.bytes[1] == 'x' || text.bytes[1] == 'X')
            return parse_digits(text_slice(text, 2, text.length), 16);
        if (is_octal(text))
            return parse_digits(text, 8);
    }
    return value_to_number(cx, value);
}
