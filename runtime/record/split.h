// split() and patsplit(). Each replaces the contents of its arrays and returns the number of fields.
// The text may be an element of either array; `separators` may be NULL.
#pragma once

#include "runtime/record/state.h"

// By FS, or as CSV under --csv.
int64_t split_default(Record *record, Text text, Array *array);

int64_t split_regex(Record *record, Text text, Array *array, Regex *regex, Array *separators);

// By a string with FS's rules, or a typed regex.
int64_t split_value(Record *record, Text text, Array *array, Value separator, Array *separators);

// A NULL pattern means FPAT.
int64_t patsplit(Record *record, Text text, Array *array, Regex *pattern, Array *separators);
