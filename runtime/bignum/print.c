// Numbers to text: printf's conversions, and CONVFMT and OFMT. The libraries supply the digits, which are
// then laid out as any other number's are.
#include "runtime/bignum/number.h"

#include "runtime/format/format.h"
#include "runtime/format/layout.h"
#include "runtime/format/numeric.h"
#include "runtime/value/convert.h"

#include <float.h>
#include <stdio.h>

enum {
    DEFAULT_PRECISION = 6,
    USUAL_LENGTH = 64, // of a fraction, not counting its precision
};

static const char *sign_of(FormatSpec spec, bool negative) {
    if (negative)
        return "-";
    return spec.flags & FORMAT_PLUS ? "+" : spec.flags & FORMAT_SPACE ? " " : "";
}

// Pads a number that has no blanks. Its first `prefix_length` bytes go before any zeroes.
static void lay_out(Context *cx, Buffer *buffer, FormatSpec spec, size_t prefix_length) {
    Buffer *plain = &cx->bignums.state->text;
    if (((spec.flags & FORMAT_GROUPED) || cx->formats->uses_local_point) &&
        !strchr("ox", format_letter(spec))) {
        format_with_marks(cx->formats, buffer, spec, buffer_c_string(plain));
        return;
    }
    size_t length = plain->length - prefix_length;
    Parts parts = {.prefix_length = prefix_length, .bytes = length, .characters = length};
    memcpy(&parts.prefix, plain->bytes, prefix_length);
    Layout layout = layout_open(buffer, spec, parts);
    memcpy(layout.body, plain->bytes + prefix_length, length);
    layout_close(layout);
}

// Fractions

static bool is_double(mpfr_srcptr fraction) {
    return mpfr_get_prec(fraction) <= DBL_MANT_DIG && mpfr_regular_p(fraction) &&
           mpfr_get_exp(fraction) >= DBL_MIN_EXP && mpfr_get_exp(fraction) <= DBL_MAX_EXP;
}

static void put_fraction(Context *cx, Buffer *buffer, FormatSpec spec, const Bignum *number) {
    BignumState *state = cx->bignums.state;
    bool is_hexadecimal = format_letter(spec) == 'a';
    if (number->is_fraction && is_double(number->fraction) && state->rounding == MPFR_RNDN &&
        !is_hexadecimal) {
        format_number(cx->formats, buffer, spec, bignum_to_double(cx, number));
        return;
    }
    mpfr_srcptr fraction = bignum_as_fraction(number, state->fractions[0]);
    char format[sizeof "%+#.*R*f"];
    snprintf(format, sizeof format, "%%%s%s.*R*%c", sign_of(spec, false),
             spec.flags & FORMAT_ALTERNATE ? "#" : "", spec.conversion);
    int precision = spec.precision == NO_PRECISION ? DEFAULT_PRECISION : spec.precision;
    Buffer *plain = buffer_clear(&state->text);
    for (size_t room = 0, length = (size_t)precision + USUAL_LENGTH; room <= length;) {
        room = length + 1;
        int written =
            mp.mpfr_snprintf(buffer_reserve(plain, room), room, format, precision, state->rounding, fraction);
        if (written < 0)
            memory_exhausted();
        length = (size_t)written;
        plain->length = length < room ? length : 0;
    }
    lay_out(cx, buffer, spec,
            strlen(sign_of(spec, mpfr_signbit(fraction))) + (is_hexadecimal ? strlen("0x") : 0));
}

// Integers

// As mpz_get_str takes it, for which a negative base means capitals.
static int base_of(FormatSpec spec) {
    enum { OCTAL = 8, DECIMAL = 10, HEXADECIMAL = 16 };
    if (format_letter(spec) == 'x')
        return spec.conversion == 'x' ? HEXADECIMAL : -HEXADECIMAL;
    return spec.conversion == 'o' ? OCTAL : DECIMAL;
}

static void append_magnitude(Buffer *buffer, mpz_srcptr integer, int base) {
    __mpz_struct magnitude = {._mp_size = (int)integer_limbs(integer), ._mp_d = integer->_mp_d};
    char *digits = buffer_reserve(buffer, mp.mpz_sizeinbase(&magnitude, __builtin_abs(base)) + 2);
    buffer->length += strlen(mp.mpz_get_str(digits, base, &magnitude));
}

