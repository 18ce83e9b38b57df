// printf, CONVFMT and OFMT. Each function appends to a Buffer, and leaves cx->scratch alone unless
// it is that buffer. Text arguments are padded and lie outside the buffer.
#pragma once

#include "runtime/format/state.h"

void formats_start(Formats *formats, Context *cx);
void formats_free(Formats *formats);

// To be called after CONVFMT or OFMT is set.
void formats_changed(Formats *formats, Special format);

// Any conversion but %s.
void format_number(Formats *formats, Buffer *buffer, FormatSpec spec, double number);

// %s or %c.
void format_text(Formats *formats, Buffer *buffer, FormatSpec spec, Text text);

// Any conversion.
void format_value(Formats *formats, Buffer *buffer, FormatSpec spec, Value value);

// A number by CONVFMT or OFMT, whichever `format` is.
void format_by_variable(Formats *formats, Buffer *buffer, Value number, Special format);

// A whole format, whose arguments are the last `count` of cx->arguments. It releases and pops them.
void format_pushed(Formats *formats, Buffer *buffer, Text format, size_t count);

// Takes what the buffer holds from `start` on as a format with no arguments, and replaces it with the result.
void format_tail(Formats *formats, Buffer *buffer, size_t start);
