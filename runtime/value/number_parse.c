// Text to double. The digits are read from one word, from two, or in a loop. They are then scaled by a power
// of ten that is a double, or else by number_scale.h. strtod is left with subnormal numbers, overflow, and
// long texts within a hair of a tie.
#include "runtime/base/ascii.h"
#include "runtime/base/escape.h"
#include "runtime/base/memory.h"
#include "runtime/value/number.h"
#include "runtime/value/number_digits.h"
#include "runtime/value/number_scale.h"
#include "runtime/value/value.h"

#include <math.h>
#include <stdlib.h>

// The powers of ten that are doubles. If the digits are a double too, one operation rounds correctly.
static const double exact_powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                      1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static NumberSyntax syntax;

// The most bytes that scan_short takes. An unusual syntax makes it 0, and so costs the usual one no test.
static size_t short_limit = WORD_BYTES;

void number_set_syntax(NumberSyntax chosen) {
    syntax = chosen;
    short_limit = syntax.non_decimal || syntax.point[0] ? 0 : WORD_BYTES;
}

static inline double with_sign(double magnitude, bool negative) {
    return value_as_number((Value){value_of_number(magnitude).bits | (uint64_t)negative << 63});
}

// A number as it is written, with no exponent.
typedef struct Numeral {
    uint64_t digits;
    size_t decimals;
    bool negative, has_point;
} Numeral;

// Succeeds if the bytes, from 1 to WORD_BYTES of them, are digits with at most one point. No branch depends
// on the length or the place of the point, which vary from one record to the next.
static ALWAYS_INLINE bool scan_word(const char *bytes, size_t length, Numeral *number) {
    uint64_t word = word_keep_first(digits_load(bytes), length);
    uint64_t strangers = digits_strangers(word);
    uint64_t point = strangers >> 7; // 1 in the point's byte
    bool has_point = point != 0;
    word ^= point * ('.' ^ '0');
    if ((point & (point - 1)) | (word & point * 0xFF) | (length == has_point))
        return false;

    uint64_t before_point = word & (point - has_point);
    word = (word ^ before_point) | before_point << 8;
    size_t decimals = WORD_BYTES - 1 - word_first_set(strangers | 1ULL << 63);
    *number = (Numeral){.digits = digits_value(word), .decimals = decimals, .has_point = has_point};
    return true;
}

// The same for any length; it fails above two words. Neither word has to wait for the other.
static ALWAYS_INLINE bool scan_words(const char *bytes, size_t length, Numeral *number) {
    if (length <= WORD_BYTES)
        return length && scan_word(bytes, length, number);
    size_t extra = length - WORD_BYTES;
    Numeral high, low;
    if (extra > WORD_BYTES || !scan_word(bytes, extra, &high) ||
        !scan_word(bytes + extra, WORD_BYTES, &low) || (high.has_point & low.has_point))
        return false;
    *number = (Numeral){.digits = high.digits * powers_of_ten[WORD_BYTES - low.has_point] + low.digits,
                        .decimals = low.decimals + high.decimals + (size_t)high.has_point * WORD_BYTES,
                        .has_point = high.has_point | low.has_point};
    return true;
}

// Succeeds if the text is an optional minus and one such word.
static ALWAYS_INLINE bool scan_short(Text text, Numeral *number) {
    bool negative = text.bytes[0] == '-';
    size_t length = text.length - negative;
    if (length - 1 >= short_limit || !scan_word(text.bytes + negative, length, number))
        return false;
    number->negative = negative;
    return true;
}

static ALWAYS_INLINE bool parse_short(Text text, double *number) {
    Numeral scanned;
    if (!scan_short(text, &scanned))
        return false;
    *number = with_sign((double)(int64_t)scanned.digits / exact_powers[scanned.decimals], scanned.negative);
    return true;
}

typedef struct NumberScanner {
    const char *at, *end;
    uint64_t digits; // all that were read, modulo 2^64
} NumberScanner;

static inline bool accept(NumberScanner *scanner, char byte) {
    bool found = scanner->at < scanner->end && *scanner->at == byte;
    scanner->at += found;
    return found;
}

static inline bool at_digit(const NumberScanner *scanner) {
    return scanner->at < scanner->end && ascii_is_digit(*scanner->at);
}

// True if that reaches the end.
static inline bool skip_space(NumberScanner *scanner) {
    for (; scanner->at < scanner->end; scanner->at++)
        if (*scanner->at != ' ' && (*scanner->at < '\t' || *scanner->at > '\r'))
            return false;
    return true;
}

// True for a minus.
static inline bool scan_sign(NumberScanner *scanner) {
    return !accept(scanner, '+') && accept(scanner, '-');
}

