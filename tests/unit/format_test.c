// printf, CONVFMT and OFMT: against snprintf where awk agrees with C, and by example where it does not.
#include "runtime/format/format.h"
#include "runtime/lifecycle.h"
#include "runtime/special.h"
#include "runtime/value/convert.h"
#include "runtime/value/string.h"
#include "tests/unit/check.h"
#include "tests/unit/fatal.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 400000, LONGEST = 2048 };

static Runtime *rt;

#define NUMBER(number) value_of_number(number)
#define STRING(literal) value_of_string(string_from_text(&rt->cx.heap, TEXT_LITERAL(literal)))
#define INPUT(literal) value_of_pointer(TAG_INPUT, string_from_text(&rt->cx.heap, TEXT_LITERAL(literal)))
#define VALUES(...) (Value[]){__VA_ARGS__}, sizeof((Value[]){__VA_ARGS__}) / sizeof(Value)

#define PRINTS(expected, format, ...) \
    check_text(print(format, VALUES(__VA_ARGS__)), TEXT_LITERAL(expected), format)
#define REFUSES(message, format, ...) CHECK_FATAL(message, print(format, VALUES(__VA_ARGS__)))

static void check_text(Text found, Text expected, const char *format) {
    CHECK_THAT(text_equal(found, expected), "%s gave \"%.*s\", not \"%.*s\"", format, TEXT_ARGUMENTS(found),
               TEXT_ARGUMENTS(expected));
}

// Takes the values.
static Text print(const char *format, const Value *values, size_t count) {
    String *padded = string_from_bytes(&rt->cx.heap, format, strlen(format));
    for (size_t i = 0; i < count; i++)
        VECTOR_PUSH(rt->cx.arguments, values[i]);
    format_pushed(&rt->formats, buffer_clear(&rt->cx.scratch), string_text(padded), count);
    string_release(&rt->cx.heap, padded);
    return buffer_text(&rt->cx.scratch);
}

// As compiled code does it, for a format of one conversion.
static Text print_packed(const char *format, double number) {
    Text rest = text_of(format);
    FormatPiece piece;
    format_next(&rest, &piece);
    format_number(&rt->formats, buffer_clear(&rt->cx.scratch), format_unpack(format_pack(piece.spec)),
                  number);
    return buffer_text(&rt->cx.scratch);
}

// Everyday decimals, exact ties, the neighbours of powers of ten, and any bits at all.
static double random_number(void) {
    double sign = random_below(4) ? 1 : -1;
    double digits = (double)(random_bits() >> random_below(64));
    switch (random_below(5)) {
    case 0: return sign * digits / pow(10, (double)random_below(12));
    case 1: return sign * ldexp((double)random_below(100000), -(int)random_below(12));
    case 2:
        return sign * nextafter(pow(10, random_below(4) ? (double)random_below(44) - 22
                                                        : (double)random_below(630) - 323),
                                (double)random_below(2) * 1e30);
    case 3: return sign * ((double)random_below(2000000) * 10 + 5) * pow(10, (double)random_below(16) - 8);
    default:
        return sign *
               ldexp(digits, random_below(3) ? (int)random_below(160) - 140 : (int)random_below(2100) - 1150);
    }
}

static void random_format(char *out, const char *flags, const char *conversions) {
    *out++ = '%';
    for (; *flags; flags++)
        if (random_below(6) == 0)
            *out++ = *flags;
    if (random_below(2))
        out += sprintf(out, "%d", 1 + (int)random_below(random_below(8) ? 16 : 80));
    if (random_below(4))
        out += sprintf(out, ".%d", 1 + (int)random_below(random_below(4) ? 8 : 24));
    sprintf(out, "%c", conversions[random_below(strlen(conversions))]);
}

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

static void check_like_libc(const char *format, double number) {
    char expected[LONGEST];
    snprintf(expected, sizeof expected, format, number);
    check_text(print_packed(format, number), text_of(expected), format);
}

