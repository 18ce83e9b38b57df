// Arithmetic against libm, and the other numeric built-ins against what gawk prints.
#include "runtime/builtin/math.h"
#include "runtime/lifecycle.h"
#include "runtime/value/string.h"
#include "tests/unit/check.h"
#include "tests/unit/fatal.h"

enum { ROUNDS = 500000 };

static Runtime *rt;

static bool identical(double left, double right) {
    return value_of_number(left).bits == value_of_number(right).bits || (isnan(left) && isnan(right));
}

static double random_number(void) {
    static const double edges[] = {0,      0x1p-1074, 0.5,    1,     2,        0x1p52 - 0.5,
                                   0x1p53, 0x1p63,    0x1p64, 1e300, INFINITY, NAN};
    double sign = random_below(3) ? 1 : -1;
    if (random_below(4) == 0)
        return sign * edges[random_below(COUNT_OF(edges))];
    return sign * (double)(random_bits() >> random_below(64)) / (random_below(4) ? 1 : 8);
}

static void test_arithmetic(void) {
    for (int i = 0; i < ROUNDS; i++) {
        double left = random_number();
        double right = random_number();
        CHECK_THAT(identical(number_truncate(left), trunc(left)), "int(%a)", left);
        if (right != 0)
            CHECK_THAT(identical(number_modulo(&rt->cx.reporter, left, right), fmod(left, right)), "%a %% %a",
                       left, right);

        double power = ldexp(1, (int)random_below(random_below(2) ? 4 : 63));
        CHECK_THAT(number_is_multiple(left, power) == (fmod(left, power) == 0), "%a %% %a == 0", left, power);

        int64_t integer = (int64_t)random_bits() >> (1 + random_below(63));
        int64_t dividend = (int64_t)(random_bits() >> (1 + random_below(63)));
        CHECK(integer_round(integer) == (int64_t)(double)integer);
        CHECK((integer < 0 ? integer_round_low : integer_round_high)(integer) == (int64_t)(double)integer);
        CHECK(integer == 0 || integer_modulo(&rt->cx.reporter, dividend, integer) == dividend % integer);
    }
    CHECK(integer_round(EXACT_INTEGER_LIMIT + 1) == EXACT_INTEGER_LIMIT);
    CHECK(integer_round(-EXACT_INTEGER_LIMIT - 1) == -EXACT_INTEGER_LIMIT);
    CHECK(number_divide(&rt->cx.reporter, 1, 4) == 0.25);
    CHECK_FATAL("division by zero", number_divide(&rt->cx.reporter, 1, -0.0));
    CHECK_FATAL("division by zero in %", number_modulo(&rt->cx.reporter, 1, 0));
    CHECK_FATAL("division by zero in %", integer_modulo(&rt->cx.reporter, 1, 0));
}

static void test_power(void) {
    CHECK(number_power(1.1, 2) == 1.1 * 1.1);
    CHECK(number_power(1.1, 100) == 0x1.aea4e6126bb8cp+13);
    CHECK(number_power(0.7, -37) == 0x1.070d75f12085dp+19);
    CHECK(number_power(2, -1074) == 0); // the reciprocal of an overflow
    CHECK(number_power(NAN, 0) == 1 && number_power(0, -1) == INFINITY && number_power(9, 0.5) == 3);
    CHECK(number_power(-1, -0x1p63) == 1 && isnan(number_power(-8, 1.0 / 3)));
}

static void test_bits(void) {
    CHECK(bits_and(&rt->cx.reporter, 13.9, 6) == 4 && bits_or(&rt->cx.reporter, 12, 6) == 14 &&
          bits_xor(&rt->cx.reporter, 12, 6) == 10);
    CHECK(bits_complement(&rt->cx.reporter, 0) == 9007199254740991.0 &&
          bits_complement(&rt->cx.reporter, 1) == 18014398509481982.0);
    CHECK(bits_or(&rt->cx.reporter, 0x1p53, 1) == 1 &&
          bits_or(&rt->cx.reporter, 0x1p63, 0x1p11) == 9223372036854777856.0);
    CHECK(bits_or(&rt->cx.reporter, 1e30, 0) == 0 && bits_or(&rt->cx.reporter, NAN, 0) == 0x1p63);
    CHECK(bits_shift_left(&rt->cx.reporter, 1, 63) == 0x1p63 &&
          bits_shift_left(&rt->cx.reporter, 1, 65) == 0);
    CHECK(bits_shift_right(&rt->cx.reporter, 0x1p60, 1) == 0x1p59);
    CHECK_FATAL("not negative, found -0.5", bits_and(&rt->cx.reporter, 1, -0.5));
}

static double strtonum_of(Tag tag, const char *string) {
    Value value = value_of_pointer(tag, string_from_bytes(&rt->cx.heap, string, strlen(string)));
    double number = value_strtonum(&rt->cx, value);
    value_release(&rt->cx.heap, value);
    return number;
}

static void test_strtonum(void) {
    static const struct {
        const char *string;
        double number;
    } cases[] = {{"0x1A", 26},
                 {"0X1g", 1},
                 {"0x", 0},
                 {"017", 15},
                 {"017x.5", 15},
                 {"018", 18},
                 {"017.5", 17.5},
                 {"01e2", 100},
                 {" 017", 17},
                 {"-0x1A", 0},
                 {"0xffffffffffffffffff", 0x1p72},
                 {"", 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        CHECK_THAT(strtonum_of(TAG_STRING, cases[i].string) == cases[i].number, "strtonum(\"%s\")",
                   cases[i].string);
    CHECK(strtonum_of(TAG_INPUT, "017") == 17 && strtonum_of(TAG_INPUT, "0x11") == 17);
    CHECK(value_strtonum(&rt->cx, value_of_number(2.5)) == 2.5 && value_strtonum(&rt->cx, VALUE_UNSET) == 0);
}

static double first_random(Settings settings) {
    Runtime *fresh = runtime_new(settings);
    double number = random_next(&fresh->random);
    runtime_free(fresh);
    return number;
}

static void test_random(void) {
    CHECK(first_random((Settings){.posix = true}) == first_random((Settings){.posix = true}));
    CHECK(random_next(&rt->random) != first_random((Settings){0}));
    CHECK(random_seed(&rt->random, 5.7) == 1);
    double first = random_next(&rt->random);
    CHECK(random_seed(&rt->random, 5) == 5 && random_next(&rt->random) == first);

    // Successive pairs fall evenly on a grid: chi-squared has mean 99 and deviation 14.
    enum { SIDE = 10, EACH = 2000 };
    int cells[SIDE][SIDE] = {0};
    for (int i = 0; i < SIDE * SIDE * EACH; i++) {
        int row = (int)(random_next(&rt->random) * (double)SIDE);
        cells[row][(int)(random_next(&rt->random) * (double)SIDE)]++;
    }
    double chi_squared = 0;
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++)
            chi_squared += pow(cells[row][column] - EACH, 2) / (double)EACH;
    CHECK_THAT(chi_squared > 50 && chi_squared < 150, "chi-squared is %g", chi_squared);

    random_seed_from_clock(&rt->random);
    CHECK(random_seed(&rt->random, 0) > 1e9);
}

int main(void) {
    rt = runtime_new((Settings){0});
    test_arithmetic();
    test_power();
    test_bits();
    test_strtonum();
    test_random();
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
