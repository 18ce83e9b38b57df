#include "runtime/record/splitter.h"

#include "runtime/array/block.h"
#include "runtime/base/size.h"
#include "runtime/base/utf8.h"
#include "runtime/record/state.h"
#include "runtime/regex/cache.h"
#include "runtime/value/character_scan.h"

enum { FIRST_FIELDS = 32 }; // room for most records from the start

Splitter splitter_for_class(const Record *record, const ByteSet *set) {
    return (Splitter){.kind = SPLIT_BYTES, .kernel = record->scanner->at_class, .delimiter.set = set};
}

Splitter splitter_for_regex(Record *record, Regex *regex) {
    bool repeated = false;
    const ByteSet *set = regex_as_class(record->cx, regex, &repeated);
    if (!set || set->range_count > BYTE_SET_RANGES)
        return (Splitter){.kind = regex_is_empty(regex) ? SPLIT_CHARACTERS : SPLIT_REGEX, .regex = regex};
    return (Splitter){.kind = repeated ? SPLIT_RUNS : SPLIT_BYTES,
                      .kernel = repeated ? NULL : record->scanner->at_class,
                      .delimiter.set = set,
                      .regex = regex};
}

static COLD Splitter splitter_for_spaces_and_tabs(Record *record) {
    ByteSet *set = &record->space_or_tab;
    if (!set->has[' ']) {
        set->has[' '] = set->has['\t'] = true;
        byte_set_finish(set);
    }
    return (Splitter){.kind = SPLIT_BLANKS, .kernel = record->scanner->at_class_runs, .delimiter.set = set};
}

Splitter splitter_for_separator(Record *record, Text separator, bool is_regex) {
    const Scanner *scanner = record->scanner;
    if (separator.length == 0)
        return (Splitter){.kind = SPLIT_CHARACTERS};
    if (separator.length > 1 || is_regex)
        return splitter_for_regex(record, regex_cached(record->regexes, separator));
    if (separator.bytes[0] == ' ' && record->cx->settings.posix_space &&
        record->rule.ending != ENDING_PARAGRAPH)
        return splitter_for_spaces_and_tabs(record);
    if (separator.bytes[0] == ' ')
        return (Splitter){.kind = SPLIT_BLANKS, .kernel = scanner->at_blanks};
    return (Splitter){.kind = SPLIT_BYTES, .kernel = scanner->at_byte, .delimiter.byte = separator.bytes[0]};
}

Splitter splitter_for_csv(const Record *record, char separator) {
    return (Splitter){.kind = SPLIT_CSV, .kernel = record->scanner->at_csv, .delimiter.byte = separator};
}

// The offset `count` characters after `offset`, or the end.
static size_t skip_characters(const Record *record, Text text, size_t offset, size_t count) {
    Text rest = text_slice(text, offset, text.length);
    if (count >= rest.length)
        return text.length;
    return offset + (record->cx->settings.utf8 ? characters_walk(rest, 0, count) : count);
}

static size_t split_characters(const Record *record, Text text, size_t *offset, Text *fields, size_t limit) {
    bool utf8 = record->cx->settings.utf8;
    size_t at = *offset, count = 0;
    for (; count < limit && at < text.length; at += fields[count++].length)
        fields[count] = (Text){text.bytes + at, character_at(text, at, utf8).length};
    *offset = at < text.length ? at : SCAN_FINISHED;
    return count;
}

// Each next_* function below finds one field, or returns false, and moves progress->offset on.

static bool next_between_matches(Record *record, Regex *regex, Text text, SplitProgress *progress,
                                 Text *field) {
    Span match;
    if (regex_find_partial(record->cx, regex, text, progress->offset, true, true, &match) != REGEX_FOUND)
        match = (Span){text.length, SCAN_FINISHED};
    *field = text_slice(text, progress->offset, match.start);
    progress->offset = match.end;
    return true;
}

