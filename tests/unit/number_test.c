// Parsing and integer formatting, against strtod and snprintf.
#include "runtime/value/number.h"
#include "runtime/value/value.h"
#include "tests/unit/check.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { ROUNDS = 500000, LONGEST = 400 };

static const char SPACE[] = " \t\n\v\f\r";
static const char DIGITS[] = "0123456789";

// The padding looks like more of the number, to catch any path that reads it as such.
static Text pad(const char *string) {
    static const char fillers[] = "7.e-0 \xFF";
    static char bytes[LONGEST + TEXT_PADDING];
    size_t length = strlen(string);
    memcpy(bytes, string, length); // NOLINT(bugprone-not-null-terminated-result)
    memset(bytes + length, fillers[random_below(sizeof fillers)], TEXT_PADDING);
    return (Text){bytes, length};
}

static bool is_blank(const char *string) {
    return string[strspn(string, SPACE)] == '\0';
}

static bool recognize_slowly(const char *string, double *number) {
    const char *start = string + strspn(string, SPACE);
    const char *body = start + (*start == '+' || *start == '-');
    bool special =
        body != start && (!strncasecmp(body, "inf", 3) || !strncasecmp(body, "nan", 3)) && is_blank(body + 3);
    char decimal[LONGEST];
    size_t length = special ? strlen(start) : strspn(start, "+-.eE0123456789");
    snprintf(decimal, sizeof decimal, "%.*s", (int)length, start);
    char *end = NULL;
    *number = strtod(decimal, &end);
    return end != decimal && is_blank(start + (end - decimal));
}

static void check_parse(const char *string) {
    double expected = 0;
    double found = 1;
    bool numeric = recognize_slowly(string, &expected);
    bool recognized = number_recognize(pad(string), &found);
    uint64_t bits = value_of_number(expected).bits;
    CHECK_THAT(recognized == numeric && value_of_number(found).bits == bits &&
                   value_of_number(number_parse(pad(string))).bits == bits,
               "\"%s\" gave %a, %d, not %a, %d", string, found, recognized, expected, numeric);
}

static void check_integer_text(const char *string) {
    int64_t expected = strtoll(string, NULL, 10);
    char canonical[INTEGER_FORMAT_SIZE];
    snprintf(canonical, sizeof canonical, "%" PRId64, expected);
    bool is_integer =
        !strcmp(canonical, string) && expected >= -EXACT_INTEGER_LIMIT && expected <= EXACT_INTEGER_LIMIT;
    int64_t found = 0;
    CHECK_THAT(integer_recognize(pad(string), &found) == is_integer && (!is_integer || found == expected),
               "\"%s\" as an integer", string);
}

// Whatever is packed has the text's own number, and is spelled as the text was.
static void check_packing(const char *string) {
    if (strlen(string) - 1 >= DECIMAL_MAX_LENGTH)
        return;
    Value value = number_pack_input(pad(string), random_below(2));
    if (value_is_absent(value))
        return;
    char spelling[INTEGER_FORMAT_SIZE + WORD_BYTES];
    bool is_number = value_is_number(value);
    double number = is_number ? value_as_number(value) : value_decimal_number(value);
    size_t length =
        is_number ? integer_format((int64_t)number, spelling) : number_spell_decimal(value, spelling);
    CHECK_THAT(text_is((Text){spelling, length}, string) &&
                   value_of_number(number).bits == value_of_number(strtod(string, NULL)).bits,
               "packing \"%s\"", string);
}

static void check_text(const char *string) {
    check_packing(string);
    check_parse(string);
    check_integer_text(string);
}

static void check_integer(int64_t integer) {
    char expected[INTEGER_FORMAT_SIZE];
    char found[INTEGER_FORMAT_SIZE];
    snprintf(expected, sizeof expected, "%" PRId64, integer);
    CHECK_THAT(text_is((Text){found, integer_format(integer, found)}, expected), "formatting %s", expected);
    check_text(expected);
}

static char *put_random(char *out, const char *alphabet, size_t count) {
    for (size_t size = strlen(alphabet); count; count--)
        *out++ = alphabet[random_below(size)];
    *out = '\0';
    return out;
}