// Puts zeroes before the digits from `start` on, until there are `least` of them.
static void extend_digits(Buffer *buffer, size_t start, size_t least) {
    size_t count = buffer->length - start;
    if (count >= least)
        return;
    buffer_reserve(buffer, least - count);
    memmove(buffer->bytes + start + least - count, buffer->bytes + start, count);
    memset(buffer->bytes + start, '0', least - count);
    buffer->length = start + least;
}

static bool is_signed(FormatSpec spec) {
    return spec.conversion == 'd' || spec.conversion == 'i';
}

static void put_integer(Context *cx, Buffer *buffer, FormatSpec spec, mpz_srcptr integer) {
    Buffer *plain = buffer_clear(&cx->bignums.state->text);
    bool is_alternate = spec.flags & FORMAT_ALTERNATE;
    if (is_signed(spec))
        buffer_printf(plain, "%s", sign_of(spec, mpz_sgn(integer) < 0));
    else if (is_alternate && format_letter(spec) == 'x' && mpz_sgn(integer))
        buffer_printf(plain, "0%c", spec.conversion);
    size_t prefix_length = plain->length;
    if (mpz_sgn(integer))
        append_magnitude(plain, integer, base_of(spec));
    if (is_alternate && spec.conversion == 'o')
        extend_digits(plain, 0, plain->length + 1);
    extend_digits(plain, prefix_length, spec.precision == NO_PRECISION ? 1 : (size_t)spec.precision);
    if (spec.precision != NO_PRECISION)
        spec.flags &= (uint8_t)~FORMAT_ZERO;
    lay_out(cx, buffer, spec, prefix_length);
}

// As in gawk, %o, %u and %x round a negative number and take it in two's complement, or else give it by %g.
static void put_negative_as_unsigned(Context *cx, Buffer *buffer, FormatSpec spec, const Bignum *number) {
    mpz_srcptr integer = bignum_as_integer(number, rounding_of(cx), cx->bignums.state->result);
    uint64_t magnitude = mpz_sgn(integer) ? integer->_mp_d[0] : 0;
    SmallBignum room;
    if (integer_limbs(integer) <= 1 && magnitude <= (uint64_t)INT64_MAX + 1) {
        put_integer(cx, buffer, spec, bignum_of_word(-magnitude, false, &room)->integer);
        return;
    }
    spec.conversion = 'g';
    spec.precision = spec.precision < FORMAT_MAX_FRACTION ? spec.precision : FORMAT_MAX_FRACTION;
    put_fraction(cx, buffer, spec, number);
}

// Either

void bignum_format(Context *cx, Buffer *buffer, FormatSpec spec, Value value) {
    Value converted = bignum_from_value(cx, value);
    SmallBignum room;
    const Bignum *number = bignum_of(converted, &room);
    if (!value_is_bignum(converted) && is_signed(spec) && spec.precision != 0)
        format_number(cx->formats, buffer, spec, value_as_number(converted));
    else if (spec.conversion == 'c' || !bignum_is_finite(number))
        format_number(cx->formats, buffer, spec, bignum_to_double(cx, number));
    else if (format_is_floating(spec))
        put_fraction(cx, buffer, spec, number);
    else if (bignum_is_negative(number) && !is_signed(spec))
        put_negative_as_unsigned(cx, buffer, spec, number);
    else
        put_integer(cx, buffer, spec, bignum_as_integer(number, MPFR_RNDZ, cx->bignums.state->result));
    value_release(&cx->heap, converted);
}

void bignum_append(Context *cx, Buffer *buffer, Value bignum, Special format) {
    const Bignum *number = bignum_in(bignum);
    if (!bignum_is_finite(number)) {
        number_append(cx, buffer, bignum_to_double(cx, number), format);
    } else if (number->is_fraction && !mp.mpfr_integer_p(number->fraction)) {
        format_by_variable(cx->formats, buffer, bignum, format);
    } else {
        mpz_srcptr integer = bignum_as_integer(number, MPFR_RNDZ, cx->bignums.state->result);
        buffer_append_bytes(buffer, "-", mpz_sgn(integer) < 0);
        append_magnitude(buffer, integer, base_of((FormatSpec){.conversion = 'd'}));
    }
}
