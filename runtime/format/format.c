#include "runtime/format/format.h"

#include "runtime/base/utf8.h"
#include "runtime/format/layout.h"
#include "runtime/format/numeric.h"
#include "runtime/value/characters.h"
#include "runtime/value/convert.h"
#include "runtime/value/number.h"

#include <math.h>
#include <stdlib.h>

enum {
    FORMAT_SHOWN = 200,   // how many bytes of a format a message quotes
    LONGEST_PARSED = 200, // a longer format is likely to be data, which is printed once
    ASCII_LIMIT = 0x80,
};

// One conversion.

static ALWAYS_INLINE void put_text(Formats *formats, Buffer *buffer, FormatSpec spec, Text text) {
    size_t characters = formats->cx->settings.utf8 && spec.width ? characters_count(text) : text.length;
    spec.flags &= FORMAT_LEFT;
    Layout layout = layout_open(buffer, spec, (Parts){.bytes = text.length, .characters = characters});
    text_copy_padded(layout.body, text);
    layout_close(layout);
}

void format_text(Formats *formats, Buffer *buffer, FormatSpec spec, Text text) {
    if (spec.conversion == 'c')
        text = text.length ? text_substring(formats->cx, text, 1, 1) : TEXT_LITERAL("\0");
    else if (spec.precision != NO_PRECISION)
        text = text_substring(formats->cx, text, 1, spec.precision);
    put_text(formats, buffer, spec, text);
}

// A code that is no character in this locale gives its lowest byte.
static NOINLINE void format_character(Formats *formats, Buffer *buffer, FormatSpec spec, double number) {
    uint32_t code = fabs(number) < 0x1p63 ? (uint32_t)(int64_t)number : 0;
    char bytes[UTF8_MAX_BYTES + TEXT_PADDING] = {(char)code};
    size_t length = formats->cx->settings.utf8 && utf8_can_encode(code) ? utf8_encode(code, bytes) : 1;
    put_text(formats, buffer, spec, (Text){bytes, length});
}

void format_number(Formats *formats, Buffer *buffer, FormatSpec spec, double number) {
    if (spec.conversion == 'c' && !spec.width && number >= 0 && number < (double)ASCII_LIMIT)
        buffer_append_byte(buffer, (char)number);
    else if (UNLIKELY(!isfinite(number)) && formats->cx->settings.posix && spec.conversion != 'c')
        format_not_finite_as_c(buffer, spec, number);
    else if (UNLIKELY((spec.flags & FORMAT_GROUPED) | formats->uses_local_point) && spec.conversion != 'c')
        format_localised(formats, buffer, spec, number);
    else if (format_is_floating(spec))
        format_floating(buffer, spec, number);
    else if (spec.conversion == 'c')
        format_character(formats, buffer, spec, number);
    else
        format_integer(buffer, spec, number);
}

void format_value(Formats *formats, Buffer *buffer, FormatSpec spec, Value value) {
    FormatWants wants = format_wants(spec);
    if (wants == FORMAT_WANTS_NUMBER || (wants == FORMAT_WANTS_EITHER && value_is_numeric(value))) {
        if (UNLIKELY(formats->cx->settings.bignum))
            formats->cx->bignums.format(formats->cx, buffer, spec, value);
        else
            format_number(formats, buffer, spec, value_to_number(formats->cx, value));
        return;
    }
    String *string = value_to_string(formats->cx, value);
    format_text(formats, buffer, spec, string_text(string));
    string_release(&formats->cx->heap, string);
}

// A whole format.

typedef struct Formatter {
    Formats *formats;
    Buffer *buffer;
    size_t start; // the buffer's length before this format
    Text format;
    const char *name; // for messages
    bool is_printf;   // or else CONVFMT or OFMT
    const Value *arguments;
    size_t count, taken;
    bool positional;
} Formatter;

