// --header: a row at the top of each file names its columns. title.h finds that row.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/table/state.h"

// Notes a constant name of the program, before any input. `use` holds ColumnUse flags.
void header_declare_name(Table *table, Text name, unsigned use);

// Reads the names from a file just opened, and fills HEADER. From then on its empty rows are skipped.
void header_read(Table *table, Reader *reader);

// Gives a worker's table the names that the main thread's has.
void header_copy(Table *table, const Table *source);

void header_free(Table *table);

// Makes these the names of the columns.
void header_set_names(Table *table, const Texts *names);
void header_release_names(Table *table, Names *names);

// The cells of a row, unquoted, until the next call or split().
Texts *header_cells(Table *table, const Splitter *splitter, Text row);

bool header_names_are_alike(Table *table, Text left, Text right);
bool header_cells_include(Table *table, const Texts *cells, Text name);

// How many of the names that the program expects are among the cells; with NULL, how many it expects.
size_t header_count_expected(Table *table, const Texts *cells);

// The column that has the name, or one like it. Not positive if there is none, or more than one.
int64_t header_find(Table *table, Text name);

// These let a row from another file keep that file's names. Call the first when getline has read a row from a
// file or command, and the second when any text is about to become $0.
void header_note_other_row(Table *table, Reader *reader, Text row);
void header_note_new_record(Table *table, Text text);

// Whether any cell of the row is the name of a column.
bool header_shares_a_name(Table *table, Text row);

bool header_fields_are_empty(Table *table, Text row);

// Whether a row has nothing but separators, or, where one byte separates, nothing but spaces.
static inline bool header_row_is_empty(Table *table, Text row) {
    const Splitter *splitter = &table->record->splitter;
    bool by_one_byte =
        input_is_delimited(&table->cx->settings) || splitter->kernel == table->record->scanner->at_byte;
    char separator = (char)(input_is_delimited(&table->cx->settings) ? table->record->csv.separator
                                                                     : splitter->delimiter.byte);
    if (!by_one_byte)
        return header_fields_are_empty(table, row);
    size_t at = 0;
    char filler = (char)(row.length && row.bytes[0] == ' ' ? ' ' : separator);
    while (at < row.length && row.bytes[at] == filler)
        at++;
    return at == row.length;
}

// The field index of a name, matched exactly or else as names_are_alike says. If $0 came from another
// file whose first row holds names, those count. An unknown or ambiguous name is fatal.
int64_t header_column(Table *table, Text name);

COLD int64_t header_resolve_site(Table *table, int64_t site, Text name);

// The same for the program's constant names, which are numbered from 0 and looked up once in each file.
static inline int64_t header_constant_column(Table *table, int64_t site, Text name) {
    const Header *header = &table->header;
    if (LIKELY((size_t)site < header->sites.count && header->sites.items[site]))
        return header->sites.items[site];
    return header_resolve_site(table, site, name);
}
