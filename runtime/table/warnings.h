// Data warnings: signs that a table under --header is probably being misread.
//
// jitawk never guesses at what a cell means: a number is its numeric prefix and every row is a record, as in
// any awk. But where that is plainly not what the file's author meant, it says so, once in a run for each
// kind of DataWarning. Most of these need --csv or --tsv too.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/table/state.h"

static inline bool warnings_apply(const Table *table) {
    return table->cx->settings.header && input_is_delimited(&table->cx->settings);
}

// Whether warnings_check_row has to see the rest of the reader's batch.
bool warnings_need_batch(Table *table, const Reader *reader);

// Takes a row that has just become the record.
void warnings_check_row(Table *table, const Reader *reader);

// An input field is used in arithmetic, and either is not a number or is in a row of totals.
void warnings_check_number(Table *table, int64_t index, Text field);

// An input field that is not a number is compared with one.
void warnings_check_comparison(Table *table, int64_t index, Text field);

// An input field is copied to a string, which may come to be used as a number. Converting a value must have
// no effects, so that only leaves a mark on the string. The mark is looked for when a later record is copied
// from, and by warnings_settle when the program ends.
void warnings_check_copy(Table *table, int64_t index, String *copy);
void warnings_settle(Table *table);

// Gives a worker what the main thread knows, so that it leaves to that thread only the rows that may warn.
void warnings_copy_for_worker(Table *table, const Table *source);

void warnings_free(Table *table);
