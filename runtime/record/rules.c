#include "runtime/record/rules.h"

#include "runtime/array/element.h"
#include "runtime/base/ascii.h"
#include "runtime/csv/csv.h"
#include "runtime/record/record.h"
#include "runtime/regex/regex.h"

#include <stdlib.h>

enum { WIDTH_LIMIT = INT32_MAX }; // as in gawk

static bool is_typed_regex(const Runtime *rt, Special special) {
    return value_has_tag(rt->specials[special], TAG_REGEX);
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
static Width parse_widths_item(Runtime *rt, Text item, size_t ordinal) {
    const char *colon = memchr(item.bytes, ':', item.length);
    size_t split = colon ? (size_t)(colon - item.bytes) : 0;
    Text taken = text_slice(item, colon ? split + 1 : 0, item.length);
    Width width = {parse_width(text_slice(item, 0, split)),
                   text_is(taken, "*") ? SIZE_MAX : parse_width(taken)};
    if (!width.take || (colon && !width.skip))
        runtime_fail(rt, "invalid FIELDWIDTHS: expected a positive width for field %zu, found '%.*s'",
                     ordinal, TEXT_ARGUMENTS(item));
    return width;
}

static void parse_widths(Runtime *rt, Text list, Widths *widths) {
    widths->count = 0;
    for (size_t start = 0, end = 0; start < list.length; start = ++end) {
        while (end < list.length && !is_blank(list.bytes[end]))
            end++;
        if (end == start)
            continue;
        if (widths->count && widths->items[widths->count - 1].take == SIZE_MAX)
            runtime_fail(rt, "invalid FIELDWIDTHS: '*' must come last");
        Width width = parse_widths_item(rt, text_slice(list, start, end), widths->count + 1);
        VECTOR_PUSH(*widths, width);
    }
}

// In paragraph mode a newline separates fields too.
static Splitter splitter_with_newline(Runtime *rt, char byte) {
    ByteSet *set = &rt->record.byte_or_newline;
    *set = (ByteSet){0};
    set->has['\n'] = set->has[(unsigned char)byte] = true;
    byte_set_finish(set);
    return splitter_for_class(rt, set);
}

static Splitter splitter_or_newline(Runtime *rt, Text regex) {
    Buffer *pattern = buffer_clear(&rt->record.pieces_text);
    buffer_append(pattern, TEXT_LITERAL("\n|"));
    buffer_append(pattern, regex);
    return splitter_for_regex(rt, regex_cached(rt, buffer_text(pattern)));
}

static Splitter splitter_for_fs(Runtime *rt) {
    Text fs = special_text(rt, SPECIAL_FS);
    Splitter splitter = splitter_for_separator(rt, fs, is_typed_regex(rt, SPECIAL_FS) && !text_is(fs, " "));
    if (rt->record.rule.ending != ENDING_PARAGRAPH)
        return splitter;
    if (splitter.regex)
        return splitter_or_newline(rt, fs);
    return splitter.kind == SPLIT_BYTES ? splitter_with_newline(rt, fs.bytes[0]) : splitter;
}

static void update_splitter(Runtime *rt) {
    Record *record = &rt->record;
    Splitter splitter;
    if (record->split_by == SPECIAL_FIELDWIDTHS)
        splitter = (Splitter){.kind = SPLIT_WIDTHS, .widths = &record->widths};
    else if (record->split_by == SPECIAL_FPAT)
        splitter =
            (Splitter){.kind = SPLIT_PATTERN, .regex = regex_cached(rt, special_text(rt, SPECIAL_FPAT))};
    else
        splitter = splitter_for_fs(rt);
    if (splitter.regex)
        regex_retain(splitter.regex);
    regex_release(rt, record->splitter.regex);
    record->splitter = splitter;
}

static void update_record_rule(Runtime *rt) {
    Text rs = special_text(rt, SPECIAL_RS);
    RecordRule *old = &rt->record.rule;
    RecordRule rule = {.ending = ENDING_PARAGRAPH};
    if (rs.length == 1 && !is_typed_regex(rt, SPECIAL_RS))
        rule = (RecordRule){.ending = ENDING_BYTE, .byte = rs.bytes[0]};
    else if (rs.length)
        rule = (RecordRule){.ending = ENDING_REGEX, .regex = regex_retain(regex_cached(rt, rs))};
    rule.edition = old->edition + (rule.ending != old->ending || rule.byte != old->byte);
    regex_release(rt, old->regex);
    *old = rule;
}

static void choose_field_rule(Runtime *rt, Special special) {
    rt->record.split_by = special;
    if (special == SPECIAL_FIELDWIDTHS)
        parse_widths(rt, special_text(rt, special), &rt->record.widths);
    if (rt->usage & USES_PROCINFO) {
        const char *name = special_table[special].name;
        Value *cell = element_text(rt, special_array(rt, SPECIAL_PROCINFO), TEXT_LITERAL("FS"));
        value_store(rt, cell, value_of_string(string_from_c_string(rt, name)));
    }
}

void rules_start(Runtime *rt) {
    Record *record = &rt->record;
    record->split_by = SPECIAL_FS;
    if (rt->settings.csv) {
        record->rule = (RecordRule){.ending = ENDING_CSV, .edition = 1};
        record->csv.separator = ',';
        record->splitter = splitter_for_csv(rt, ',');
    } else {
        update_record_rule(rt);
        update_splitter(rt);
    }
}

void rules_free(Runtime *rt) {
    regex_release(rt, rt->record.splitter.regex);
    regex_release(rt, rt->record.rule.regex);
    free(rt->record.widths.items);
}

static void forget_spellings(Runtime *rt) {
    for (size_t i = 0; i < rt->record.edits.count; i++) {
        FieldEdit *edit = &rt->record.edits.items[i];
        if (edit->spelling)
            string_release(rt, edit->spelling);
        edit->spelling = NULL;
    }
}

// As in gawk, a stale $0 is joined with the OFS that it had, but with the CONVFMT of when it is read.
void record_special_changing(Runtime *rt, Special special) {
    if (special == SPECIAL_CONVFMT)
        forget_spellings(rt);
    else if (special != SPECIAL_OFS)
        record_field_count(rt);
    else if (rt->record.stale)
        record_join(rt);
}

void record_special_changed(Runtime *rt, Special special) {
    if (special == SPECIAL_OFS || special == SPECIAL_CONVFMT)
        return;
    if (rt->settings.csv) {
        csv_special_changed(rt, special);
        return;
    }
    if (special == SPECIAL_RS)
        update_record_rule(rt);
    else if (special != SPECIAL_IGNORECASE)
        choose_field_rule(rt, special);
    rt->record.rule.edition += rt->settings.header; // which rows are empty depends on the splitter
    update_splitter(rt);
}
