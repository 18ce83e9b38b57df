// printf, CONVFMT and OFMT. Each function appends to a Buffer, and leaves rt->scratch alone unless
// it is that buffer. Text arguments are padded and lie outside the buffer.
#pragma once

#include "runtime/runtime.h"

void formats_start(Runtime *rt);
void formats_free(Runtime *rt);

// To be called after CONVFMT or OFMT is set.
void formats_changed(Runtime *rt, Special format);

// A whole number has all its digits, and infinity and NaN a sign. Any other follows `format`, which is
// SPECIAL_CONVFMT or SPECIAL_OFMT.
void number_append(Runtime *rt, Buffer *buffer, double number, Special format);

// Any conversion but %s.
void format_number(Runtime *rt, Buffer *buffer, FormatSpec spec, double number);

// %s or %c.
void format_text(Runtime *rt, Buffer *buffer, FormatSpec spec, Text text);

// Any conversion.
void format_value(Runtime *rt, Buffer *buffer, FormatSpec spec, Value value);

// A whole format, whose arguments are the last `count` of rt->arguments. It releases and pops them.
void format_pushed(Runtime *rt, Buffer *buffer, Text format, size_t count);
