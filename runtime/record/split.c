#include "runtime/record/split.h"

#include "runtime/array/element.h"
#include "runtime/base/size.h"
#include "runtime/record/csv.h"
#include "runtime/regex/cache.h"
#include "runtime/value/convert.h"

// Gap i lies between pieces i and i + 1. The two at the ends of the text are stored always for patsplit,
// if they hold something for the default FS, and otherwise never.
static void store_gaps(Record *record, Text text, SplitKind kind, Array *gaps) {
    const Texts *pieces = &record->pieces;
    array_clear(&record->cx->heap, gaps);
    const char *start = text.bytes;
    for (size_t i = 0; text.length && i <= pieces->count; i++) {
        Text next = i < pieces->count ? pieces->items[i] : text_slice(text, text.length, text.length);
        Text gap = {start, (size_t)(next.bytes - start)};
        bool inner = i > 0 && i < pieces->count;
        if (inner || gap.length || kind == SPLIT_PATTERN)
            cell_assign(&record->cx->heap, element_integer(record->cx, gaps, (int64_t)i),
                        value_from_input(record->cx, gap));
        start = next.bytes + next.length;
    }
}

// For a text that clearing an array may free, or that is CSV, whose quotes are removed in place.
static inline Text copy_subject(Record *record, Text text) {
    Buffer *copy = buffer_clear(&record->pieces_text);
    buffer_append(copy, text);
    return buffer_text(copy);
}

static ALWAYS_INLINE void store_piece(Context *cx, Value *element, Text piece, bool is_ignored) {
    value_store(&cx->heap, element, is_ignored ? value_of_number(0) : value_from_input(cx, piece));
}

static int64_t store_pieces(Record *record, SplitKind kind, Array *array, PieceSet ignored) {
    Context *cx = record->cx;
    Text *pieces = record->pieces.items;
    size_t count = record->pieces.count;
    for (size_t i = 0; UNLIKELY(kind == SPLIT_CSV) && i < count; i++)
        pieces[i] = csv_unquote(pieces[i], (char *)pieces[i].bytes);
    Value *elements = array_overwrite(&cx->heap, array, count);
    for (size_t i = 0; i < count; i++)
        store_piece(cx, &elements[i], pieces[i], ignored >> smaller(i + 1, LAST_PIECE) & 1);
    return (int64_t)count;
}

static int64_t split_into(Record *record, const Splitter *splitter, Text text, Array *array,
                          PieceSet ignored) {
    size_t wanted = ignored & PIECE_COUNT ? (size_t)(LAST_PIECE - __builtin_clzll(~ignored | 1)) : SIZE_MAX;
    SplitProgress progress = {0};
    splitter_continue(record, splitter, text, &progress, &record->pieces,
                      wanted < LAST_PIECE ? wanted : SIZE_MAX);
    record->pieces.count = progress.count;
    return store_pieces(record, splitter->kind, array, ignored);
}

static int64_t split_into_both(Record *record, const Splitter *splitter, Text text, Array *array,
                               Array *separators) {
    if (array == separators)
        report_fatal(&record->cx->reporter, "cannot use the same array for the fields and the separators");
    text = copy_subject(record, text);
    splitter_split(record, splitter, text, &record->pieces);
    if (separators)
        store_gaps(record, text, splitter->kind, separators);
    return store_pieces(record, splitter->kind, array, 0);
}

static inline Splitter splitter_for_value(Record *record, Value separator) {
    Buffer *digits = &record->cx->digits;
    if (!value_holds_string(separator))
        value_append(record->cx, buffer_clear(digits), separator, SPECIAL_CONVFMT);
    Text text = value_holds_string(separator) ? string_text(value_as_string(separator)) : buffer_text(digits);
    return splitter_for_separator(record, text, value_has_tag(separator, TAG_REGEX));
}

int64_t split_default(Record *record, Text text, Array *array, PieceSet ignored) {
    if (!record->cx->settings.csv)
        return split_value(record, text, array, record->cx->specials[SPECIAL_FS], ignored);
    Splitter splitter = splitter_for_csv(record, record->csv.separator);
    return split_into(record, &splitter, copy_subject(record, text), array, ignored);
}

