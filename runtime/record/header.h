// --header: a row at the top of each file names its columns. title.h finds that row.
#pragma once

#include "runtime/record/state.h"

// Notes a constant name of the program, before any input. `use` holds ColumnUse flags.
void header_declare_name(Record *record, Text name, unsigned use);

// Reads the names from a file just opened, and fills HEADER. From then on its empty rows are skipped.
void header_read(Record *record, Reader *reader);

// Gives a worker's record the names that the main thread's has.
void header_copy(Record *record, const Record *source);

void header_free(Record *record);

// Makes these the names of the columns.
void header_set_names(Record *record, const Texts *names);
void header_release_names(Record *record, Names *names);

// The cells of a row, unquoted, until the next call or split().
Texts *header_cells(Record *record, const Splitter *splitter, Text row);

bool header_names_are_alike(Record *record, Text left, Text right);
bool header_cells_include(Record *record, const Texts *cells, Text name);

// How many of the names that the program expects are among the cells; with NULL, how many it expects.
size_t header_count_expected(Record *record, const Texts *cells);

// The column that has the name, or one like it. Not positive if there is none, or more than one.
int64_t header_find(Record *record, Text name);

// These let a row from another file keep that file's names. Call the first when getline has read a row from a
// file or command, and the second when any text is about to become $0.
void header_note_other_row(Record *record, Reader *reader, Text row);
void header_note_new_record(Record *record, Text text);

// Whether any cell of the row is the name of a column.
bool header_shares_a_name(Record *record, Text row);

bool header_fields_are_empty(Record *record, Text row);

// Whether a row has nothing but separators, or, where one byte separates, nothing but spaces.
static inline bool header_row_is_empty(Record *record, Text row) {
    const Splitter *splitter = &record->splitter;
    bool by_one_byte = record->cx->settings.csv || splitter->kernel == record->scanner->at_byte;
    char separator = (char)(record->cx->settings.csv ? record->csv.separator : splitter->delimiter.byte);
    if (!by_one_byte)
        return header_fields_are_empty(record, row);
    size_t at = 0;
    char filler = (char)(row.length && row.bytes[0] == ' ' ? ' ' : separator);
    while (at < row.length && row.bytes[at] == filler)
        at++;
    return at == row.length;
}

// The field index of a name, matched exactly or else as csv_names_are_alike says. If $0 came from another
// file whose first row holds names, those count. An unknown or ambiguous name is fatal.
int64_t header_column(Record *record, Text name);

COLD int64_t header_resolve_site(Record *record, int64_t site, Text name);

// The same for the program's constant names, which are numbered from 0 and looked up once in each file.
static inline int64_t header_constant_column(Record *record, int64_t site, Text name) {
    const Header *header = &record->csv.header;
    if (LIKELY((size_t)site < header->sites.count && header->sites.items[site]))
        return header->sites.items[site];
    return header_resolve_site(record, site, name);
}