// Nothing of a format that fails is printed.
static COLD _Noreturn void refuse(const Formatter *formatter, const char *problem) {
    formatter->buffer->length = formatter->start;
    Text format = formatter->format;
    report_fatal(&formatter->formats->cx->reporter, "%s, in %s \"%.*s\"", problem, formatter->name,
                 format.length < FORMAT_SHOWN ? (int)format.length : FORMAT_SHOWN, format.bytes);
}

static Value take_argument(Formatter *formatter, int32_t source) {
    size_t index = source == FORMAT_NEXT_ARGUMENT ? formatter->taken++ : (size_t)source - 1;
    if (formatter->positional && formatter->taken)
        refuse(formatter, "expected a position such as 1$ for every argument or for none");
    if (index >= formatter->count)
        refuse(formatter, "not enough arguments");
    return formatter->arguments[index];
}

// A count that is too large, or NaN, gives a value that every limit refuses.
static int32_t take_count(Formatter *formatter, int32_t source) {
    double count = value_to_number(formatter->formats->cx, take_argument(formatter, source));
    if (fabs(count) < INT32_MAX)
        return (int32_t)count;
    return count < 0 ? -INT32_MAX : INT32_MAX;
}

static const char *limit_exceeded(FormatSpec spec) {
    _Static_assert(FORMAT_MAX_WIDTH == 2000000000 && FORMAT_MAX_FRACTION == 1000000,
                   "the messages name them");
    if (spec.width > FORMAT_MAX_WIDTH || spec.precision > FORMAT_MAX_WIDTH)
        return "a width or precision is past the limit of 2000000000";
    if (spec.precision > FORMAT_MAX_FRACTION && format_is_floating(spec))
        return "a floating-point precision is past the limit of 1000000";
    return NULL;
}

// The piece's own spec, or else `room`, holding it with its `*`s filled in. Specs go by address since reading
// a whole one that has just been written in parts stalls the processor.
static ALWAYS_INLINE const FormatSpec *complete_spec(Formatter *formatter, const FormatPiece *piece,
                                                     FormatSpec *room) {
    if (piece->width_from == FORMAT_NO_ARGUMENT && piece->precision_from == FORMAT_NO_ARGUMENT)
        return &piece->spec;
    *room = piece->spec;
    if (piece->width_from != FORMAT_NO_ARGUMENT) {
        int32_t width = take_count(formatter, piece->width_from);
        if (width < 0)
            room->flags |= FORMAT_LEFT;
        room->width = abs(width);
    }
    if (piece->precision_from != FORMAT_NO_ARGUMENT) {
        int32_t precision = take_count(formatter, piece->precision_from);
        room->precision = precision < 0 ? NO_PRECISION : precision;
    }
    return room;
}

static void put_argument(Formatter *formatter, const FormatSpec *spec, int32_t source) {
    const char *problem = limit_exceeded(*spec);
    if (problem)
        refuse(formatter, problem);
    FormatSpec general = {'g', spec->flags & FORMAT_LEFT, spec->width, NO_PRECISION};
    if (spec->conversion == 's' && !formatter->is_printf) // %s would consult CONVFMT, without end
        spec = &general;
    format_value(formatter->formats, formatter->buffer, *spec, take_argument(formatter, source));
}

static ALWAYS_INLINE void put_piece(Formatter *formatter, const FormatPiece *piece) {
    FormatSpec room;
    formatter->positional |= piece->value_from > 0;
    switch (piece->kind) {
    case FORMAT_CONVERSION:
        put_argument(formatter, complete_spec(formatter, piece, &room), piece->value_from);
        break;
    case FORMAT_LITERAL:
        complete_spec(formatter, piece, &room); // even "%*%" uses up an argument
        buffer_append(formatter->buffer, piece->text);
        break;
    case FORMAT_MISTAKE: refuse(formatter, piece->text.bytes);
    }
}

static void put_format(Formatter *formatter) {
    Text rest = formatter->format;
    for (FormatPiece piece; format_next(&rest, &piece);)
        put_piece(formatter, &piece);
}

