#include "runtime/table/header.h"

#include "runtime/array/element.h"
#include "runtime/record/csv.h"
#include "runtime/record/rows.h"
#include "runtime/table/name.h"
#include "runtime/table/title.h"
#include "runtime/value/convert.h"

#include <stdlib.h>

enum {
    NAMES_LISTED = 100, // in a message; more would bury it
    AMBIGUOUS = -1,     // in place of a column
};

bool header_fields_are_empty(Table *table, Text row) {
    SplitProgress progress = {0};
    for (size_t i = 0;; i++) {
        splitter_continue(table->record, &table->record->splitter, row, &progress, &table->record->pieces,
                          i + 1);
        if (progress.count == i || table->record->pieces.items[i].length)
            return progress.count == i;
    }
}

Texts *header_cells(Table *table, const Splitter *splitter, Text row) {
    Buffer *copy = buffer_clear(&table->record->pieces_text);
    buffer_append(copy, row);
    Texts *cells = &table->record->pieces;
    splitter_split(table->record, splitter, buffer_text(copy), cells);
    for (size_t i = 0; splitter->kind == SPLIT_CSV && i < cells->count; i++)
        cells->items[i] = csv_unquote(cells->items[i], copy->bytes + (cells->items[i].bytes - copy->bytes));
    return cells;
}

void header_declare_name(Table *table, Text name, unsigned use) {
    Header *header = &table->header;
    for (size_t i = 0; i < header->constants.count; i++) {
        if (text_equal(header->constants.items[i].name, name)) {
            header->constants.items[i].use |= use & COLUMN_ASSIGNED; // its first use says if it is expected
            return;
        }
    }
    VECTOR_PUSH(header->constants, (ConstantName){name, use});
}

void header_release_names(Table *table, Names *names) {
    while (names->count)
        string_release(&table->cx->heap, names->items[--names->count]);
}

static void forget_names(Table *table) {
    Header *header = &table->header;
    header_release_names(table, &header->names);
    if (header->columns)
        array_release(&table->cx->heap, header->columns);
    header->columns = NULL;
    header->sites.count = 0;
}

void header_set_names(Table *table, const Texts *names) {
    Header *header = &table->header;
    forget_names(table);
    header->columns = array_new(&table->cx->heap);
    Value *elements = array_refill(&table->cx->heap, special_array(table->cx, SPECIAL_HEADER), names->count);
    for (size_t i = 0; i < names->count; i++) {
        elements[i] = value_from_input(table->cx, names->items[i]);
        VECTOR_PUSH(header->names, string_from_text(&table->cx->heap, names->items[i]));
        Value *column = element_text(table->cx, header->columns, names->items[i]).value;
        *column = value_of_number(value_is_unset(*column) ? (double)(i + 1) : (double)AMBIGUOUS);
    }
}

static void add_new_columns(Table *table, Texts *cells) {
    const Header *header = &table->header;
    for (size_t i = 0; i < header->constants.count; i++) {
        const ConstantName *constant = &header->constants.items[i];
        if ((constant->use & COLUMN_ASSIGNED) && !header_cells_include(table, cells, constant->name))
            VECTOR_PUSH(*cells, constant->name);
    }
}

// Whether a row has tabs, and also a name with a blank inside it, which the default FS would cut in two.
static bool seems_tab_separated(Text row) {
    bool has_blank = false;
    for (size_t i = 1, last = 0; i < row.length; i++) {
        if (row.bytes[i] == ' ')
            continue;
        has_blank |= i > last + 1 && !strchr(" \t#", row.bytes[last]) && !strchr("\t\r", row.bytes[i]);
        last = i;
    }
    return has_blank && memchr(row.bytes, '\t', row.length);
}

static void warn_of_tabs(Table *table, Text row) {
    if (table->record->splitter.kind != SPLIT_BLANKS || table->cx->settings.fs_given ||
        (table->warnings.given & WARNING_TABS) || !seems_tab_separated(row))
        return;
    table->warnings.given |= WARNING_TABS;
    report_warning(
        &table->cx->reporter,
        "%s: the header has tabs and names with blanks in them, yet fields are split at both; add --tsv",
        table->reader->name);
}

