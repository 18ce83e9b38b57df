// The fields of CSV (RFC 4180): their separator, and their quoting both ways.
//
// As in spreadsheets, a quote opens only at the start of a field; elsewhere in a bare field, or after the
// closing quote, every byte stands for itself.
#pragma once

#include "runtime/value/context.h"

static inline bool csv_can_separate(char byte) {
    return byte != '"' && byte != '\n' && byte != '\r';
}

// The contents of a field, quoted or not. They are a view of the field if that is possible, and otherwise are
// written at `room`, which has the field's length and may be the field itself.
Text csv_unquote(Text field, char *room);

// Quotes what has been appended since `mark`, if it needs that. `alone` says that it is the only value of its
// row, where an empty one must be written "".
void csv_quote_tail(Context *cx, Buffer *buffer, size_t mark, bool alone);
