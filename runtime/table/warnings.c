#include "runtime/table/warnings.h"

#include "runtime/base/ascii.h"
#include "runtime/record/rows.h"
#include "runtime/table/formatted_number.h"
#include "runtime/table/header.h"
#include "runtime/table/name.h"
#include "runtime/value/number.h"
#include "runtime/value/string.h"

#include <stdlib.h>
#include <strings.h>

enum {
    MOST_COPIES = 64, // that are watched at once

    // A watched row cannot run on a worker. A column whose first few missing values were never used as
    // numbers most likely holds text, so its later ones are let be.
    WATCHED_MISSING_VALUES = 8,
};

static bool was_given(const Table *table, DataWarning kind) {
    return table->warnings.given & kind;
}

// Notes that this kind has now been warned of. Returns the start of the message: the file and line
// of a part of the record, as far as those are known.
static const char *begin_warning(Table *table, DataWarning kind, Text part) {
    table->warnings.given |= kind;
    const Reader *reader = table->reader;
    Text row = record_source(table->record);
    Buffer *place = buffer_clear(&table->header.room[0]);
    if (reader && !input_is_delimited(&table->cx->settings)) {
        buffer_printf(place, "%s: ", reader->name);
    } else if (reader && text_lies_in(row, buffer_text(&reader->block))) {
        uint64_t line = csv_line_of(reader, text_lies_in(part, row) ? part.bytes : row.bytes);
        buffer_printf(place, "%s:%llu: ", reader->name, (unsigned long long)line);
    }
    return buffer_c_string(place);
}

// On a worker, gives the record up to the main thread. Any warning does that, and a worker's is never shown.
static bool is_left_to_main_thread(Table *table) {
    if (table->warnings.in_worker)
        report_warning(&table->cx->reporter, "this row needs the main thread");
    return table->warnings.in_worker;
}

// The result is valid until the next use of record->pieces.
static const Texts *cells_of_record(Table *table) {
    return header_cells(table, &table->record->splitter, record_source(table->record));
}

// Rows

static bool may_be_wide(const Table *table, const Reader *reader) {
    const CsvScan *scan = &reader->csv.scan;
    size_t width = table->header.width;
    return (scan->widest >= width || scan->separators >= width) && !was_given(table, WARNING_WIDE_ROW);
}

// Empty fields past the last column are only stray separators.
static void check_width(Table *table) {
    const Texts *cells = cells_of_record(table);
    size_t width = table->header.width, filled = cells->count;
    while (filled > width && name_is_blank(cells->items[filled - 1]))
        filled--;
    if (filled > width)
        report_warning(&table->cx->reporter, "%sthis row has %zu fields, and the header only %zu; %s%s",
                       begin_warning(table, WARNING_WIDE_ROW, table->record->text), cells->count, width,
                       table->cx->settings.csv ? "a value that holds a separator must start with a quote"
                                               : "a value of TSV cannot hold a tab",
                       table->record->fnr == 0 ? ", or the first row is a title" : "");
}

// Spreadsheets save tabs with the quotes of CSV, so a value with a line break in it cuts its row short.
static bool is_cut_in_quotes(Table *table, Text row) {
    const char *tab = memrchr(row.bytes, table->record->csv.separator, row.length);
    Text last = text_slice(row, tab ? (size_t)(tab + 1 - row.bytes) : 0, row.length);
    if (!text_starts_with(last, "\""))
        return false;
    size_t quotes = 0;
    for (size_t i = 0; i < last.length; i++)
        quotes += last.bytes[i] == '"';
    return quotes % 2 && header_cells(table, &table->record->splitter, row)->count < table->header.width;
}

static bool watches_quotes(const Table *table) {
    return table->cx->settings.tsv && !was_given(table, WARNING_QUOTES);
}

static bool has_row_cut_in_quotes(Table *table, const Reader *reader) {
    const char *start = reader->next, *end = reader->ends.at[reader->ends.count - 1];
    if (!watches_quotes(table) || !memchr(start, '"', (size_t)(end - start)))
        return false;
    for (size_t i = reader->taken; i < reader->ends.count; start = reader->ends.at[i++] + 1)
        if (is_cut_in_quotes(table, (Text){start, (size_t)(reader->ends.at[i] - start)}))
            return true;
    return false;
}

static bool is_labelled_as_total(Text row, char separator) {
    static const char labels[][12] = {"total", "totals", "grand total", "sum"};
    size_t start = 0;
    while (start < row.length && (row.bytes[start] == separator || row.bytes[start] == '"'))
        start++;
    for (size_t i = 0; start < row.length && i < COUNT_OF(labels); i++) {
        size_t end = start + strlen(labels[i]);
        if ((row.bytes[start] | ' ') == labels[i][0] && end < row.length &&
            strncasecmp(row.bytes + start, labels[i], end - start) == 0 &&
            (row.bytes[end] == separator || row.bytes[end] == '"' || row.bytes[end] == ':'))
            return true;
    }
    return false;
}

