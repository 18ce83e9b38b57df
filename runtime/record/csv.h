// How --csv and --tsv change the current record: which byte separates its fields, and the removal of their
// quotes.
#pragma once

#include "runtime/csv/quote.h"
#include "runtime/record/state.h"

// What -F chose, or else a comma or a tab.
char csv_default_separator(const Record *record);

// How a row with that separator is cut. Without --csv or --tsv, FS decides.
Splitter csv_row_splitter(Record *record, char separator);

// Sets the separator for split() and for the next record. A change makes each reader drop what it had worked
// out ahead, and set its own separator again.
static inline void csv_use_separator(Record *record, char separator) {
    record->rule.edition += separator != record->csv.separator;
    record->csv.separator = separator;
}

// Only -F changes how such input is cut. This checks it, and warns of other attempts.
void csv_special_changed(Record *record, Special special);

// Replaces a field of the unedited record with its contents, unless that has been done.
void csv_unquote_in_record(Record *record, Text *field);
