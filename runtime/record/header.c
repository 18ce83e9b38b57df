#include "runtime/record/header.h"

#include "runtime/array/element.h"
#include "runtime/csv/name.h"
#include "runtime/record/csv.h"
#include "runtime/record/rows.h"
#include "runtime/record/title.h"
#include "runtime/value/convert.h"

#include <stdlib.h>

enum {
    NAMES_LISTED = 100, // in a message; more would bury it
    AMBIGUOUS = -1,     // in place of a column
};

bool header_fields_are_empty(Record *record, Text row) {
    SplitProgress progress = {0};
    for (size_t i = 0;; i++) {
        splitter_continue(record, &record->splitter, row, &progress, &record->pieces, i + 1);
        if (progress.count == i || record->pieces.items[i].length)
            return progress.count == i;
    }
}

Texts *header_cells(Record *record, const Splitter *splitter, Text row) {
    Buffer *copy = buffer_clear(&record->pieces_text);
    buffer_append(copy, row);
    Texts *cells = &record->pieces;
    splitter_split(record, splitter, buffer_text(copy), cells);
    for (size_t i = 0; splitter->kind == SPLIT_CSV && i < cells->count; i++)
        cells->items[i] = csv_unquote(cells->items[i], copy->bytes + (cells->items[i].bytes - copy->bytes));
    return cells;
}

void header_declare_name(Record *record, Text name, unsigned use) {
    Header *header = &record->csv.header;
    for (size_t i = 0; i < header->constants.count; i++) {
        if (text_equal(header->constants.items[i].name, name)) {
            header->constants.items[i].use |= use & COLUMN_ASSIGNED; // its first use says if it is expected
            return;
        }
    }
    VECTOR_PUSH(header->constants, (ConstantName){name, use});
}

void header_release_names(Record *record, Names *names) {
    while (names->count)
        string_release(&record->cx->heap, names->items[--names->count]);
}

static void forget_names(Record *record) {
    Header *header = &record->csv.header;
    header_release_names(record, &header->names);
    if (header->columns)
        array_release(&record->cx->heap, header->columns);
    header->columns = NULL;
    header->sites.count = 0;
}

void header_set_names(Record *record, const Texts *names) {
    Header *header = &record->csv.header;
    forget_names(record);
    header->columns = array_new(&record->cx->heap);
    Value *elements =
        array_refill(&record->cx->heap, special_array(record->cx, SPECIAL_HEADER), names->count);
    for (size_t i = 0; i < names->count; i++) {
        elements[i] = value_from_input(record->cx, names->items[i]);
        VECTOR_PUSH(header->names, string_from_text(&record->cx->heap, names->items[i]));
        Value *column = element_text(record->cx, header->columns, names->items[i]);
        *column = value_of_number(value_is_unset(*column) ? (double)(i + 1) : (double)AMBIGUOUS);
    }
}

static void add_new_columns(Record *record, Texts *cells) {
    const Header *header = &record->csv.header;
    for (size_t i = 0; i < header->constants.count; i++) {
        const ConstantName *constant = &header->constants.items[i];
        if ((constant->use & COLUMN_ASSIGNED) && !header_cells_include(record, cells, constant->name))
            VECTOR_PUSH(*cells, constant->name);
    }
}

// A file with no rows leaves the names as they were, since $0 stays too.
void header_read(Record *record, Reader *reader) {
    Header *header = &record->csv.header;
    reader->has_header = true;
    header->reader = reader;
    buffer_clear(&header->above);
    buffer_clear(&header->row);
    Text row;
    ReadResult result = title_skip(record, reader) ? reader_next_slowly(record, reader, &row) : READ_FAILED;
    if (result == READ_FAILED)
        reader_fail(record, reader);
    if (result == READ_END)
        return;
    buffer_append(&header->row, row);
    Splitter splitter =
        record->cx->settings.csv ? splitter_for_csv(record, record->csv.separator) : record->splitter;
    Texts *cells = header_cells(record, &splitter, row);
    header->width = cells->count;
    if (record->cx->settings.keep_header)
        add_new_columns(record, cells);
    header_set_names(record, cells);
    record->csv.doubts.at_first_row = true;
}

