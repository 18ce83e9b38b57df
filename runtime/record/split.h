// split() and patsplit(). Each replaces the contents of its arrays and returns the number of fields.
// `separators` may be NULL. The text may lie in an element only for the functions that take them.
#pragma once

#include "runtime/record/state.h"

// What the program can never look at, and so need not be made: bit n is element n, and the last bit is all
// the elements from there on. An element that is ignored may be missing or hold anything.
typedef uint64_t PieceSet;
enum { PIECE_COUNT = 1, LAST_PIECE = 63 }; // bit 0 stands for the result

// By FS, or as CSV under --csv.
int64_t split_default(Record *record, Text text, Array *array, PieceSet ignored);

int64_t split_regex(Record *record, Text text, Array *array, Regex *regex, PieceSet ignored);

// By a string with FS's rules, or a typed regex.
int64_t split_value(Record *record, Text text, Array *array, Value separator, PieceSet ignored);
int64_t split_with_gaps(Record *record, Text text, Array *array, Value separator, Array *separators);

// A NULL pattern means FPAT.
int64_t patsplit(Record *record, Text text, Array *array, Regex *pattern, Array *separators);
