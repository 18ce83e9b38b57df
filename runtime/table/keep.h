// --keep-header: making the output a table with one header, and rows that fit it.
//
// The header is that of the file being read at the first print, with the columns that the program adds. The
// rows of a later file are put in its order. Under -i inplace each file is a table of its own.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/table/state.h"

// Follows header_read. `in_place` says that the output is this file's new contents.
void keep_begin_file(Table *table, bool in_place);

// For a row just read, while Kept.reshapes: gives it the added columns, and the header's order.
void keep_reshape_row(Table *table, const Reader *reader);

// While Kept.due: appends the header as `print` would write such a row. If one has been written, the rows of
// this file do not fit it, which is fatal.
void keep_write(Table *table, Buffer *output, Text file);

void keep_free(Table *table);
