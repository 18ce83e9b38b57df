// The fields of CSV (RFC 4180): their separator, and their quoting both ways.
//
// As in spreadsheets, a quote opens only at the start of a field; elsewhere in a bare field, or after the
// closing quote, every byte stands for itself.
#pragma once

#include "runtime/runtime.h"

static inline bool csv_can_separate(char byte) {
    return byte != '"' && byte != '\n' && byte != '\r';
}

// What -F chose, or a comma.
char csv_default_separator(const Runtime *rt);

// Sets the separator for split() and for the next record. Readers with another must then say so again.
static inline void csv_use_separator(Runtime *rt, char separator) {
    rt->record.rule.edition += separator != rt->record.csv.separator;
    rt->record.csv.separator = separator;
}

// Under --csv only -F changes how input is cut. This checks it, and warns of other attempts.
void csv_special_changed(Runtime *rt, Special special);

// The contents of a field, quoted or not. They are a view of the field if that is possible, and otherwise are
// written at `room`, which has the field's length and may be the field itself.
Text csv_unquote(Text field, char *room);

// Replaces a field of the unedited record with its contents, unless that has been done.
void csv_unquote_in_record(Runtime *rt, Text *field);

// Quotes what has been appended since `mark`, if it needs that. `alone` says that it is the only value of its
// row, where an empty one must be written "".
void csv_quote_tail(Runtime *rt, Buffer *buffer, size_t mark, bool alone);

// Takes a field that is being used as a number and is not one. Warns, once in a run, if it is a number
// dressed for people, such as 1,5 or $12.
void csv_check_number(Runtime *rt, Text field);
