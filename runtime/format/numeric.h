// printf's numeric conversions, such as %d and %.2f. Each appends one number to a Buffer. Code outside this
// folder uses format.h.
#pragma once

#include "runtime/format/state.h"

// %d, %i, %o, %u, %x and %X.
void format_integer(Buffer *buffer, FormatSpec spec, double number);

// %a, %e, %f and %g, in either case.
void format_floating(Buffer *buffer, FormatSpec spec, double number);

// Any of those, for an infinity or a NaN under --posix: as C's %f or %F writes it.
COLD void format_not_finite_as_c(Buffer *buffer, FormatSpec spec, double number);

// Any of those, with the locale's decimal point and, under the ' flag, its separator of thousands.
COLD void format_localised(Formats *formats, Buffer *buffer, FormatSpec spec, double number);

// The same for a number that is already spelled: a sign, zeroes, digits, and perhaps a fraction and an
// exponent.
COLD void format_with_marks(Formats *formats, Buffer *buffer, FormatSpec spec, const char *plain);