// A program that keeps its formats in variables, or builds them, has only a few.
static const ParsedFormat *parse_once(Formats *formats, Text format) {
    for (const ParsedFormat *parsed = formats->parsed; parsed < formats->parsed + PARSED_FORMATS; parsed++)
        if (texts_identical(buffer_text(&parsed->text), format))
            return parsed;
    ParsedFormat *parsed = &formats->parsed[formats->parsings++ % PARSED_FORMATS];
    buffer_append(buffer_clear(&parsed->text), format);
    parsed->pieces.count = 0;
    Text rest = buffer_text(&parsed->text);
    for (FormatPiece piece; format_next(&rest, &piece);)
        VECTOR_PUSH(parsed->pieces, piece);
    return parsed;
}

void format_pushed(Formats *formats, Buffer *buffer, Text format, size_t count) {
    size_t first = formats->cx->arguments.count - count;
    Formatter formatter = {.formats = formats,
                           .buffer = buffer,
                           .start = buffer->length,
                           .format = format,
                           .name = "the format",
                           .is_printf = true,
                           .arguments = count ? &formats->cx->arguments.items[first] : NULL,
                           .count = count};
    if (count && format.length <= LONGEST_PARSED) {
        const ParsedFormat *parsed = parse_once(formats, format);
        for (size_t i = 0; i < parsed->pieces.count; i++)
            put_piece(&formatter, &parsed->pieces.items[i]);
    } else {
        put_format(&formatter);
    }
    context_drop_arguments(formats->cx, first);
}

void format_tail(Formats *formats, Buffer *buffer, size_t start) {
    if (start == buffer->length)
        return;
    Text tail = text_slice(buffer_text(buffer), start, buffer->length);
    if (LIKELY(!memchr(tail.bytes, '%', tail.length)))
        return;
    Buffer *format = buffer_clear(&formats->cx->work[0]);
    buffer_append(format, tail);
    buffer->length = start;
    format_pushed(formats, buffer, buffer_text(format), 0);
}

// CONVFMT and OFMT.

static FormatSpec *remembered_spec(Formats *formats, Special format) {
    return format == SPECIAL_OFMT ? &formats->ofmt : &formats->convfmt;
}

void formats_changed(Formats *formats, Special format) {
    Text text = special_text(formats->cx, format);
    FormatPiece piece;
    bool simple = format_is_static(text) && format_next(&text, &piece) && text.length == 0 &&
                  piece.kind == FORMAT_CONVERSION && format_is_floating(piece.spec);
    *remembered_spec(formats, format) = simple ? piece.spec : (FormatSpec){0};
}

void formats_free(Formats *formats) {
    buffer_free(&formats->plain);
    for (size_t i = 0; i < PARSED_FORMATS; i++) {
        buffer_free(&formats->parsed[i].text);
        free(formats->parsed[i].pieces.items);
    }
}

NOINLINE void format_by_variable(Formats *formats, Buffer *buffer, Value number, Special format) {
    put_format(&(Formatter){.formats = formats,
                            .buffer = buffer,
                            .start = buffer->length,
                            .format = special_text(formats->cx, format),
                            .name = special_table[format].name,
                            .arguments = &number,
                            .count = 1});
}

// The part of number_append that is left when the number is no int64_t.
static void append_number(Formats *formats, Buffer *buffer, double number, Special format) {
    if (!isless(fabs(number), 0x1p63)) // whole, or not finite
        format_integer(buffer, (FormatSpec){.conversion = 'd', .precision = NO_PRECISION}, number);
    else if (remembered_spec(formats, format)->conversion)
        format_number(formats, buffer, *remembered_spec(formats, format), number);
    else
        format_by_variable(formats, buffer, value_of_number(number), format);
}

void formats_start(Formats *formats, Context *cx) {
    formats->cx = cx;
    cx->formats = formats;
    cx->append_by_format = append_number;
    if (cx->settings.use_lc_numeric || cx->settings.posix) {
        formats->locale = locale_numeric();
        formats->uses_local_point = strcmp(formats->locale.point, ".") != 0;
    }
    formats_changed(formats, SPECIAL_CONVFMT);
    formats_changed(formats, SPECIAL_OFMT);
}