// Programs pack a few values in a string, such as "12;7;90", and setting up a Splitter would cost more than
// taking one apart.
static bool is_short(Text text) {
    return text.length - 1 < 2 * BYTE_BLOCK;
}

// A bit for each byte of a short text that is this one, and any bits after those.
static ALWAYS_INLINE uint64_t places_of(Text text, char byte) {
    return byte_block_mask((ByteBlock)(byte_block_load(text.bytes) == (unsigned char)byte)) |
           byte_block_mask((ByteBlock)(byte_block_load(text.bytes + BYTE_BLOCK) == (unsigned char)byte))
               << BYTE_BLOCK;
}

// `starts` has a bit for each piece's first offset, and `ends` for the offset after its last.
static int64_t split_short(Context *cx, Text text, Array *array, uint64_t starts, uint64_t ends,
                           PieceSet ignored) {
    size_t count = 0;
    for (uint64_t left = ends; left; left &= left - 1)
        count++;
    Value *element = array_overwrite(&cx->heap, array, count);
    for (; ends; starts &= starts - 1, ends &= ends - 1) {
        ignored >>= 1;
        store_piece(cx, element++,
                    text_slice(text, (size_t)__builtin_ctzll(starts), (size_t)__builtin_ctzll(ends)),
                    ignored & 1);
    }
    return (int64_t)count;
}

static int64_t split_short_at_each(Context *cx, Text text, Array *array, uint64_t separators,
                                   PieceSet ignored) {
    uint64_t last = (uint64_t)1 << text.length;
    separators &= last - 1;
    return split_short(cx, text, array, separators << 1 | 1, separators | last, ignored);
}

static int64_t split_short_at_blanks(Context *cx, Text text, Array *array, PieceSet ignored) {
    uint64_t blanks = places_of(text, ' ') | places_of(text, '\t') | places_of(text, '\n');
    uint64_t inside = ~blanks & (((uint64_t)1 << text.length) - 1);
    return split_short(cx, text, array, inside & ~(inside << 1), ~inside & inside << 1, ignored);
}

int64_t split_regex(Record *record, Text text, Array *array, Regex *regex, PieceSet ignored) {
    bool repeated = false;
    const ByteSet *set = is_short(text) ? regex_as_class(record->cx, regex, &repeated) : NULL;
    if (set && !repeated) {
        uint64_t separators = byte_set_mask(set, text.bytes, text.length);
        if (text.length > BYTE_BLOCK)
            separators |= byte_set_mask(set, text.bytes + BYTE_BLOCK, text.length - BYTE_BLOCK) << BYTE_BLOCK;
        return split_short_at_each(record->cx, text, array, separators, ignored);
    }
    Splitter splitter = splitter_for_regex(record, regex);
    return split_into(record, &splitter, text, array, ignored);
}

static NOINLINE int64_t split_by_any(Record *record, Text text, Array *array, Value separator,
                                     PieceSet ignored) {
    Splitter splitter = splitter_for_value(record, separator);
    return split_into(record, &splitter, text, array, ignored);
}

int64_t split_value(Record *record, Text text, Array *array, Value separator, PieceSet ignored) {
    const String *string = value_as_string(separator);
    if (!is_short(text) || !value_has_tag(separator, TAG_STRING) || string->length != 1 ||
        record->cx->settings.posix_space)
        return split_by_any(record, text, array, separator, ignored);
    if (string->inside[0] == ' ')
        return split_short_at_blanks(record->cx, text, array, ignored);
    return split_short_at_each(record->cx, text, array, places_of(text, string->inside[0]), ignored);
}

int64_t split_with_gaps(Record *record, Text text, Array *array, Value separator, Array *separators) {
    Splitter splitter = splitter_for_value(record, separator);
    return split_into_both(record, &splitter, text, array, separators);
}

int64_t patsplit(Record *record, Text text, Array *array, Regex *pattern, Array *separators) {
    if (!pattern)
        pattern = regex_cached(record->regexes, special_text(record->cx, SPECIAL_FPAT));
    if (regex_is_empty(pattern))
        report_fatal(&record->cx->reporter, "patsplit: the field pattern must not be empty");
    return split_into_both(record, &(Splitter){.kind = SPLIT_PATTERN, .regex = pattern}, text, array,
                           separators);
}
