// What printf and the conversion of numbers keep between calls: CONVFMT and OFMT, already parsed, and how the
// locale writes numbers.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/locale.h"
#include "runtime/format/spec.h"
#include "runtime/value/context.h"

// A format that was known only at run time. The pieces are views of the text.
typedef struct ParsedFormat {
    Buffer text;
    VECTOR(FormatPiece) pieces;
} ParsedFormat;

enum { PARSED_FORMATS = 8 };

struct Formats {
    Context *cx;
    FormatSpec convfmt, ofmt; // the variable's one floating-point conversion; all zeroes for anything else
    bool uses_local_point;    // every fraction has the locale's decimal point, and that is not a full stop
    NumericLocale locale;     // all zeroes until it is needed
    Buffer plain;             // a number before it gets the locale's marks
    ParsedFormat parsed[PARSED_FORMATS]; // replaced in turn
    size_t parsings;
};