static void test_floating(size_t rounds) {
    static const char *const common[] = {"%.6g", "%.2f", "%.0f", "%.0e", "%.0g", "%.17g", "%.15e", "%.20f"};
    for (size_t i = 0; i < rounds; i++) {
        char format[LONGEST];
        random_format(format, "-+ #0", "fffgggeeFGEaA");
        check_like_libc(format, random_number());
        check_like_libc(common[i % COUNT_OF(common)], random_number());
        check_like_libc(common[i % COUNT_OF(common)], random_number());
    }
    for (size_t i = 0; i < COUNT_OF(common); i++)
        check_like_libc(common[i], -0.0);
}

// More digits than a word holds, up to all that there are.
static void test_long_expansions(size_t rounds) {
    static const double edges[] = {0,   0x1p-1074, DBL_MIN - 0x1p-1074, DBL_MIN, DBL_MAX,
                                   0.5, 0x1p-30,   1 - 0x1p-53,         1e23};
    for (size_t i = 0; i < rounds; i++) {
        char format[LONGEST];
        sprintf(format, "%%.%d%c", (int)random_below(i % 2 ? 60 : 1100), "efg"[random_below(3)]);
        check_like_libc(format, random_below(4) ? random_number() : edges[random_below(COUNT_OF(edges))]);
    }
}

static void test_integers(void) {
    for (int i = 0; i < ROUNDS; i++) {
        char format[LONGEST];
        char long_format[LONGEST];
        char expected[LONGEST];
        random_format(format, "-+ 0", "dddiouxX");
        int last = (int)strlen(format) - 1;
        snprintf(long_format, sizeof long_format, "%.*sll%c", last, format, format[last]);
        double number = (double)((int64_t)random_bits() >> (1 + random_below(63))) / 4;
        snprintf(expected, sizeof expected, long_format, (long long)number);
        check_text(print_packed(format, number), text_of(expected), format);
    }
}

static void test_strings(void) {
    for (int i = 0; i < ROUNDS / 10; i++) {
        char format[LONGEST];
        char expected[LONGEST];
        const char *string = &"The quick brown fox jumps over the lazy dog, and back."[random_below(55)];
        random_format(format, "-", "s");
        snprintf(expected, sizeof expected, format, string);
        Value value = value_of_string(string_from_bytes(&rt->cx.heap, string, strlen(string)));
        check_text(print(format, &value, 1), text_of(expected), format);
    }
}

static void test_unlike_c(void) {
    PRINTS("1000000000000000019884624838656 1e+30", "%1$d %1$x", NUMBER(1e30));
    PRINTS("9223372036854775808 8000000000000000", "%1$d %1$x", NUMBER(0x1p63));
    PRINTS("+inf     +inf +INF   +inf", "%1$d %1$8.2f %1$G %1$6s", NUMBER(INFINITY));
    PRINTS("-nan -NAN", "%1$x %1$X", NUMBER(-NAN));
    PRINTS("[+][][][0]", "[%1$+.0d][%1$.0x][%1$#.0x][%1$#o]", NUMBER(0));
    PRINTS("0x00a 0XA 012", "%1$#05x %1$#X %1$#.3o", NUMBER(10));
    PRINTS("12 0 0.0 [] 3.14159", "%d %d %.1f [%s] %s", STRING("12abc"), STRING("x"), VALUE_UNSET,
           VALUE_UNSET, NUMBER(M_PI));
    PRINTS("A B 6 A \0 \0 [  x][    y]", "%c %c %c %c %c %c [%3.0c][%05s]", NUMBER(65.9), NUMBER(256 + 66),
           STRING("65"), INPUT("65"), STRING(""), VALUE_UNSET, STRING("xyz"), STRING("y"));
    PRINTS("% %k %lld 1 2.0 %5", "%5% %k %lld %ld %.1Lf %5", NUMBER(1), NUMBER(2), NUMBER(3));
    PRINTS("[1  ][ 1.5][1.500000]", "[%*d][%*.*f][%.*f]", NUMBER(-3), NUMBER(1), NUMBER(4.9), STRING("1"),
           NUMBER(1.5), NUMBER(-1), NUMBER(1.5));
    PRINTS("2 abc  ab", "%2$s %1$s %1$3.*2$s", STRING("abc"), NUMBER(2));
    CHECK(print("%*s", VALUES(NUMBER(5e6), STRING(""))).length == 5000000);
}

