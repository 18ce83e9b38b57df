// Finding the header of a table that has a title, comments or a row of groups above it.
//
// The program's constant names say which row it is. If the first row has them all, nothing more is read.
// Otherwise the header is the first of the next few rows that has them all; and failing that, for a program
// whose files have different columns, the row with most of them, if the first row has none.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/table/state.h"

#define MARKDOWN_FENCE "```"

enum { TITLE_ROWS = 20 }; // how far down the header is looked for, not counting empty rows

// Takes a file just opened. Moves the rows above its header to Header.above, and settles the separator.
// False if a read failed.
bool title_skip(Table *table, Reader *reader);
