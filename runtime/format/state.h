// What formatting remembers between calls.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/format/spec.h"
#include "runtime/value/context.h"

// How the locale groups digits, for the ' flag. Both are C strings, as in struct lconv.
typedef struct Grouping {
    bool loaded;
    char separator[8];
    char sizes[8];
} Grouping;

struct Formats {
    Context *cx;
    FormatSpec convfmt, ofmt; // the variable's one floating-point conversion; all zeroes for anything else
    Buffer ungrouped;         // a number before its digits are grouped
    Grouping grouping;
};
