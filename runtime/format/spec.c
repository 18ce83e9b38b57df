#include "runtime/format/spec.h"

#include <assert.h>

// Flags and length modifiers may come in any order, even after the width, as gawk allows.
typedef enum Stage { IN_WIDTH, IN_PRECISION, AFTER_PRECISION } Stage;

typedef struct FormatParser {
    const char *at, *end;
    FormatPiece *piece;
    Stage stage;
    bool negative_precision;
    unsigned modifiers; // a bit for each letter seen
} FormatParser;

static bool mistake(FormatParser *parser, const char *message) {
    parser->piece->kind = FORMAT_MISTAKE;
    parser->piece->text = text_of(message);
    return false;
}

static bool at_digit(const FormatParser *parser) {
    return parser->at < parser->end && ascii_is_digit(*parser->at);
}

// Stops growing at INT32_MAX, which is past every limit.
static int32_t parse_count(FormatParser *parser) {
    int64_t count = 0;
    for (; at_digit(parser); parser->at++) {
        count = count * 10 + (*parser->at - '0');
        count = count < INT32_MAX ? count : INT32_MAX;
    }
    return (int32_t)count;
}

// Each parse_ function below is called after its first character, and is false if the specification ends.

static bool parse_flag(FormatParser *parser, FormatFlag flag) {
    parser->piece->spec.flags |= (uint8_t)flag;
    return parser->stage == IN_WIDTH;
}

static bool parse_minus(FormatParser *parser) {
    if (parser->stage != IN_PRECISION)
        return parse_flag(parser, FORMAT_LEFT);
    parser->negative_precision = true;
    return true;
}

static bool parse_digits(FormatParser *parser) {
    FormatSpec *spec = &parser->piece->spec;
    if (parser->stage == AFTER_PRECISION)
        return false;
    parser->at--;
    if (parser->stage == IN_WIDTH) {
        spec->flags |= *parser->at == '0' ? FORMAT_ZERO : 0;
        spec->width = parse_count(parser);
    } else {
        int32_t count = parse_count(parser);
        spec->precision = parser->negative_precision ? NO_PRECISION : count;
        parser->stage = AFTER_PRECISION;
    }
    return true;
}

static bool parse_point(FormatParser *parser) {
    if (parser->stage != IN_WIDTH)
        return false;
    parser->stage = IN_PRECISION;
    parser->piece->spec.precision = 0;
    return true;
}

static bool set_position(FormatParser *parser, int32_t *source, int32_t position) {
    *source = position;
    return position > 0 || mistake(parser, "expected an argument's position, from 1, before '$'");
}

// What was taken for the width is the position of the value.
static bool parse_dollar(FormatParser *parser) {
    if (parser->stage != IN_WIDTH)
        return mistake(parser, "'$' cannot follow a precision");
    int32_t position = parser->piece->spec.width;
    parser->piece->spec.width = 0;
    return set_position(parser, &parser->piece->value_from, position);
}

// '*' [digits '$']
static bool parse_star(FormatParser *parser) {
    if (parser->stage == AFTER_PRECISION)
        return false;
    int32_t *source = parser->stage == IN_WIDTH ? &parser->piece->width_from : &parser->piece->precision_from;
    if (parser->stage == IN_PRECISION)
        parser->stage = AFTER_PRECISION;
    *source = FORMAT_NEXT_ARGUMENT;
    if (!at_digit(parser))
        return true;
    int32_t position = parse_count(parser);
    if (parser->at == parser->end || *parser->at++ != '$')
        return mistake(parser, "expected '$' after the digits that follow '*'");
    return set_position(parser, source, position);
}

// C's length modifiers are ignored, unless one is repeated.
static bool parse_modifier(FormatParser *parser, char letter) {
    unsigned bit = 1U << (letter == 'L' ? 0 : letter - 'a');
    bool repeated = parser->modifiers & bit;
    parser->modifiers |= bit;
    return !repeated;
}

static bool parse_conversion(FormatParser *parser, char letter) {
    parser->piece->kind = FORMAT_CONVERSION;
    parser->piece->spec.conversion = letter;
    if (parser->piece->value_from == FORMAT_NO_ARGUMENT)
        parser->piece->value_from = FORMAT_NEXT_ARGUMENT;
    return false;
}

static bool parse_part(FormatParser *parser) {
    char first = *parser->at++;
    switch (first) {
        // clang-format off
    case 'd': case 'i': case 'o': case 'u': case 'x': case 'X': case 'c': case 's':
    case 'a': case 'A': case 'e': case 'E': case 'f': case 'F': case 'g': case 'G':
        return parse_conversion(parser, first);
    case 'h': case 'j': case 'l': case 'L': case 't': case 'z':
        return parse_modifier(parser, first);
    // clang-format on
    case '0' ... '9': return parse_digits(parser);
    case '.': return parse_point(parser);
    case '*': return parse_star(parser);
    case '$': return parse_dollar(parser);
    case '-': return parse_minus(parser);
    case '+': return parse_flag(parser, FORMAT_PLUS);
    case ' ': return parse_flag(parser, FORMAT_SPACE);
    case '#': return parse_flag(parser, FORMAT_ALTERNATE);
    case '\'': return parse_flag(parser, FORMAT_GROUPED);
    case '%': parser->piece->text = (Text){parser->at - 1, 1}; return false;
    default: return false;
    }
}

bool format_next(Text *rest, FormatPiece *piece) {
    if (rest->length == 0)
        return false;
    *piece = (FormatPiece){.kind = FORMAT_LITERAL, .text = {rest->bytes, 0}, .spec.precision = NO_PRECISION};
    FormatParser parser = {.at = rest->bytes + 1, .end = rest->bytes + rest->length, .piece = piece};
    if (rest->bytes[0] == '%') {
        while (parser.at < parser.end && parse_part(&parser)) {
        }
    } else {
        while (parser.at < parser.end && *parser.at != '%')
            parser.at++;
    }
    size_t length = (size_t)(parser.at - rest->bytes);
    if (piece->text.length == 0)
        piece->text.length = length;
    *rest = text_slice(*rest, length, rest->length);
    return true;
}

static bool format_packs(FormatSpec spec) {
    return spec.width < 1 << FORMAT_PACKED_BITS && spec.precision < (1 << FORMAT_PACKED_BITS) + NO_PRECISION;
}

int64_t format_pack(FormatSpec spec) {
    assert(format_packs(spec));
    return spec.conversion | spec.flags << 8 | (int64_t)spec.width << 16 |
           (int64_t)(spec.precision - NO_PRECISION) << (16 + FORMAT_PACKED_BITS);
}

bool format_is_static(Text format) {
    for (FormatPiece piece; format_next(&format, &piece);)
        if (piece.kind == FORMAT_MISTAKE || piece.width_from != FORMAT_NO_ARGUMENT ||
            piece.precision_from != FORMAT_NO_ARGUMENT || piece.value_from > 0 || !format_packs(piece.spec))
            return false;
    return true;
}
