#include "runtime/record/split.h"

#include "runtime/array/element.h"
#include "runtime/record/csv.h"
#include "runtime/regex/regex.h"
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
            value_store(&record->cx->heap, element_integer(record->cx, gaps, (int64_t)i),
                        value_from_input(record->cx, gap));
        start = next.bytes + next.length;
    }
}

static int64_t split_into(Record *record, const Splitter *splitter, Text text, Array *array,
                          Array *separators) {
    if (array == separators)
        report_fatal(&record->cx->reporter, "cannot use the same array for the fields and the separators");

    // Clearing an array may free the text.
    Buffer *copy = buffer_clear(&record->pieces_text);
    buffer_append(copy, text);
    text = buffer_text(copy);

    Texts *pieces = &record->pieces;
    splitter_split(record, splitter, text, pieces);
    if (separators)
        store_gaps(record, text, splitter->kind, separators);
    Value *elements = array_refill(&record->cx->heap, array, pieces->count);
    for (size_t i = 0; i < pieces->count; i++) {
        Text piece = pieces->items[i];
        if (splitter->kind == SPLIT_CSV)
            piece = csv_unquote(piece, copy->bytes + (piece.bytes - text.bytes));
        elements[i] = value_from_input(record->cx, piece);
    }
    return (int64_t)pieces->count;
}

int64_t split_default(Record *record, Text text, Array *array) {
    if (!record->cx->settings.csv)
        return split_value(record, text, array, record->cx->specials[SPECIAL_FS], NULL);
    Splitter splitter = splitter_for_csv(record, record->csv.separator);
    return split_into(record, &splitter, text, array, NULL);
}

int64_t split_regex(Record *record, Text text, Array *array, Regex *regex, Array *separators) {
    Splitter splitter = splitter_for_regex(record, regex);
    return split_into(record, &splitter, text, array, separators);
}

int64_t split_value(Record *record, Text text, Array *array, Value separator, Array *separators) {
    String *string = value_to_string(record->cx, separator);
    Splitter splitter =
        splitter_for_separator(record, string_text(string), value_has_tag(separator, TAG_REGEX));
    string_release(&record->cx->heap, string);
    return split_into(record, &splitter, text, array, separators);
}

int64_t patsplit(Record *record, Text text, Array *array, Regex *pattern, Array *separators) {
    if (!pattern)
        pattern = regex_cached(record->regexes, special_text(record->cx, SPECIAL_FPAT));
    if (regex_is_empty(pattern))
        report_fatal(&record->cx->reporter, "patsplit: the field pattern must not be empty");
    return split_into(record, &(Splitter){.kind = SPLIT_PATTERN, .regex = pattern}, text, array, separators);
}