// Judges only by the part of the file that has been read so far.
static bool is_last_row(const Reader *reader) {
    Text rest = reader_unread(reader);
    for (size_t i = 0; i < rest.length; i++)
        if (rest.bytes[i] != reader->csv.scan.separator && !strchr(" \r\n", rest.bytes[i]))
            return false;
    return true;
}

static bool has_space_after_each_separator(const Header *header) {
    for (size_t i = 1; i < header->width; i++)
        if (!text_starts_with(string_text(header->names.items[i]), " "))
            return false;
    return true;
}

// The space does no harm to a number, nor to a column that the program does not name.
static void check_spaces(Table *table, const Texts *cells) {
    const Header *header = &table->header;
    for (size_t i = 0; i < header->constants.count; i++) {
        int64_t column = header_find(table, header->constants.items[i].name);
        if (column < 2 || (size_t)column > cells->count)
            continue;
        Text cell = cells->items[column - 1];
        double number = 0;
        if (text_starts_with(cell, " ") && !number_recognize(cell, &number)) {
            report_warning(
                &table->cx->reporter,
                "%sthe file has a space after each separator, which is part of the field, as in \"%.*s\"",
                begin_warning(table, WARNING_SPACES, table->record->text), TEXT_ARGUMENTS(cell));
            return;
        }
    }
}

static void check_first_row(Table *table) {
    const Header *header = &table->header;
    const Texts *cells = cells_of_record(table);
    size_t expected = header_count_expected(table, NULL);
    if (warnings_apply(table) && !was_given(table, WARNING_SPACES) && has_space_after_each_separator(header))
        check_spaces(table, cells);
    if (!expected || was_given(table, WARNING_HEADER))
        return;
    if (cells->count != header->width && header_count_expected(table, cells) == expected)
        report_warning(&table->cx->reporter,
                       "%sthe first record has the names of the columns too, so the row above may be a title",
                       begin_warning(table, WARNING_HEADER, table->record->text));
    else if (table->record->splitter.kind == SPLIT_BLANKS && cells->count + 1 == header->width &&
             text_is(string_text(header->names.items[0]), "#"))
        report_warning(
            &table->cx->reporter,
            "%sthe header has one field more than the first record, since its \"#\" counts as a column",
            begin_warning(table, WARNING_HEADER, table->record->text));
}

bool warnings_need_batch(Table *table, const Reader *reader) {
    if (!warnings_apply(table))
        return false;
    size_t count = reader->ends.count;
    if (may_be_wide(table, reader) || count < 2 || has_row_cut_in_quotes(table, reader))
        return true;
    const char *last = reader->ends.at[count - 2] + 1;
    return is_labelled_as_total((Text){last, (size_t)(reader->ends.at[count - 1] - last)},
                                table->record->csv.separator);
}

void warnings_check_row(Table *table, const Reader *reader) {
    DataWarnings *warnings = &table->warnings;
    if (warnings->at_first_row)
        check_first_row(table);
    warnings->at_first_row = false;
    if (!warnings_apply(table))
        return;
    if (may_be_wide(table, reader))
        check_width(table);
    if (watches_quotes(table) && is_cut_in_quotes(table, table->record->text))
        report_warning(
            &table->cx->reporter,
            "%sthis row is short and ends inside quotes, which are data in TSV; if a value goes on in the next line, use --csv",
            begin_warning(table, WARNING_QUOTES, table->record->text));
    table->record->watch_every_number =
        is_labelled_as_total(table->record->text, table->record->csv.separator) && is_last_row(reader) &&
        !is_left_to_main_thread(table);
}

// Numbers

static void warn_of_prefix(Table *table, const char *place, Text field) {
    report_warning(&table->cx->reporter, "%sthe field \"%.*s\" is used as a number and reads as %g, %s",
                   place, TEXT_ARGUMENTS(field), number_parse(field),
                   is_missing_value(field) ? "though it seems to mark a missing value"
                                           : "since awk takes only its numeric prefix");
}

static void warn_of_comparison(Table *table, const char *place, Text field) {
    report_warning(&table->cx->reporter,
                   "%sthe field \"%.*s\" is compared with a number as text, since it is not a number to awk",
                   place, TEXT_ARGUMENTS(field));
}

// The warning that is due if the field is used as a number, or 0. Under --use-lc-numeric, 1,5 may be a plain
// number.
static unsigned warning_for(const Table *table, int64_t index, Text field) {
    if (!warnings_apply(table) || index == 0)
        return 0;
    double number = 0;
    if (!was_given(table, WARNING_MISSING) && is_missing_value(field))
        return WARNING_MISSING;
    bool formatted =
        !was_given(table, WARNING_NUMBER) && may_be_formatted_number(field) && is_formatted_number(field);
    return formatted && !number_recognize(field, &number) ? WARNING_NUMBER : 0;
}

