#include "runtime/format/numeric.h"

#include "runtime/format/decimal.h"
#include "runtime/format/expansion.h"
#include "runtime/format/layout.h"
#include "runtime/value/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum {
    DEFAULT_PRECISION = 6,
    FLOATING_MAX_LENGTH = DBL_MAX_10_EXP + 16, // not counting the precision
};

// As in gawk these always have a sign, and are padded with spaces only.
static COLD void put_not_finite(Buffer *buffer, FormatSpec spec, double number) {
    enum { LENGTH = 3 };
    const char *names = spec.conversion != format_letter(spec) ? "NANINF" : "naninf";
    spec.flags &= (uint8_t)~FORMAT_ZERO;
    Parts parts = {
        .prefix = signbit(number) ? '-' : '+', .prefix_length = 1, .bytes = LENGTH, .characters = LENGTH};
    Layout layout = layout_open(buffer, spec, parts);
    memcpy(layout.body, isnan(number) ? names : names + LENGTH, LENGTH);
    layout_close(layout);
}

// The format that libc sees is built here from the parsed spec, never taken from the program.
static NOINLINE void put_with_libc(Buffer *buffer, FormatSpec spec, double number) {
    static const char flag_letters[] = "-+ #0"; // in the order of FormatFlag
    char format[sizeof flag_letters + sizeof "%*.*f"] = "%";
    char *end = format + 1;
    for (int i = 0; flag_letters[i]; i++)
        if (spec.flags & 1 << i)
            *end++ = flag_letters[i];
    *stpcpy(end, "*.*") = spec.conversion;

    size_t room = (size_t)spec.width + (size_t)(spec.precision + FLOATING_MAX_LENGTH);
    int length = snprintf(buffer_reserve(buffer, room), room, format, spec.width, spec.precision, number);
    if (length < 0)
        memory_exhausted();
    buffer->length += (size_t)length;
}

static ALWAYS_INLINE Parts signed_parts(FormatSpec spec, bool negative, size_t length) {
    Parts parts = {.prefix = '-', .prefix_length = negative, .bytes = length, .characters = length};
    if (UNLIKELY(spec.flags & (FORMAT_PLUS | FORMAT_SPACE)) && !negative) {
        parts.prefix = spec.flags & FORMAT_PLUS ? '+' : ' ';
        parts.prefix_length = 1;
    }
    return parts;
}

static ALWAYS_INLINE void put_decimal(Buffer *buffer, FormatSpec spec, bool negative, Decimal decimal) {
    Layout layout = layout_open(buffer, spec, signed_parts(spec, negative, decimal_length(decimal)));
    decimal_write(layout.body, decimal);
    layout_close(layout);
}

static ALWAYS_INLINE int precision_of(FormatSpec spec) {
    return spec.precision == NO_PRECISION ? DEFAULT_PRECISION : spec.precision;
}

static ALWAYS_INLINE char exponent_letter_of(FormatSpec spec) {
    return spec.conversion == format_letter(spec) ? 'e' : 'E';
}

static ALWAYS_INLINE bool round_to_decimal(FormatSpec spec, double magnitude, Decimal *decimal) {
    if (format_letter(spec) == 'f')
        return decimal_fixed(magnitude, precision_of(spec), decimal);
    if (format_letter(spec) == 'e')
        return decimal_scientific(magnitude, precision_of(spec), exponent_letter_of(spec), decimal);
    return decimal_general(magnitude, precision_of(spec), exponent_letter_of(spec), decimal);
}

// %e, %f and %g with any number of digits.
static NOINLINE void put_expansion(Buffer *buffer, FormatSpec spec, double number) {
    Expansion expansion;
    expansion_of(&expansion, fabs(number));
    char letter = format_letter(spec);
    int decimals = precision_of(spec) - (letter == 'g' && spec.precision != 0);
    expansion_round(&expansion, decimals + (letter == 'f' ? expansion.point : 1));

    int exponent = expansion.point - 1;
    bool is_scientific = letter == 'e' || (letter == 'g' && (exponent < -4 || exponent > decimals));
    int point = is_scientific ? 1 : expansion.point;
    if (letter == 'g')
        decimals = expansion.count > point ? expansion.count - point : 0;
    int whole = point > 1 ? point : 1;
    size_t length =
        (size_t)(whole + (decimals > 0) + decimals) + (is_scientific ? exponent_length(exponent) : 0);

    Layout layout = layout_open(buffer, spec, signed_parts(spec, signbit(number), length));
    char *out = expansion_write(layout.body, &expansion, point - whole, whole);
    if (decimals) {
        *out++ = '.';
        out = expansion_write(out, &expansion, point, decimals);
    }
    if (is_scientific)
        exponent_write(out, exponent_letter_of(spec), exponent);
    layout_close(layout);
}