// Returns how many there were.
static ALWAYS_INLINE int64_t scan_digits(NumberScanner *scanner) {
    const char *start = scanner->at;
    for (size_t count = WORD_BYTES; count == WORD_BYTES;) {
        uint64_t word = digits_load(scanner->at);
        size_t left = (size_t)(scanner->end - scanner->at);
        count = word_first_set(digits_strangers(word) | word_after(left));
        if (count)
            scanner->digits =
                scanner->digits * powers_of_ten[count] + digits_value(word_keep_first(word, count));
        scanner->at += count;
    }
    return scanner->at - start;
}

// Reads nothing unless a whole exponent is there. One that only strtod can use is not read exactly.
static inline int64_t scan_exponent(NumberScanner *scanner) {
    NumberScanner ahead = *scanner;
    if (!accept(&ahead, 'e') && !accept(&ahead, 'E'))
        return 0;
    bool negative = scan_sign(&ahead);
    int64_t exponent = 0;
    for (; at_digit(&ahead); scanner->at = ++ahead.at)
        if (exponent < INT32_MAX)
            exponent = exponent * 10 + (*ahead.at - '0');
    return negative ? -exponent : exponent;
}

// After a sign: "inf" or "nan", then only white space.
static bool scan_special(NumberScanner scanner, double *magnitude) {
    enum { LETTERS = 3 };
    if (scanner.end - scanner.at < LETTERS)
        return false;
    char name[WORD_BYTES];
    word_store(name, word_load(scanner.at) | EACH_BYTE(CASE_BIT));
    scanner.at += LETTERS;
    bool infinite = memcmp(name, "inf", LETTERS) == 0;
    *magnitude = infinite ? INFINITY : NAN;
    return (infinite || memcmp(name, "nan", LETTERS) == 0) && skip_space(&scanner);
}

// digits * 10^exponent, if both factors are doubles.
static ALWAYS_INLINE bool scale_exactly(uint64_t digits, int64_t exponent, double *magnitude) {
    uint64_t power = digits ? integer_magnitude(exponent) : 0;
    if (digits > EXACT_INTEGER_LIMIT || power >= COUNT_OF(exact_powers))
        return false;
    double whole = (double)(int64_t)digits;
    *magnitude = exponent <= 0 ? whole / exact_powers[power] : whole * exact_powers[power];
    return true;
}

// digits * 10^exponent, correctly rounded. It is false if that is left to strtod.
static inline bool round_to_double(uint64_t digits, int64_t exponent, double *magnitude) {
    if (scale_exactly(digits, exponent, magnitude))
        return true;
    // There are several bits more than a double has. If the lowest says whether anything was left over,
    // converting them rounds as the exact product would.
    Scaled scaled = scale_by_power_of_ten(digits, exponent);
    uint64_t bits =
        value_of_number((double)(int64_t)(scaled.bits >> 1 | (scaled.bits & 1) | scaled.is_inexact)).bits;
    int64_t shift = scaled.exponent + 1;
    int64_t biased = (int64_t)(bits >> FRACTION_BITS) + shift;
    *magnitude = value_as_number((Value){bits + ((uint64_t)shift << FRACTION_BITS)});
    return scaled.bits && biased > 1 && biased <= (int64_t)2 * EXPONENT_BIAS;
}

// The same for `count` digits, too many for a word, which may have a point among them. The number lies
// between its first significant digits and the next integer, and those two nearly always round alike.
static NOINLINE bool round_long_digits(const char *at, int64_t count, int64_t exponent, double *magnitude) {
    uint64_t digits = 0;
    for (; count && digits < powers_of_ten[DIGITS_MAX - 1]; at++) {
        if (*at != '.') {
            digits = digits * 10 + (uint64_t)(*at - '0');
            count--;
        }
    }
    double above = 0;
    return round_to_double(digits, exponent + count, magnitude) &&
           (!count || (round_to_double(digits + 1, exponent + count, &above) && above == *magnitude));
}

// The text is known to be a number, and the process's LC_NUMERIC is always "C".
static NOINLINE double parse_with_libc(const char *start, const char *end) {
    char *copy = memory_copy_string(start, (size_t)(end - start));
    double number = strtod(copy, NULL);
    free(copy);
    return number;
}

typedef struct Parsed {
    double number;
    bool is_whole_text;
} Parsed;