static bool has_digit(Text text) {
    for (size_t i = 0; i < text.length; i++)
        if (ascii_is_digit(text.bytes[i]))
            return true;
    return false;
}

// What the record is, if it seems to belong to the header, judging by a field that should be a number.
static const char *part_of_header(Table *table, size_t index, Text field) {
    const Names *names = &table->header.names;
    if (index <= names->count && text_equal(field, string_text(names->items[index - 1])))
        return "repeats the header";
    Text row = record_source(table->record);
    bool units = table->record->fnr == 1 && !has_digit(row) &&
                 (starts_with_number_symbol(field) || row.bytes[0] == table->record->csv.separator);
    return units ? "seems to hold units" : NULL;
}

void warnings_check_number(Table *table, int64_t index, Text field) {
    if (!warnings_apply(table) || index == 0 || field.length == 0)
        return;
    if (table->record->watch_every_number && !was_given(table, WARNING_TOTAL) && number_parse(field) != 0)
        report_warning(
            &table->cx->reporter,
            "%sthe last row is labelled as a total, and its \"%.*s\" is used as a number like any other",
            begin_warning(table, WARNING_TOTAL, field), TEXT_ARGUMENTS(field));
    unsigned kind = warning_for(table, index, field);
    if (!kind && !was_given(table, WARNING_NUMBER) && is_number_with_words(field))
        kind = WARNING_NUMBER;
    if (kind)
        warn_of_prefix(table, begin_warning(table, kind, field), field);
    const char *part = was_given(table, WARNING_HEADER) ? NULL : part_of_header(table, (size_t)index, field);
    if (part)
        report_warning(&table->cx->reporter,
                       "%sthis row %s, yet is a record like any other, and its \"%.*s\" is used as a number",
                       begin_warning(table, WARNING_HEADER, field), part, TEXT_ARGUMENTS(field));
}

void warnings_check_comparison(Table *table, int64_t index, Text field) {
    unsigned kind = warning_for(table, index, field);
    if (kind)
        warn_of_comparison(table, begin_warning(table, kind, field), field);
}

static bool may_watch_missing_value(DataWarnings *warnings, size_t column) {
    while (warnings->missing_copies.count <= column)
        VECTOR_PUSH(warnings->missing_copies, 0);
    uint8_t *count = &warnings->missing_copies.items[column];
    bool may = *count < WATCHED_MISSING_VALUES;
    if (may && !warnings->in_worker)
        ++*count;
    return may;
}

void warnings_check_copy(Table *table, int64_t index, String *copy) {
    DataWarnings *warnings = &table->warnings;
    unsigned kind = warning_for(table, index, string_text(copy));
    if (!kind || (kind == WARNING_MISSING && !may_watch_missing_value(warnings, (size_t)index)) ||
        is_left_to_main_thread(table))
        return;
    if (warnings->copied_record != table->record->nr || warnings->copies.count == MOST_COPIES)
        warnings_settle(table);
    warnings->copied_record = table->record->nr;
    VECTOR_PUSH(warnings->copies, (WatchedCopy){string_retain(copy), kind, table->cx->reporter.position});
}

static void release_copies(Table *table) {
    DataWarnings *warnings = &table->warnings;
    while (warnings->copies.count)
        string_release(&table->cx->heap, warnings->copies.items[--warnings->copies.count].string);
}

void warnings_settle(Table *table) {
    DataWarnings *warnings = &table->warnings;
    Reporter *reporter = &table->cx->reporter;
    for (size_t i = 0; i < warnings->copies.count; i++) {
        WatchedCopy copy = warnings->copies.items[i];
        if (was_given(table, copy.kind) ||
            !(copy.string->flags & (STRING_USED_AS_NUMBER | STRING_COMPARED_WITH_NUMBER)))
            continue;
        warnings->given |= copy.kind;
        Buffer *place = buffer_clear(&table->header.room[0]);
        buffer_printf(place, "record %lld: ", (long long)warnings->copied_record);
        Position now = reporter->position;
        reporter->position = copy.position;
        (copy.string->flags & STRING_USED_AS_NUMBER ? warn_of_prefix : warn_of_comparison)(
            table, buffer_c_string(place), string_text(copy.string));
        reporter->position = now;
    }
    release_copies(table);
}

void warnings_copy_for_worker(Table *table, const Table *source) {
    DataWarnings *warnings = &table->warnings;
    warnings->in_worker = true;
    warnings->given = source->warnings.given;
    warnings->missing_copies.count = 0;
    for (size_t i = 0; i < source->warnings.missing_copies.count; i++)
        VECTOR_PUSH(warnings->missing_copies, source->warnings.missing_copies.items[i]);
}

void warnings_free(Table *table) {
    release_copies(table);
    free(table->warnings.copies.items);
    free(table->warnings.missing_copies.items);
}
