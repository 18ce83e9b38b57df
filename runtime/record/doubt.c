#include "runtime/record/doubt.h"

#include "runtime/base/ascii.h"
#include "runtime/csv/dressed.h"
#include "runtime/csv/name.h"
#include "runtime/record/header.h"
#include "runtime/record/rows.h"
#include "runtime/value/number.h"
#include "runtime/value/string.h"

#include <stdlib.h>
#include <strings.h>

enum { MOST_COPIES = 64 }; // that are watched at once

static bool is_voiced(const Record *record, Doubt doubt) {
    return record->csv.doubts.voiced & doubt;
}

// Notes that this kind of doubt has now been warned of. Returns the start of the message: the file and line
// of a part of the record, as far as those are known.
static const char *voice(Record *record, Doubt doubt, Text part) {
    record->csv.doubts.voiced |= doubt;
    const Reader *reader = record->csv.header.reader;
    Text row = record_source(record);
    Buffer *place = buffer_clear(&record->csv.header.room[0]);
    if (reader && !record->cx->settings.csv) {
        buffer_printf(place, "%s: ", reader->name);
    } else if (reader && text_lies_in(row, buffer_text(&reader->block))) {
        uint64_t line = csv_line_of(reader, text_lies_in(part, row) ? part.bytes : row.bytes);
        buffer_printf(place, "%s:%llu: ", reader->name, (unsigned long long)line);
    }
    return buffer_c_string(place);
}

// On a worker, gives the record up to the main thread. Any warning does that, and a worker's is never shown.
static bool is_left_to_main_thread(Record *record) {
    if (record->csv.doubts.in_worker)
        report_warning(&record->cx->reporter, "this row needs the main thread");
    return record->csv.doubts.in_worker;
}

// The result is valid until the next use of record->pieces.
static const Texts *cells_of_record(Record *record) {
    return header_cells(record, &record->splitter, record_source(record));
}

// Rows

static bool may_be_wide(const Record *record, const Reader *reader) {
    const CsvScan *scan = &reader->csv.scan;
    size_t width = record->csv.header.width;
    return (scan->widest >= width || scan->separators >= width) && !is_voiced(record, DOUBT_WIDE_ROW);
}