void header_copy(Record *record, const Record *source) {
    const Header *header = &source->csv.header;
    if (!header->columns)
        return;
    Texts names = {0};
    for (size_t i = 0; i < header->names.count; i++)
        VECTOR_PUSH(names, string_text(header->names.items[i]));
    header_set_names(record, &names);
    record->csv.header.width = header->width;
    free(names.items);
}

void header_free(Record *record) {
    Header *header = &record->csv.header;
    forget_names(record);
    free((void *)header->names.items);
    free(header->constants.items);
    free(header->sites.items);
    buffer_free(&header->above);
    buffer_free(&header->row);
    buffer_free(&header->room[0]);
    buffer_free(&header->room[1]);
    OtherRows *other = &header->other;
    buffer_free(&other->last);
    buffer_free(&other->last_layout);
    buffer_free(&other->layout);
    buffer_free(&other->displaced);
}

bool header_names_are_alike(Record *record, Text left, Text right) {
    return csv_names_are_alike(record->cx, record->csv.header.room, left, right);
}

bool header_cells_include(Record *record, const Texts *cells, Text name) {
    for (size_t i = 0; i < cells->count; i++)
        if (header_names_are_alike(record, cells->items[i], name))
            return true;
    return false;
}

size_t header_count_expected(Record *record, const Texts *cells) {
    const Header *header = &record->csv.header;
    size_t count = 0;
    for (size_t i = 0; i < header->constants.count; i++) {
        const ConstantName *constant = &header->constants.items[i];
        count += (constant->use & COLUMN_EXPECTED) &&
                 (!cells || header_cells_include(record, cells, constant->name));
    }
    return count;
}

// A column, 0 or AMBIGUOUS.
static int64_t find_alike(Record *record, Text name) {
    const Header *header = &record->csv.header;
    int64_t column = 0;
    for (size_t i = 0; i < header->names.count; i++)
        if (header_names_are_alike(record, string_text(header->names.items[i]), name))
            column = column ? AMBIGUOUS : (int64_t)i + 1;
    return column;
}

static bool cells_include(Record *record, Splitter splitter, Text row, Text name) {
    return header_cells_include(record, header_cells(record, &splitter, row), name);
}

// A title says nothing about the separator, so each usual one is tried.
static bool row_includes(Record *record, Text row, Text name) {
    for (const char *separator = CSV_USUAL_SEPARATORS; record->cx->settings.csv && *separator; separator++)
        if (cells_include(record, splitter_for_csv(record, *separator), row, name))
            return true;
    return cells_include(record, record->splitter, row, name);
}

bool header_shares_a_name(Record *record, Text row) {
    const Header *header = &record->csv.header;
    for (size_t i = 0; i < header->names.count; i++) {
        Text name = string_text(header->names.items[i]);
        if (!csv_name_is_blank(name) && row_includes(record, row, name))
            return true;
    }
    return false;
}

// For a name that title_skip could not go by: looks for it in the current record and in the lines that have
// been read ahead.
static bool find_real_header(Record *record, Text name, Text *row) {
    *row = record_source(record);
    const Reader *reader = record->csv.header.reader;
    Text rest = reader ? reader_unread(reader) : string_text(record->cx->heap.empty);
    for (int rows = 0; !row_includes(record, *row, name); rows++) {
        if (rows == TITLE_ROWS || rest.length == 0)
            return false;
        size_t end = 0;
        while (end < rest.length && rest.bytes[end] != '\n' && rest.bytes[end] != '\r')
            end++;
        *row = text_slice(rest, 0, end);
        while (end < rest.length && (rest.bytes[end] == '\n' || rest.bytes[end] == '\r'))
            end++;
        rest = text_slice(rest, end, rest.length);
    }
    return true;
}