static NOINLINE Parsed parse_in_general(Text text) {
    NumberScanner scanner = {text.bytes, text.bytes + text.length, 0};
    skip_space(&scanner);
    const char *sign = scanner.at;
    bool negative = scan_sign(&scanner);
    const char *start = scanner.at;
    double magnitude = 0;
    if (!at_digit(&scanner) && (start == scanner.end || *start != '.')) {
        bool special = start != sign && scan_special(scanner, &magnitude);
        return (Parsed){special ? with_sign(magnitude, negative) : 0, special};
    }

    int64_t count = scan_digits(&scanner);
    int64_t decimals = accept(&scanner, '.') ? scan_digits(&scanner) : 0;
    count += decimals;
    if (count == 0)
        return (Parsed){0, false};
    int64_t exponent = scan_exponent(&scanner) - decimals;
    if (!(count <= DIGITS_MAX ? round_to_double(scanner.digits, exponent, &magnitude)
                              : round_long_digits(start, count, exponent, &magnitude)))
        magnitude = parse_with_libc(start, scanner.at);
    return (Parsed){with_sign(magnitude, negative), skip_space(&scanner)};
}

// Removes an exponent such as "e-05" from the end of the text, and returns it; or else returns 0.
static ALWAYS_INLINE int64_t cut_printed_exponent(Text *text) {
    enum { LENGTH = sizeof "e-05" - 1 };
    if (text->length <= LENGTH)
        return 0;
    const char *at = text_end(*text) - LENGTH;
    if ((at[0] | CASE_BIT) != 'e' || !((at[1] == '+') | (at[1] == '-')) || !ascii_is_digit(at[2]) ||
        !ascii_is_digit(at[3]))
        return 0;
    text->length -= LENGTH;
    int64_t magnitude = (at[2] - '0') * 10 + (at[3] - '0');
    return at[1] == '-' ? -magnitude : magnitude;
}

// Most data was written by printf or by Fortran: blanks that align it, a minus, at most two words of digits,
// and perhaps an exponent of two digits. That needs no loop.
static NOINLINE Parsed parse_decimal(Text text) {
    size_t start = word_first_set((word_load(text.bytes) ^ EACH_BYTE(' ')) | word_after(text.length));
    bool negative = text.bytes[start] == '-';
    start += negative;
    if (start >= text.length || !ascii_is_digit(text.bytes[start]))
        return parse_in_general(text);
    Text rest = text_slice(text, start, text.length);
    int64_t exponent = cut_printed_exponent(&rest);
    Numeral number;
    double magnitude = 0;
    if (!scan_words(rest.bytes, rest.length, &number) ||
        !scale_exactly(number.digits, exponent - (int64_t)number.decimals, &magnitude))
        return parse_in_general(text);
    return (Parsed){with_sign(magnitude, negative), true};
}

static ALWAYS_INLINE Value pack(Text text, Numeral number, bool as_number) {
    size_t whole = text.length - number.negative - number.has_point - number.decimals;
    bool is_padded = (whole > 1) & (text.bytes[number.negative] == '0');
    if (!whole | is_padded | (number.has_point & !number.decimals))
        return VALUE_ABSENT;
    if (!number.has_point && as_number && number.digits - 1 < EXACT_INTEGER_LIMIT)
        return value_of_number(with_sign((double)(int64_t)number.digits, number.negative));
    bool fits = number.digits >> DECIMAL_DIGIT_BITS == 0 && number.decimals < DECIMAL_SCALES;
    return fits ? value_of_decimal(number.negative, number.digits, number.decimals) : VALUE_ABSENT;
}

static NOINLINE Value pack_long(Text text, bool as_number) {
    bool negative = text.bytes[0] == '-';
    Numeral number;
    if (!syntax.point[0] && text.length - negative <= (size_t)2 * WORD_BYTES) {
        if (!scan_words(text.bytes + negative, text.length - negative, &number))
            return VALUE_ABSENT;
        number.negative = negative;
        return pack(text, number, as_number);
    }
    NumberScanner scanner = {text.bytes + negative, text.bytes + text.length, 0};
    scan_digits(&scanner);
    bool has_point = !syntax.point[0] && accept(&scanner, '.');
    size_t decimals = has_point ? (size_t)scan_digits(&scanner) : 0;
    if (scanner.at != scanner.end)
        return VALUE_ABSENT;
    return pack(text, (Numeral){scanner.digits, decimals, negative, has_point}, as_number);
}

Value number_pack_input(Text padded, bool as_number) {
    Numeral number;
    if (scan_short(padded, &number))
        return pack(padded, number, as_number);
    return padded.length <= short_limit ? VALUE_ABSENT : pack_long(padded, as_number);
}

// Unusual syntax

static size_t scan_in_base(Text text, size_t start, int base, double *number) {
    size_t end = start;
    *number = 0;
    for (int digit; end < text.length && (digit = hex_digit_value(text.bytes[end])) >= 0 && digit < base;
         end++)
        *number = *number * base + digit;
    return end;
}

static bool has_hexadecimal_prefix(Text text) {
    return text.length > 2 && text.bytes[0] == '0' && (text.bytes[1] | CASE_BIT) == 'x';
}