// Empty fields past the last column are only stray separators.
static void check_width(Record *record) {
    const Texts *cells = cells_of_record(record);
    size_t width = record->csv.header.width, filled = cells->count;
    while (filled > width && csv_name_is_blank(cells->items[filled - 1]))
        filled--;
    if (filled > width)
        report_warning(
            &record->cx->reporter,
            "%sthis row has %zu fields, and the header only %zu; a value that holds a separator must "
            "start with a quote%s",
            voice(record, DOUBT_WIDE_ROW, record->text), cells->count, width,
            record->fnr == 0 ? ", or the first row is a title" : "");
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
static void check_spaces(Record *record, const Texts *cells) {
    const Header *header = &record->csv.header;
    for (size_t i = 0; i < header->constants.count; i++) {
        int64_t column = header_find(record, header->constants.items[i].name);
        if (column < 2 || (size_t)column > cells->count)
            continue;
        Text cell = cells->items[column - 1];
        double number = 0;
        if (text_starts_with(cell, " ") && !number_recognize(cell, &number)) {
            report_warning(
                &record->cx->reporter,
                "%sthe file has a space after each separator, which is part of the field, as in \"%.*s\"",
                voice(record, DOUBT_SPACES, record->text), TEXT_ARGUMENTS(cell));
            return;
        }
    }
}

static void check_first_row(Record *record) {
    const Header *header = &record->csv.header;
    const Texts *cells = cells_of_record(record);
    size_t expected = header_count_expected(record, NULL);
    if (doubts_apply(record) && !is_voiced(record, DOUBT_SPACES) && has_space_after_each_separator(header))
        check_spaces(record, cells);
    if (!expected || is_voiced(record, DOUBT_HEADER))
        return;
    if (cells->count != header->width && header_count_expected(record, cells) == expected)
        report_warning(&record->cx->reporter,
                       "%sthe first record has the names of the columns too, so the row above may be a title",
                       voice(record, DOUBT_HEADER, record->text));
    else if (record->splitter.kind == SPLIT_BLANKS && cells->count + 1 == header->width &&
             text_is(string_text(header->names.items[0]), "#"))
        report_warning(
            &record->cx->reporter,
            "%sthe header has one field more than the first record, since its \"#\" counts as a column",
            voice(record, DOUBT_HEADER, record->text));
}

bool doubt_in_batch(Record *record, const Reader *reader) {
    if (!doubts_apply(record))
        return false;
    size_t count = reader->ends.count;
    if (may_be_wide(record, reader) || count < 2)
        return true;
    const char *last = reader->ends.at[count - 2] + 1;
    return is_labelled_as_total((Text){last, (size_t)(reader->ends.at[count - 1] - last)},
                                record->csv.separator);
}

void doubt_row(Record *record, const Reader *reader) {
    Doubts *doubts = &record->csv.doubts;
    if (doubts->at_first_row)
        check_first_row(record);
    doubts->at_first_row = false;
    if (!doubts_apply(record))
        return;
    if (may_be_wide(record, reader))
        check_width(record);
    doubts->at_total = is_labelled_as_total(record->text, record->csv.separator) && is_last_row(reader) &&
                       !is_left_to_main_thread(record);
}

// Numbers

static void warn_of_prefix(Record *record, const char *place, Text field) {
    report_warning(
        &record->cx->reporter,
        "%sthe field \"%.*s\" is used as a number and reads as %g, since awk takes only its numeric prefix",
        place, TEXT_ARGUMENTS(field), number_parse(field));
}

static void warn_of_comparison(Record *record, const char *place, Text field) {
    report_warning(&record->cx->reporter,
                   "%sthe field \"%.*s\" is compared with a number as text, since it is not a number to awk",
                   place, TEXT_ARGUMENTS(field));
}

// Under --use-lc-numeric, 1,5 may be a plain number.
static bool is_new_dressed_number(const Record *record, int64_t index, Text field) {
    double number = 0;
    return doubts_apply(record) && index > 0 && !is_voiced(record, DOUBT_NUMBER) &&
           csv_is_dressed_number(field) && !number_recognize(field, &number);
}

static bool has_digit(Text text) {
    for (size_t i = 0; i < text.length; i++)
        if (ascii_is_digit(text.bytes[i]))
            return true;
    return false;
}

// What the record is, if it seems to belong to the header, judging by a field that should be a number.
static const char *part_of_header(Record *record, size_t index, Text field) {
    const Names *names = &record->csv.header.names;
    if (index <= names->count && text_equal(field, string_text(names->items[index - 1])))
        return "repeats the header";
    Text row = record_source(record);
    bool units = record->fnr == 1 && !has_digit(row) &&
                 (csv_starts_with_ornament(field) || row.bytes[0] == record->csv.separator);
    return units ? "seems to hold units" : NULL;
}

void doubt_number(Record *record, int64_t index, Text field) {
    if (!doubts_apply(record) || index == 0 || field.length == 0)
        return;
    if (record->csv.doubts.at_total && !is_voiced(record, DOUBT_TOTAL) && number_parse(field) != 0)
        report_warning(
            &record->cx->reporter,
            "%sthe last row is labelled as a total, and its \"%.*s\" is used as a number like any other",
            voice(record, DOUBT_TOTAL, field), TEXT_ARGUMENTS(field));
    if (is_new_dressed_number(record, index, field) ||
        (!is_voiced(record, DOUBT_NUMBER) && csv_is_worded_number(field)))
        warn_of_prefix(record, voice(record, DOUBT_NUMBER, field), field);
    const char *part = is_voiced(record, DOUBT_HEADER) ? NULL : part_of_header(record, (size_t)index, field);
    if (part)
        report_warning(&record->cx->reporter,
                       "%sthis row %s, yet is a record like any other, and its \"%.*s\" is used as a number",
                       voice(record, DOUBT_HEADER, field), part, TEXT_ARGUMENTS(field));
}

void doubt_comparison(Record *record, int64_t index, Text field) {
    if (is_new_dressed_number(record, index, field))
        warn_of_comparison(record, voice(record, DOUBT_NUMBER, field), field);
}

void doubt_copy(Record *record, int64_t index, String *copy) {
    Doubts *doubts = &record->csv.doubts;
    if (!is_new_dressed_number(record, index, string_text(copy)) || is_left_to_main_thread(record))
        return;
    if (doubts->copied_record != record->nr || doubts->copies.count == MOST_COPIES)
        doubts_settle(record);
    doubts->copied_record = record->nr;
    VECTOR_PUSH(doubts->copies, (DressedCopy){string_retain(copy), record->cx->reporter.position});
}

static void release_copies(Record *record) {
    Doubts *doubts = &record->csv.doubts;
    while (doubts->copies.count)
        string_release(&record->cx->heap, doubts->copies.items[--doubts->copies.count].string);
}

void doubts_settle(Record *record) {
    Doubts *doubts = &record->csv.doubts;
    Reporter *reporter = &record->cx->reporter;
    for (size_t i = 0; i < doubts->copies.count && !is_voiced(record, DOUBT_NUMBER); i++) {
        DressedCopy copy = doubts->copies.items[i];
        if (!(copy.string->flags & (STRING_USED_AS_NUMBER | STRING_COMPARED_WITH_NUMBER)))
            continue;
        doubts->voiced |= DOUBT_NUMBER;
        Buffer *place = buffer_clear(&record->csv.header.room[0]);
        buffer_printf(place, "record %lld: ", (long long)doubts->copied_record);
        Position now = reporter->position;
        reporter->position = copy.position;
        (copy.string->flags & STRING_USED_AS_NUMBER ? warn_of_prefix : warn_of_comparison)(
            record, buffer_c_string(place), string_text(copy.string));
        reporter->position = now;
    }
    release_copies(record);
}

void doubts_free(Record *record) {
    release_copies(record);
    free(record->csv.doubts.copies.items);
}