COLD _Noreturn static void fail_for_name(Record *record, Text name, bool ambiguous) {
    const Header *header = &record->csv.header;
    Buffer *message = &(Buffer){0};
    buffer_printf(message, "%s column is named \"%.*s\"; the columns are ",
                  ambiguous ? "more than one" : "no", TEXT_ARGUMENTS(name));
    for (size_t i = 0; i < header->names.count && i < NAMES_LISTED; i++)
        buffer_printf(message, "%s\"%.*s\"", i ? ", " : "",
                      TEXT_ARGUMENTS(string_text(header->names.items[i])));
    if (header->names.count > NAMES_LISTED)
        buffer_printf(message, " and %zu more", header->names.count - NAMES_LISTED);
    Text row;
    if (!ambiguous && find_real_header(record, name, &row))
        buffer_printf(message,
                      "; the first row may be a title, since a later row looks like the real header: %.*s",
                      TEXT_ARGUMENTS(row));
    report_fatal(&record->cx->reporter, "%s", buffer_c_string(message));
}

// Rows from other files

void header_note_other_row(Record *record, Reader *reader, Text row) {
    OtherRows *other = &record->csv.header.other;
    other->was_read = !reader->has_header; // standard input may be the main input too
    if (!reader->first_row.length)
        buffer_append(&reader->first_row, row);
    buffer_append(buffer_clear(&other->last), row);
    buffer_append(buffer_clear(&other->last_layout), buffer_text(&reader->first_row));
}

// Such a row is copied to the record's storage, whereas one of the main input stays in its reader's block.
static bool record_is_other_row(Record *record) {
    OtherRows *other = &record->csv.header.other;
    other->in_record &= text_lies_in(record_source(record), buffer_text(&record->storage));
    return other->in_record;
}

// Any other text, such as sub() makes, is taken to have the columns of the one that it replaces.
void header_note_new_record(Record *record, Text text) {
    OtherRows *other = &record->csv.header.other;
    bool was_other = record_is_other_row(record);
    if (other->was_read && text_equal(text, buffer_text(&other->last))) {
        if (!was_other)
            buffer_append(buffer_clear(&other->displaced), record->text);
        buffer_append(buffer_clear(&other->layout), buffer_text(&other->last_layout));
        other->in_record = true;
        record->csv.header.sites.count = 0;
    } else if (was_other && text_equal(text, buffer_text(&other->displaced))) {
        other->in_record = false;
    }
}

// 0 if the other file seems to have no header, in which case the main one's serves.
static int64_t find_in_other_file(Record *record, Text name) {
    Text layout = buffer_text(&record->csv.header.other.layout);
    const Texts *cells = header_cells(record, &record->splitter, layout);
    int64_t exact = 0;
    int64_t alike = 0;
    for (size_t i = 0; i < cells->count; i++) {
        if (text_equal(cells->items[i], name))
            exact = exact ? AMBIGUOUS : (int64_t)i + 1;
        if (header_names_are_alike(record, cells->items[i], name))
            alike = alike ? AMBIGUOUS : (int64_t)i + 1;
    }
    int64_t column = exact ? exact : alike;
    if (column == AMBIGUOUS || (!column && header_shares_a_name(record, layout)))
        report_fatal(
            &record->cx->reporter,
            "%s column is named \"%.*s\" in the file that getline read this row from, which begins: %.*s",
            column ? "more than one" : "no", TEXT_ARGUMENTS(name), TEXT_ARGUMENTS(layout));
    return column;
}

// Looking up

int64_t header_find(Record *record, Text name) {
    Value *known = element_text(record->cx, record->csv.header.columns, name);
    if (value_is_unset(*known))
        *known = value_of_number((double)find_alike(record, name));
    return (int64_t)value_as_number(*known);
}

int64_t header_column(Record *record, Text name) {
    int64_t elsewhere = record_is_other_row(record) ? find_in_other_file(record, name) : 0;
    if (elsewhere)
        return elsewhere;
    if (!record->csv.header.columns)
        report_fatal(&record->cx->reporter, "cannot find the column \"%.*s\": no header row has been read",
                     TEXT_ARGUMENTS(name));
    int64_t column = header_find(record, name);
    if (column <= 0)
        fail_for_name(record, name, column == AMBIGUOUS);
    return column;
}

int64_t header_resolve_site(Record *record, int64_t site, Text name) {
    Header *header = &record->csv.header;
    if (record_is_other_row(record))
        return header_column(record, name);
    while (header->sites.count <= (size_t)site)
        VECTOR_PUSH(header->sites, 0);
    return header->sites.items[site] = header_column(record, name);
}