static void test_corners(void) {
    // clang-format off
    static const char *const corners[] = {
        "", "-", "+", ".", "-.", "-0", "00", "-.0", "1.", "1..", ".5.", "1e", "1e+", "+.e1", "0x1A", "1d3",
        " 5 ", "1 2", "inf", "+inf", "-INF ", " +nan", "-NaN", "+nan(1)", "+infinity", "nanny", "+in",
        "1e400", "1e-400", "0e999", "4.9e-324", "1e99999999999999999999", "1e22", "1e23", "9007199254740992",
        "9007199254740993", "-9007199254740992", "9007199254740993.0", "9007199254740993.001",
        "4503599627370497.5", "18446744073709551616", "0.000000000000000000000000000000000001e36", "\xB1",
        "1\2565", "1.7976931348623157e308", "1.7976931348623159e308", "2.2250738585072011e-308", "1e-364",
        "2.2250738585072014e-308", "00000000000000000000000.0", "9999999999999999999999", "1e364", "1.5e0",
    };
    // clang-format on
    CHECK(value_has_tag(number_pack_input(pad("-8796093.022207"), true), TAG_DECIMAL));
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        for (int filler = 0; filler < 50; filler++)
            check_text(corners[i]);
}

static void test_integers(void) {
    check_integer(INT64_MIN);
    check_integer(INT64_MAX);
    for (int64_t power = 1; power <= INT64_MAX / 10; power *= 10)
        for (int64_t near = power * 10 - 1; near <= power * 10 + 1; near++)
            check_integer(near);
    for (int i = 0; i < ROUNDS; i++)
        check_integer((int64_t)random_bits() >> random_below(64));

    Buffer buffer = {0};
    integer_append(&buffer, -12);
    integer_append(&buffer, 1234567890123);
    CHECK(text_is(buffer_text(&buffer), "-121234567890123"));
    buffer_free(&buffer);
}

static void test_decimals(void) {
    for (int i = 0; i < 2 * ROUNDS; i++) {
        char string[LONGEST];
        uint64_t most = i % 2 ? 6 : 14;
        char *out = put_random(string, "--+", random_below(2));
        out = put_random(out, DIGITS, random_below(most));
        out = put_random(out, ".", random_below(4) > 0);
        out = put_random(out, DIGITS, random_below(most));
        if (random_below(8) == 0)
            put_random(put_random(put_random(out, "eE", 1), "+-", random_below(2)), DIGITS, random_below(3));
        check_text(string);
    }
}

static void test_printed(void) {
    for (int i = 0; i < ROUNDS / 4; i++) {
        char string[LONGEST];
        double number = ldexp((double)(int64_t)random_bits(), 20 - (int)random_below(120));
        int width = (int)random_below(24);
        int precision = (int)random_below(17);
        snprintf(string, sizeof string, i % 2 ? "%*.*e" : "%*.*f", width, precision, number);
        check_text(string);
        string[random_below(strlen(string))] = "0.-+e x"[random_below(7)];
        check_text(string);
    }
}

// The digits that lie nearest the middle between two doubles are the hardest to round.
static void test_near_ties(size_t rounds) {
    for (size_t i = 0; i < rounds; i++) {
        int exponent = i % 4 ? 10 - (int)random_below(90) : 975 - (int)random_below(2120);
        long double middle =
            ldexpl((long double)(random_bits() >> 10 | 1ULL << 53 | (random_below(4) > 0)), exponent);
        char string[LONGEST];
        snprintf(string, sizeof string, "%.*Lg", 15 + (int)random_below(i % 8 ? 6 : 60), middle);
        check_parse(string);
    }
}

static void test_noise(void) {
    for (int i = 0; i < ROUNDS; i++) {
        char string[LONGEST];
        put_random(string, "00123456789..--+eE x/:,\t\xB5\xFF", random_below(12));
        check_text(string);
    }
}

// An argument multiplies the number of near ties.
int main(int argc, char **argv) {
    test_corners();
    test_integers();
    test_decimals();
    test_printed();
    test_near_ties(ROUNDS / 2 * (argc > 1 ? strtoul(argv[1], NULL, 10) : 1));
    test_noise();
    return checks_finish();
}