// hexadecimal: '0x' digits | '0x' digits? ('.' digits?)? 'p' sign? decimal_digits, with a digit before the
// 'p' Without an exponent, a point is no part of the number.
static size_t scan_hexadecimal(Text text, double *number) {
    size_t start = strlen("0x");
    size_t point = scan_in_base(text, start, 16, number);
    double ignored = 0;
    bool has_point = point < text.length && text.bytes[point] == '.';
    size_t letter = has_point ? scan_in_base(text, point + 1, 16, &ignored) : point;
    if (letter > start + has_point && letter + 1 < text.length && (text.bytes[letter] | CASE_BIT) == 'p') {
        size_t exponent = letter + 1 + (text.bytes[letter + 1] == '+' || text.bytes[letter + 1] == '-');
        size_t end = scan_in_base(text, exponent, 10, &ignored);
        if (end > exponent) {
            *number = parse_with_libc(text.bytes, text.bytes + end);
            return end;
        }
    }
    return point > start ? point : 0;
}

size_t number_scan_non_decimal(Text text, double *number) {
    if (has_hexadecimal_prefix(text))
        return scan_hexadecimal(text, number);
    if (!text.length || text.bytes[0] != '0')
        return 0;
    // A leading zero means octal unless the digits go on as a decimal's do.
    size_t end = scan_in_base(text, 0, 8, number);
    return end < text.length && text.bytes[end] && strchr("89.eE", text.bytes[end]) ? 0 : end;
}

// Returns the length that strtod reads, if the text is hexadecimal, and otherwise 0.
static size_t scan_c_hexadecimal(Text text, double *number) {
    size_t sign = text.length && (text.bytes[0] == '+' || text.bytes[0] == '-');
    if (!has_hexadecimal_prefix(text_slice(text, sign, text.length)))
        return 0;
    char *copy = memory_copy_string(text.bytes, text.length);
    char *end = copy;
    *number = strtod(copy, &end);
    size_t length = (size_t)(end - copy);
    free(copy);
    return length;
}

static NOINLINE Parsed parse_in_any_base(Text text) {
    NumberScanner scanner = {text.bytes, text.bytes + text.length, 0};
    skip_space(&scanner);
    Text trimmed = {scanner.at, (size_t)(scanner.end - scanner.at)};
    double number = 0;
    size_t length = syntax.non_decimal ? number_scan_non_decimal(trimmed, &number) : 0;
    if (!length && syntax.c_hexadecimal)
        length = scan_c_hexadecimal(trimmed, &number);
    scanner.at += length;
    return length ? (Parsed){number, skip_space(&scanner)} : parse_decimal(text);
}

// Parses a copy with a full stop for the locale's point. A full stop in the text itself ends the number.
static NOINLINE Parsed parse_with_local_point(Text text) {
    enum { SMALL = 64 }; // most fields are copied without allocating
    const char *stop = memchr(text.bytes, '.', text.length);
    Text usable = stop ? text_slice(text, 0, (size_t)(stop - text.bytes)) : text;
    Text point = text_of(syntax.point);
    const char *found = memmem(usable.bytes, usable.length, point.bytes, point.length);

    Parsed parsed;
    if (found) {
        char small[SMALL + TEXT_PADDING] = {0};
        char *copy = usable.length <= SMALL ? small : memory_allocate_zeroed(usable.length + TEXT_PADDING, 1);
        size_t before = (size_t)(found - usable.bytes);
        Text after = text_slice(usable, before + point.length, usable.length);
        memcpy(copy, usable.bytes, before);
        copy[before] = '.';
        memcpy(copy + before + 1, after.bytes, after.length);
        parsed = parse_in_any_base((Text){copy, before + 1 + after.length});
        if (copy != small)
            free(copy);
    } else {
        parsed = parse_in_any_base(usable);
    }
    parsed.is_whole_text &= !stop;
    return parsed;
}

static inline Parsed parse_any(Text text) {
    if (LIKELY(!(syntax.c_hexadecimal | syntax.non_decimal | syntax.point[0])))
        return parse_decimal(text);
    return syntax.point[0] ? parse_with_local_point(text) : parse_in_any_base(text);
}

bool number_recognize_with_full_stop(Text padded, double *number) {
    Parsed parsed = parse_in_any_base(padded);
    *number = parsed.number;
    return parsed.is_whole_text;
}

double number_parse(Text padded) {
    double number = 0;
    return LIKELY(parse_short(padded, &number)) ? number : parse_any(padded).number;
}

bool number_recognize(Text padded, double *number) {
    if (LIKELY(parse_short(padded, number)))
        return true;
    Parsed parsed = parse_any(padded);
    *number = parsed.number;
    return parsed.is_whole_text;
}
