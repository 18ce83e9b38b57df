// The quoting of CSV fields (RFC 4180), both ways.
#pragma once

#include "runtime/runtime.h"

// The contents of a field that starts with a quote. They are a view of the field if that is possible, and
// otherwise are written at `room`, which has the field's length and may be the field itself.
Text csv_unquote(Text field, char *room);

// Quotes what has been appended since `mark`, if it needs that. `alone` says that it is the only value of its
// row, where an empty one must be written "".
void csv_quote_tail(Runtime *rt, Buffer *buffer, size_t mark, bool alone);

// Whether the text is a number dressed for people, such as 1,5 or $12, of which awk would read only a part.
bool csv_is_dressed_number(Text text);
