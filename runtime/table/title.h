// Finding the header of a table that has a title, comments or a row of groups above it.
//
// As a rule it is the first row below any comments, or the last comment if that has the shape of the rows. If
// that lacks some of the program's constant names, the header is the first of the next few rows that has them
// all; and failing that, for a program whose files have different columns, the row with most of them, if the
// usual row has none.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/table/state.h"

#define MARKDOWN_FENCE "```"

enum { TITLE_ROWS = 20 }; // how far down the header is looked for, not counting empty rows and comments

// Takes a file just opened. Moves the rows above its header to Header.above, and settles the separator.
// False if a read failed.
bool title_skip(Table *table, Reader *reader);
