// Text to numbers. The syntax is that of value/number.h. It is scanned here, and the libraries see only a
// copy of what was accepted, since they would accept more.
#include "runtime/bignum/number.h"

#include "runtime/base/ascii.h"
#include "runtime/base/escape.h"
#include "runtime/value/number.h"

#include <math.h>

enum { OCTAL = 8, DECIMAL = 10, HEXADECIMAL = 16 };

// The parts of a number's spelling.
typedef struct Spelling {
    bool negative, is_fraction;
    int base;
    Text whole, fraction; // the digits before and after the point
    Text exponent;        // with its letter and sign
} Spelling;

static Text take(Text *rest, size_t length) {
    Text taken = text_slice(*rest, 0, length);
    *rest = text_slice(*rest, length, rest->length);
    return taken;
}

static bool is_digit_in(int base, char byte) {
    return base == HEXADECIMAL ? hex_digit_value(byte) >= 0 : byte >= '0' && byte < '0' + base;
}

static size_t count_digits(Text text, size_t from, int base) {
    size_t end = from;
    while (end < text.length && is_digit_in(base, text.bytes[end]))
        end++;
    return end - from;
}

static bool has_letter(Text text, size_t at, char letter) {
    return at < text.length && (text.bytes[at] | CASE_BIT) == letter;
}

static bool has_sign(Text text, size_t at) {
    return at < text.length && (text.bytes[at] == '+' || text.bytes[at] == '-');
}

static Text take_exponent(Text *rest, char letter) {
    size_t first_digit = 1 + has_sign(*rest, 1);
    size_t digits = has_letter(*rest, 0, letter) ? count_digits(*rest, first_digit, DECIMAL) : 0;
    return take(rest, digits ? first_digit + digits : 0);
}

static Spelling scan(Text rest, const BignumSyntax *syntax) {
    Spelling spelling = {.base = DECIMAL};
    while (rest.length && (rest.bytes[0] == ' ' || (rest.bytes[0] >= '\t' && rest.bytes[0] <= '\r')))
        take(&rest, 1);
    spelling.negative = has_sign(rest, 0) && take(&rest, 1).bytes[0] == '-';
    bool starts_with_zero = rest.length && rest.bytes[0] == '0';
    if (syntax->hexadecimal && starts_with_zero && has_letter(rest, 1, 'x') &&
        count_digits(rest, 2, HEXADECIMAL)) {
        take(&rest, 2);
        spelling.base = HEXADECIMAL;
    }
    spelling.whole = take(&rest, count_digits(rest, 0, spelling.base));
    if (rest.length >= syntax->point.length &&
        text_equal(text_slice(rest, 0, syntax->point.length), syntax->point)) {
        take(&rest, syntax->point.length);
        spelling.fraction = take(&rest, count_digits(rest, 0, spelling.base));
        spelling.is_fraction = true;
    }
    spelling.exponent = take_exponent(&rest, spelling.base == DECIMAL ? 'e' : 'p');
    spelling.is_fraction |= spelling.exponent.length != 0;
    if (syntax->octal && spelling.base == HEXADECIMAL && !spelling.exponent.length) // it ends at the point
        return (Spelling){.negative = spelling.negative, .base = HEXADECIMAL, .whole = spelling.whole};
    if (syntax->octal && starts_with_zero && spelling.base == DECIMAL && !spelling.is_fraction &&
        count_digits(spelling.whole, 0, OCTAL) == spelling.whole.length)
        spelling.base = OCTAL;
    return spelling;
}

static bool fits_word(const Spelling *spelling) {
    return spelling->base == DECIMAL && !spelling->exponent.length &&
           spelling->whole.length + spelling->fraction.length <= DIGITS_MAX;
}

static uint64_t append_digits(uint64_t value, Text digits) {
    for (size_t i = 0; i < digits.length; i++)
        value = value * DECIMAL + (uint64_t)(digits.bytes[i] - '0');
    return value;
}

static const char *as_c_string(Context *cx, const Spelling *spelling) {
    Buffer *text = buffer_clear(&cx->bignums.state->text);
    buffer_append_bytes(text, "-", spelling->negative);
    buffer_append_bytes(text, spelling->whole.bytes, spelling->whole.length);
    if (spelling->fraction.length) {
        buffer_append_byte(text, '.');
        buffer_append_bytes(text, spelling->fraction.bytes, spelling->fraction.length);
    }
    if (spelling->exponent.length)
        buffer_append_bytes(text, spelling->exponent.bytes, spelling->exponent.length);
    return buffer_c_string(text);
}

static Value parse_integer(Context *cx, const Spelling *spelling) {
    if (fits_word(spelling)) {
        SignedWide magnitude = append_digits(0, spelling->whole);
        return integer_of_wide(cx, spelling->negative ? -magnitude : magnitude);
    }
    bignum_require_room(cx, floor((double)spelling->whole.length * log2(spelling->base)));
    mp.mpz_set_str(cx->bignums.state->result, as_c_string(cx, spelling), spelling->base);
    return integer_copy(cx, cx->bignums.state->result);
}

// The usual short decimal is its digits divided by a power of ten, which rounds once, as it should.
static Value parse_fraction(Context *cx, const Spelling *spelling) {
    uint64_t digits =
        fits_word(spelling) ? append_digits(append_digits(0, spelling->whole), spelling->fraction) : 0;
    if (digits) {
        SmallBignum rooms[2];
        const Bignum *scale = bignum_of_word(powers_of_ten[spelling->fraction.length], false, &rooms[1]);
        return fraction_with_integer(cx, mp.mpfr_div_z, bignum_of_word(digits, spelling->negative, &rooms[0]),
                                     scale->integer);
    }
    Value result = fraction_begin(cx, cx->bignums.precision);
    int ternary = mp.mpfr_strtofr(fraction_room(result), as_c_string(cx, spelling), NULL, spelling->base,
                                  rounding_of(cx));
    return fraction_finish(cx, result, ternary);
}

// With no digits it can only be infinity or NaN, which a double holds as well, or else 0.
static Value parse_word(Context *cx, Text padded) {
    double number = number_parse(padded);
    Value result = bignum_from_double(cx, number);
    if (isnan(number) && (bool)mpfr_signbit(fraction_room(result)) != (bool)signbit(number))
        mp.mpfr_neg(fraction_room(result), fraction_room(result), MPFR_RNDN);
    return result;
}

Value bignum_parse(Context *cx, Text padded, BignumSyntax syntax) {
    Spelling spelling = scan(padded, &syntax);
    if (!spelling.whole.length && !spelling.fraction.length)
        return parse_word(cx, padded);
    return spelling.is_fraction ? parse_fraction(cx, &spelling) : parse_integer(cx, &spelling);
}