// As in gawk, `^` matches wherever a search starts.
// An empty match does not count where the last field ended.
static bool next_match(Record *record, Regex *regex, Text text, SplitProgress *progress, Text *field) {
    Text rest = text_slice(text, progress->offset, text.length);
    Span match;
    if (!regex_find(record->cx, regex, rest, 0, &match))
        return false;
    if (match.end == 0 && progress->count > 0) {
        if (rest.length == 0)
            return false;
        rest = text_slice(rest, skip_characters(record, rest, 0, 1), rest.length);
        if (!regex_find(record->cx, regex, rest, 0, &match))
            return false;
    }
    *field = text_slice(rest, match.start, match.end);
    progress->offset = (size_t)(rest.bytes - text.bytes) + match.end;
    return true;
}

static bool next_width(const Record *record, const Widths *widths, Text text, SplitProgress *progress,
                       Text *field) {
    if (progress->count == widths->count || progress->offset == text.length)
        return false;
    Width width = widths->items[progress->count];
    size_t start = skip_characters(record, text, progress->offset, width.skip);
    progress->offset = skip_characters(record, text, start, width.take);
    *field = text_slice(text, start, progress->offset);
    return true;
}

// The scanner finds the fields that are not empty. A run at either end of the text adds an empty one.
static size_t split_at_runs(const Record *record, const Delimiter *delimiter, Text text,
                            SplitProgress *progress, Text *fields, size_t limit) {
    if (progress->count == 0 && byte_set_has(delimiter->set, text.bytes[0])) {
        fields[0] = text_slice(text, 0, 0);
        return 1;
    }
    size_t count = record->scanner->at_class_runs(delimiter, text, &progress->offset, fields, limit);
    if (progress->offset == SCAN_FINISHED && byte_set_has(delimiter->set, text.bytes[text.length - 1])) {
        if (count < limit)
            fields[count++] = text_slice(text, text.length, text.length);
        else
            progress->offset = text.length;
    }
    return count;
}

// Like a FieldKernel, for every kind.
static size_t split_some(Record *record, const Splitter *splitter, Text text, SplitProgress *progress,
                         Text *fields, size_t limit) {
    bool found = false;
    switch (splitter->kind) {
    case SPLIT_BLANKS:
    case SPLIT_BYTES:
    case SPLIT_CSV: return splitter->kernel(&splitter->delimiter, text, &progress->offset, fields, limit);
    case SPLIT_RUNS: return split_at_runs(record, &splitter->delimiter, text, progress, fields, limit);
    case SPLIT_CHARACTERS: return split_characters(record, text, &progress->offset, fields, limit);
    case SPLIT_REGEX: found = next_between_matches(record, splitter->regex, text, progress, fields); break;
    case SPLIT_PATTERN: found = next_match(record, splitter->regex, text, progress, fields); break;
    case SPLIT_WIDTHS: found = next_width(record, splitter->widths, text, progress, fields); break;
    }
    if (!found)
        progress->offset = SCAN_FINISHED;
    return found;
}

void splitter_continue(Record *record, const Splitter *splitter, Text text, SplitProgress *progress,
                       Texts *fields, size_t wanted) {
    if (text.length == 0)
        progress->offset = SCAN_FINISHED;
    while (progress->count < wanted && progress->offset != SCAN_FINISHED) {
        if (progress->count == fields->capacity)
            texts_reserve(fields, progress->count + 1);
        size_t limit = smaller(wanted, fields->capacity) - progress->count;
        progress->count +=
            split_some(record, splitter, text, progress, fields->items + progress->count, limit);
    }
}

void splitter_split(Record *record, const Splitter *splitter, Text text, Texts *fields) {
    SplitProgress progress = {0};
    splitter_continue(record, splitter, text, &progress, fields, SIZE_MAX);
    fields->count = progress.count;
}

void texts_reserve(Texts *texts, size_t count) {
    if (count <= texts->capacity)
        return;
    size_t capacity = larger(count, texts->capacity ? 2 * texts->capacity : FIRST_FIELDS);
    texts->items = block_resize(texts->items, capacity, sizeof(Text));
    texts->capacity = capacity;
}