static void test_utf8(void) {
    rt->cx.settings.utf8 = true;
    PRINTS("[crème  ][crè][  é]", "[%1$-7s][%1$.3s][%2$3c]", STRING("crème"), STRING("été"));
    PRINTS("[ €][\xFF][ \xE9"
           "a]",
           "[%2c][%c][%3s]", NUMBER(0x20AC), NUMBER(-1),
           STRING("\xE9"
                  "a"));
    rt->cx.settings.utf8 = false;
}

static void test_grouping(void) {
    rt->formats.locale = (NumericLocale){"."};
    PRINTS("1234567", "%'d", NUMBER(1234567));
    rt->formats.locale = (NumericLocale){".", ",", "\3"};
    PRINTS("-1,234,567|  -1,234,567.50|-001,234,567", "%1$'d|%1$'15.2f|%1$'012d", NUMBER(-1234567.5));
    PRINTS("123 1e240 123,456  |", "%1$'d %2$'x %2$'-9g|", NUMBER(123), NUMBER(123456));
    rt->formats.locale = (NumericLocale){".", "’", "\3\2"};
    PRINTS(" 1’23’45’678", "%'12d", NUMBER(12345678));
}

static void test_refusals(void) {
    REFUSES("not enough arguments", "%s %s", NUMBER(1));
    REFUSES("not enough arguments", "%2$s", NUMBER(1));
    REFUSES("every argument or for none", "%1$s %s", NUMBER(1), NUMBER(2));
    REFUSES("from 1", "%0$s", NUMBER(1));
    REFUSES("expected '$'", "%*5d", NUMBER(1));
    REFUSES("past the limit", "%99999999999999999999d", NUMBER(1));
    REFUSES("past the limit", "%*d", NUMBER(-1e30), NUMBER(1));
    REFUSES("past the limit", "%.1000001f", NUMBER(1));

    CHECK(format_is_static(text_of("%8d %-12s %10.2f %6.1f%%\n%k")));
    static const char *const dynamic[] = {"%*d", "%.*d", "%1$d", "%300000d", "%.300000d", "%$", "%*%"};
    for (size_t i = 0; i < COUNT_OF(dynamic); i++)
        CHECK_THAT(!format_is_static(text_of(dynamic[i])), "%s is static", dynamic[i]);
}

static Text convert(const char *format, double number) {
    special_set(rt, SPECIAL_CONVFMT,
                value_of_string(string_from_bytes(&rt->cx.heap, format, strlen(format))));
    number_append(&rt->cx, buffer_clear(&rt->cx.scratch), number, SPECIAL_CONVFMT);
    return buffer_text(&rt->cx.scratch);
}

static void test_conversion(void) {
    static const struct {
        const char *format;
        double number;
        const char *expected;
    } cases[] = {
        {"%.2f", 3.14159, "3.14"},
        {"%.2f", -0.0, "0"},
        {"%.2f", 0x1p64, "18446744073709551616"},
        {"%.2f", -0x1p63, "-9223372036854775808"},
        {"fixed", 0.5, "fixed"},
        {"fixed", -INFINITY, "-inf"},
        {"%G", NAN, "+nan"},
        {"", 0.5, ""},
        {"%d%%", 65.25, "65%"},
        {"%c", 65.25, "A"},
        {"%6s", 65.25, " 65.25"},
        {"%n", 0.5, "%n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_text(convert(cases[i].format, cases[i].number), text_of(cases[i].expected), cases[i].format);
    CHECK_FATAL("not enough arguments, in CONVFMT", convert("%f %f", 0.5));

    number_append(&rt->cx, buffer_clear(&rt->cx.scratch), 1234567.5, SPECIAL_OFMT);
    CHECK(text_is(buffer_text(&rt->cx.scratch), "1.23457e+06"));
}

// An argument multiplies the number of rounds of floating-point formats.
int main(int argc, char **argv) {
    size_t rounds = ROUNDS / 2 * (argc > 1 ? strtoul(argv[1], NULL, 10) : 1);
    rt = runtime_new((Settings){0});
    test_refusals();
    test_floating(rounds);
    test_long_expansions(rounds / 10);
    test_integers();
    test_strings();
    test_unlike_c();
    test_utf8();
    test_grouping();
    test_conversion();
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
