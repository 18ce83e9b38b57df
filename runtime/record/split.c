#include "runtime/record/split.h"

#include "runtime/array/element.h"
#include "runtime/csv/csv.h"
#include "runtime/regex/regex.h"
#include "runtime/value/convert.h"

// Gap i lies between pieces i and i + 1. The two at the ends of the text are stored always for patsplit,
// if they hold something for the default FS, and otherwise never.
static void store_gaps(Runtime *rt, Text text, SplitKind kind, Array *gaps) {
    const Texts *pieces = &rt->record.pieces;
    array_clear(rt, gaps);
    const char *start = text.bytes;
    for (size_t i = 0; text.length && i <= pieces->count; i++) {
        Text next = i < pieces->count ? pieces->items[i] : text_slice(text, text.length, text.length);
        Text gap = {start, (size_t)(next.bytes - start)};
        bool inner = i > 0 && i < pieces->count;
        if (inner || gap.length || kind == SPLIT_PATTERN)
            value_store(rt, element_integer(rt, gaps, (int64_t)i), value_from_input(rt, gap));
        start = next.bytes + next.length;
    }
}

static int64_t split_into(Runtime *rt, const Splitter *splitter, Text text, Array *array, Array *separators) {
    if (array == separators)
        runtime_fail(rt, "cannot use the same array for the fields and the separators");

    // Clearing an array may free the text.
    Buffer *copy = buffer_clear(&rt->record.pieces_text);
    buffer_append(copy, text);
    text = buffer_text(copy);

    Texts *pieces = &rt->record.pieces;
    splitter_split(rt, splitter, text, pieces);
    if (separators)
        store_gaps(rt, text, splitter->kind, separators);
    Value *elements = array_refill(rt, array, pieces->count);
    for (size_t i = 0; i < pieces->count; i++) {
        Text piece = pieces->items[i];
        if (splitter->kind == SPLIT_CSV)
            piece = csv_unquote(piece, copy->bytes + (piece.bytes - text.bytes));
        elements[i] = value_from_input(rt, piece);
    }
    return (int64_t)pieces->count;
}

int64_t split_default(Runtime *rt, Text text, Array *array) {
    if (!rt->settings.csv)
        return split_value(rt, text, array, rt->specials[SPECIAL_FS], NULL);
    Splitter splitter = splitter_for_csv(rt, rt->record.csv.separator);
    return split_into(rt, &splitter, text, array, NULL);
}

int64_t split_regex(Runtime *rt, Text text, Array *array, Regex *regex, Array *separators) {
    Splitter splitter = splitter_for_regex(rt, regex);
    return split_into(rt, &splitter, text, array, separators);
}

int64_t split_value(Runtime *rt, Text text, Array *array, Value separator, Array *separators) {
    String *string = value_to_string(rt, separator);
    Splitter splitter = splitter_for_separator(rt, string_text(string), value_has_tag(separator, TAG_REGEX));
    string_release(rt, string);
    return split_into(rt, &splitter, text, array, separators);
}

int64_t patsplit(Runtime *rt, Text text, Array *array, Regex *pattern, Array *separators) {
    if (!pattern)
        pattern = regex_cached(rt, special_text(rt, SPECIAL_FPAT));
    if (regex_is_empty(pattern))
        runtime_fail(rt, "patsplit: the field pattern must not be empty");
    return split_into(rt, &(Splitter){.kind = SPLIT_PATTERN, .regex = pattern}, text, array, separators);
}