void format_not_finite_as_c(Buffer *buffer, FormatSpec spec, double number) {
    spec.conversion = spec.conversion == format_letter(spec) ? 'f' : 'F';
    spec.precision = 0;
    put_with_libc(buffer, spec, number);
}

void format_floating(Buffer *buffer, FormatSpec spec, double number) {
    Decimal decimal;
    if (UNLIKELY(!isfinite(number)))
        put_not_finite(buffer, spec, number);
    else if (UNLIKELY((spec.flags & FORMAT_ALTERNATE) || format_letter(spec) == 'a'))
        put_with_libc(buffer, spec, number);
    else if (LIKELY(round_to_decimal(spec, fabs(number), &decimal)))
        put_decimal(buffer, spec, signbit(number), decimal);
    else
        put_expansion(buffer, spec, number);
}

// An integer's precision is its least number of digits, and overrides the 0 flag.
static void put_digits(Buffer *buffer, FormatSpec spec, Parts parts, const char *digits) {
    if (spec.precision != NO_PRECISION) {
        spec.flags &= (uint8_t)~FORMAT_ZERO;
        parts.zeroes = (size_t)spec.precision > parts.bytes ? (size_t)spec.precision - parts.bytes : 0;
    }
    Layout layout = layout_open(buffer, spec, parts);
    memcpy(layout.body, digits, parts.bytes);
    layout_close(layout);
}

// %d in general: every digit of any finite number.
static NOINLINE void put_signed(Buffer *buffer, FormatSpec spec, double number) {
    char digits[FLOATING_MAX_LENGTH];
    double magnitude = trunc(fabs(number));
    Parts parts = {0};
    if (magnitude < 0x1p63) {
        size_t count = magnitude == 0 && spec.precision == 0 ? 0 : integer_format((int64_t)magnitude, digits);
        parts = signed_parts(spec, number <= -1, count);
    } else {
        Expansion expansion;
        expansion_of(&expansion, magnitude);
        expansion_write(digits, &expansion, 0, expansion.point);
        parts = signed_parts(spec, number <= -1, (size_t)expansion.point);
    }
    put_digits(buffer, spec, parts, digits);
}

// Writes backwards from `end`, and returns the start.
static char *write_unsigned(char *end, char conversion, uint64_t value) {
    const char *alphabet = conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    unsigned bits = conversion == 'o' ? 3 : 4;
    do {
        *--end = alphabet[conversion == 'u' ? value % 10 : value & ((1U << bits) - 1)];
        value = conversion == 'u' ? value / 10 : value >> bits;
    } while (value);
    return end;
}

// %o, %u and %x. A negative number is taken in two's complement, and one beyond 64 bits is given by %g.
static NOINLINE void put_unsigned(Buffer *buffer, FormatSpec spec, double number) {
    if (number < -0x1p63 || number >= 0x1p64) {
        spec.conversion = 'g';
        spec.precision = spec.precision < FORMAT_MAX_FRACTION ? spec.precision : FORMAT_MAX_FRACTION;
        format_floating(buffer, spec, number);
        return;
    }
    char digits[sizeof "01777777777777777777777"];
    char *end = digits + sizeof digits;
    uint64_t value = number < 0 ? (uint64_t)(int64_t)number : (uint64_t)number;
    char *start = value == 0 && spec.precision == 0 ? end : write_unsigned(end, spec.conversion, value);
    bool alternate = spec.flags & FORMAT_ALTERNATE;
    if (alternate && spec.conversion == 'o' && (start == end || *start != '0'))
        *--start = '0';
    size_t count = (size_t)(end - start);
    Parts parts = {.prefix = '0' | (uint64_t)spec.conversion << 8, .bytes = count, .characters = count};
    if (alternate && value != 0 && format_letter(spec) == 'x')
        parts.prefix_length = 2;
    put_digits(buffer, spec, parts, start);
}

void format_integer(Buffer *buffer, FormatSpec spec, double number) {
    bool is_signed = spec.conversion == 'd' || spec.conversion == 'i';
    if (LIKELY(is_signed && spec.precision == NO_PRECISION && fabs(number) < 0x1p63)) {
        int64_t integer = (int64_t)number;
        put_decimal(buffer, spec, integer < 0, decimal_of(integer_magnitude(integer), 0));
    } else if (!isfinite(number)) {
        put_not_finite(buffer, spec, number);
    } else if (is_signed) {
        put_signed(buffer, spec, number);
    } else {
        put_unsigned(buffer, spec, number);
    }
}
