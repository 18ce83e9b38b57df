#include "runtime/record/rules.h"

#include "runtime/array/element.h"
#include "runtime/base/ascii.h"
#include "runtime/record/csv.h"
#include "runtime/record/record.h"
#include "runtime/regex/cache.h"

#include <stdlib.h>

enum { WIDTH_LIMIT = INT32_MAX }; // as in gawk

static bool is_typed_regex(const Record *record, Special special) {
    return value_has_tag(record->cx->specials[special], TAG_REGEX);
}

static bool is_blank(char byte) {
    return byte == ' ' || byte == '\t' || byte == '\n';
}

// width: '+'? digits, above 0. Returns 0 for anything else.
static size_t parse_width(Text text) {
    size_t width = 0;
    for (size_t i = text.length && text.bytes[0] == '+'; i < text.length; i++) {
        if (!ascii_is_digit(text.bytes[i]) || width > WIDTH_LIMIT)
            return 0;
        width = width * 10 + (size_t)(text.bytes[i] - '0');
    }
    return width <= WIDTH_LIMIT ? width : 0;
}

// item: (width ':')? (width | '*')
static Width parse_widths_item(Record *record, Text item, size_t ordinal) {
    const char *colon = memchr(item.bytes, ':', item.length);
    size_t split = colon ? (size_t)(colon - item.bytes) : 0;
    Text taken = text_slice(item, colon ? split + 1 : 0, item.length);
    Width width = {parse_width(text_slice(item, 0, split)),
                   text_is(taken, "*") ? SIZE_MAX : parse_width(taken)};
    if (!width.take || (colon && !width.skip))
        report_fatal(&record->cx->reporter,
                     "invalid FIELDWIDTHS: expected a positive width for field %zu, found '%.*s'", ordinal,
                     TEXT_ARGUMENTS(item));
    return width;
}

static void parse_widths(Record *record, Text list, Widths *widths) {
    widths->count = 0;
    for (size_t start = 0, end = 0; start < list.length; start = ++end) {
        while (end < list.length && !is_blank(list.bytes[end]))
            end++;
        if (end == start)
            continue;
        if (widths->count && widths->items[widths->count - 1].take == SIZE_MAX)
            report_fatal(&record->cx->reporter, "invalid FIELDWIDTHS: '*' must come last");
        Width width = parse_widths_item(record, text_slice(list, start, end), widths->count + 1);
        VECTOR_PUSH(*widths, width);
    }
}

// In paragraph mode a newline separates fields too; but beside a regex it does only under --posix.
static Splitter splitter_with_newline(Record *record, char byte) {
    ByteSet *set = &record->byte_or_newline;
    *set = (ByteSet){0};
    set->has['\n'] = set->has[(unsigned char)byte] = true;
    byte_set_finish(set);
    return splitter_for_class(record, set);
}

static Splitter splitter_or_newline(Record *record, Text regex) {
    Buffer *pattern = buffer_clear(&record->pieces_text);
    buffer_append(pattern, TEXT_LITERAL("\n|"));
    buffer_append(pattern, regex);
    return splitter_for_regex(record, regex_cached(record->regexes, buffer_text(pattern)));
}

static Splitter splitter_for_fs(Record *record) {
    Text fs = special_text(record->cx, SPECIAL_FS);
    Splitter splitter =
        splitter_for_separator(record, fs, is_typed_regex(record, SPECIAL_FS) && !text_is(fs, " "));
    if (record->rule.ending != ENDING_PARAGRAPH)
        return splitter;
    if (splitter.regex)
        return record->cx->settings.posix ? splitter_or_newline(record, fs) : splitter;
    return splitter.kind == SPLIT_BYTES ? splitter_with_newline(record, fs.bytes[0]) : splitter;
}

static void update_splitter(Record *record) {
    Splitter splitter;
    if (record->split_by == SPECIAL_FIELDWIDTHS)
        splitter = (Splitter){.kind = SPLIT_WIDTHS, .widths = &record->widths};
    else if (record->split_by == SPECIAL_FPAT)
        splitter = (Splitter){.kind = SPLIT_PATTERN,
                              .regex = regex_cached(record->regexes, special_text(record->cx, SPECIAL_FPAT))};
    else
        splitter = splitter_for_fs(record);
    if (splitter.regex)
        regex_retain(splitter.regex);
    regex_release(record->splitter.regex);
    record->splitter = splitter;
}

static void update_record_rule(Record *record) {
    Text rs = special_text(record->cx, SPECIAL_RS);
    RecordRule *old = &record->rule;
    RecordRule rule = {.ending = ENDING_PARAGRAPH};
    if (rs.length == 1 && !is_typed_regex(record, SPECIAL_RS))
        rule = (RecordRule){.ending = ENDING_BYTE, .byte = rs.bytes[0]};
    else if (rs.length)
        rule = (RecordRule){.ending = ENDING_REGEX, .regex = regex_retain(regex_cached(record->regexes, rs))};
    rule.edition = old->edition + (rule.ending != old->ending || rule.byte != old->byte);
    regex_release(old->regex);
    *old = rule;
}

static void choose_field_rule(Record *record, Special special) {
    record->split_by = special;
    if (special == SPECIAL_FIELDWIDTHS)
        parse_widths(record, special_text(record->cx, special), &record->widths);
    if (record->cx->usage & USES_PROCINFO) {
        const char *name = special_table[special].name;
        Value *cell =
            element_text(record->cx, special_array(record->cx, SPECIAL_PROCINFO), TEXT_LITERAL("FS")).value;
        value_store(&record->cx->heap, cell, value_of_string(string_from_c_string(&record->cx->heap, name)));
    }
}

void rules_start(Record *record) {
    record->split_by = SPECIAL_FS;
    const Settings *settings = &record->cx->settings;
    record->csv.separator = settings->tsv ? '\t' : ',';
    if (input_has_rows(settings))
        record->rule = (RecordRule){.ending = ENDING_CSV, .edition = 1};
    else
        update_record_rule(record);
    if (input_is_delimited(settings))
        record->splitter = csv_row_splitter(record, record->csv.separator);
    else
        update_splitter(record);
}

void rules_free(Record *record) {
    regex_release(record->splitter.regex);
    regex_release(record->rule.regex);
    free(record->widths.items);
}

static void forget_spellings(Record *record) {
    for (size_t i = 0; i < record->edits.count; i++) {
        FieldEdit *edit = &record->edits.items[i];
        if (edit->spelling)
            string_release(&record->cx->heap, edit->spelling);
        edit->spelling = NULL;
    }
}

// As in gawk, a stale $0 is joined with the OFS that it had, but with the CONVFMT of when it is read.
void record_special_changing(Record *record, Special special) {
    if (special == SPECIAL_CONVFMT)
        forget_spellings(record);
    else if (special != SPECIAL_OFS)
        record_field_count(record);
    else if (record->stale)
        record_join(record);
}

void record_special_changed(Record *record, Special special) {
    if (special == SPECIAL_OFS || special == SPECIAL_CONVFMT)
        return;
    if (input_is_delimited(&record->cx->settings) || (record->cx->settings.jsonl && special == SPECIAL_RS)) {
        csv_special_changed(record, special);
        return;
    }
    if (special == SPECIAL_RS)
        update_record_rule(record);
    else if (special != SPECIAL_IGNORECASE)
        choose_field_rule(record, special);
    record->rule.edition += record->cx->settings.header; // which rows are empty depends on the splitter
    update_splitter(record);
}