// A file with no rows leaves the names as they were, since $0 stays too.
void header_read(Table *table, Reader *reader) {
    Header *header = &table->header;
    buffer_clear(&header->above);
    buffer_clear(&header->row);
    Text row;
    ReadResult result =
        title_skip(table, reader) ? reader_next_slowly(table->record, reader, &row) : READ_FAILED;
    if (result == READ_FAILED)
        reader_fail(table->record, reader);
    if (result == READ_END)
        return;
    buffer_append(&header->row, row);
    warn_of_tabs(table, row);
    Splitter splitter = csv_row_splitter(table->record, table->record->csv.separator);
    Texts *cells = header_cells(table, &splitter, row);
    header->width = cells->count;
    if (table->cx->settings.keep_header)
        add_new_columns(table, cells);
    header_set_names(table, cells);
    table->warnings.at_first_row = true;
}

void header_copy(Table *table, const Table *source) {
    const Header *header = &source->header;
    if (!header->columns)
        return;
    Texts names = {0};
    for (size_t i = 0; i < header->names.count; i++)
        VECTOR_PUSH(names, string_text(header->names.items[i]));
    header_set_names(table, &names);
    table->header.width = header->width;
    free(names.items);
}

void header_free(Table *table) {
    Header *header = &table->header;
    forget_names(table);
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

bool header_names_are_alike(Table *table, Text left, Text right) {
    return names_are_alike(table->cx, table->header.room, left, right);
}

// The header of a VCF file, and of many others, starts with a # that is no part of its first name.
static bool is_marked_name(Table *table, Text first_cell, Text name) {
    return text_starts_with(first_cell, "#") && !name_is_blank(name) &&
           header_names_are_alike(table, text_slice(first_cell, 1, first_cell.length), name);
}

bool header_cells_include(Table *table, const Texts *cells, Text name) {
    for (size_t i = 0; i < cells->count; i++)
        if (header_names_are_alike(table, cells->items[i], name))
            return true;
    return cells->count && is_marked_name(table, cells->items[0], name);
}

size_t header_count_expected(Table *table, const Texts *cells) {
    const Header *header = &table->header;
    size_t count = 0;
    for (size_t i = 0; i < header->constants.count; i++) {
        const ConstantName *constant = &header->constants.items[i];
        count += (constant->use & COLUMN_EXPECTED) &&
                 (!cells || header_cells_include(table, cells, constant->name));
    }
    return count;
}

// A column, 0 or AMBIGUOUS.
static int64_t find_alike(Table *table, Text name) {
    const Header *header = &table->header;
    int64_t column = 0;
    for (size_t i = 0; i < header->names.count; i++)
        if (header_names_are_alike(table, string_text(header->names.items[i]), name))
            column = column ? AMBIGUOUS : (int64_t)i + 1;
    return column || !header->names.count ? column
                                          : is_marked_name(table, string_text(header->names.items[0]), name);
}

static bool cells_include(Table *table, Splitter splitter, Text row, Text name) {
    return header_cells_include(table, header_cells(table, &splitter, row), name);
}

// A title says nothing about the separator, so each usual one is tried.
static bool row_includes(Table *table, Text row, Text name) {
    for (const char *separator = CSV_USUAL_SEPARATORS; table->cx->settings.csv && *separator; separator++)
        if (cells_include(table, splitter_for_csv(table->record, *separator), row, name))
            return true;
    return cells_include(table, table->record->splitter, row, name);
}

bool header_shares_a_name(Table *table, Text row) {
    const Header *header = &table->header;
    for (size_t i = 0; i < header->names.count; i++) {
        Text name = string_text(header->names.items[i]);
        if (!name_is_blank(name) && row_includes(table, row, name))
            return true;
    }
    return false;
}

// For a name that title_skip could not go by: looks for it in the current record and in the lines that have
// been read ahead.
static bool find_real_header(Table *table, Text name, Text *row) {
    *row = record_source(table->record);
    const Reader *reader = table->reader;
    Text rest = reader ? reader_unread(reader) : string_text(table->cx->heap.empty);
    for (int rows = 0; !row_includes(table, *row, name); rows++) {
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

COLD _Noreturn static void fail_for_name(Table *table, Text name, bool ambiguous) {
    const Header *header = &table->header;
    Buffer *message = &(Buffer){0};
    buffer_printf(message, "%s column is named \"%.*s\"; the columns are ",
                  ambiguous ? "more than one" : "no", TEXT_ARGUMENTS(name));
    for (size_t i = 0; i < header->names.count && i < NAMES_LISTED; i++)
        buffer_printf(message, "%s\"%.*s\"", i ? ", " : "",
                      TEXT_ARGUMENTS(string_text(header->names.items[i])));
    if (header->names.count > NAMES_LISTED)
        buffer_printf(message, " and %zu more", header->names.count - NAMES_LISTED);
    Text row;
    if (!ambiguous && find_real_header(table, name, &row))
        buffer_printf(message,
                      "; the first row may be a title, since a later row looks like the real header: %.*s",
                      TEXT_ARGUMENTS(row));
    if (table->cx->settings.tsv && header->row.length &&
        (header->row.bytes[0] == '"' ||
         (header->width == 1 && strpbrk(buffer_c_string(&table->header.row), ",;"))))
        table->cx->reporter.hint =
            "the file seems to have quotes or another separator, which --csv recognises";
    report_fatal(&table->cx->reporter, "%s", buffer_c_string(message));
}

// Rows from other files

void header_note_other_row(Table *table, Reader *reader, Text row) {
    OtherRows *other = &table->header.other;
    other->was_read = !reader->is_table; // standard input may be the main input too
    if (!reader->first_row.length)
        buffer_append(&reader->first_row, row);
    buffer_append(buffer_clear(&other->last), row);
    buffer_append(buffer_clear(&other->last_layout), buffer_text(&reader->first_row));
}

// Such a row is copied, whereas one of the main input stays in its reader's block.
static bool record_is_other_row(Table *table) {
    OtherRows *other = &table->header.other;
    other->in_record &= record_is_copy(table->record);
    return other->in_record;
}

// Any other text, such as sub() makes, is taken to have the columns of the one that it replaces.
void header_note_new_record(Table *table, Text text) {
    OtherRows *other = &table->header.other;
    bool was_other = record_is_other_row(table);
    if (other->was_read && text_equal(text, buffer_text(&other->last))) {
        if (!was_other)
            buffer_append(buffer_clear(&other->displaced), table->record->text);
        buffer_append(buffer_clear(&other->layout), buffer_text(&other->last_layout));
        other->in_record = true;
        table->header.sites.count = 0;
    } else if (was_other && text_equal(text, buffer_text(&other->displaced))) {
        other->in_record = false;
    }
}

// 0 if the other file seems to have no header, in which case the main one's serves.
static int64_t find_in_other_file(Table *table, Text name) {
    Text layout = buffer_text(&table->header.other.layout);
    const Texts *cells = header_cells(table, &table->record->splitter, layout);
    int64_t exact = 0;
    int64_t alike = 0;
    for (size_t i = 0; i < cells->count; i++) {
        if (text_equal(cells->items[i], name))
            exact = exact ? AMBIGUOUS : (int64_t)i + 1;
        if (header_names_are_alike(table, cells->items[i], name))
            alike = alike ? AMBIGUOUS : (int64_t)i + 1;
    }
    int64_t column = exact ? exact : alike;
    if (!column)
        column = cells->count && is_marked_name(table, cells->items[0], name);
    if (column == AMBIGUOUS || (!column && header_shares_a_name(table, layout)))
        report_fatal(
            &table->cx->reporter,
            "%s column is named \"%.*s\" in the file that getline read this row from, which begins: %.*s",
            column ? "more than one" : "no", TEXT_ARGUMENTS(name), TEXT_ARGUMENTS(layout));
    return column;
}

// Looking up

int64_t header_find(Table *table, Text name) {
    Value *known = element_text(table->cx, table->header.columns, name).value;
    if (value_is_unset(*known))
        *known = value_of_number((double)find_alike(table, name));
    return (int64_t)value_as_number(*known);
}

int64_t header_column(Table *table, Text name) {
    int64_t elsewhere = record_is_other_row(table) ? find_in_other_file(table, name) : 0;
    if (elsewhere)
        return elsewhere;
    if (!table->header.columns)
        report_fatal(&table->cx->reporter, "cannot find the column \"%.*s\": no header row has been read",
                     TEXT_ARGUMENTS(name));
    int64_t column = header_find(table, name);
    if (column <= 0)
        fail_for_name(table, name, column == AMBIGUOUS);
    return column;
}

int64_t header_resolve_site(Table *table, int64_t site, Text name) {
    Header *header = &table->header;
    if (record_is_other_row(table))
        return header_column(table, name);
    while (header->sites.count <= (size_t)site)
        VECTOR_PUSH(header->sites, 0);
    return header->sites.items[site] = header_column(table, name);
}
