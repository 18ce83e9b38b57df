// Warnings that a table under --header is probably being misread.
//
// jitawk never guesses at what a cell means: a number is its numeric prefix and every row is a record, as in
// any awk. But where that is plainly not what the file's author meant, it says so, once in a run for each
// kind of Doubt. Most of these need --csv too.
#pragma once

#include "runtime/record/reader.h"

static inline bool doubts_apply(const Record *record) {
    return record->cx->settings.header && record->cx->settings.csv;
}

// Whether doubt_row has to see the rest of the reader's batch.
bool doubt_in_batch(Record *record, const Reader *reader);

// Takes a row that has just become the record.
void doubt_row(Record *record, const Reader *reader);

// An input field is used in arithmetic, and either is not a number or is in a row of totals.
void doubt_number(Record *record, int64_t index, Text field);

// An input field that is not a number is compared with one.
void doubt_comparison(Record *record, int64_t index, Text field);

// An input field is copied to a string, which may come to be used as a number. Converting a value must have
// no effects, so that only leaves a mark on the string. The mark is looked for when a later record is copied
// from, and by doubts_settle when the program ends.
void doubt_copy(Record *record, int64_t index, String *copy);
void doubts_settle(Record *record);

void doubts_free(Record *record);
