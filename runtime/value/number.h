// Numbers to and from decimal text, where no format is involved. Nothing here has any state.
//
// A number is optional white space, an optional sign, digits with an optional point, and an optional
// exponent. Hexadecimal and octal are never recognised. `+inf`, `-inf`, `+nan` and `-nan`, in any case,
// count only as the whole text. Results are correctly rounded, and a NaN has no payload (see value.h).
#pragma once

#include "runtime/base/buffer.h"

#include <stdint.h>

// The value of the longest numeric prefix, or 0.
READ_ONLY double number_parse(Text padded);

// Stores the value of the prefix, and tells whether only white space follows it.
bool number_recognize(Text padded, double *number);

enum { INTEGER_FORMAT_SIZE = 24 }; // what integer_format may overwrite; the text is at most 20 bytes

// Returns the length. The text is not NUL-terminated.
size_t integer_format(int64_t integer, char *out);
void integer_append(Buffer *buffer, int64_t integer);

#define NOT_AN_INTEGER INT64_MIN
READ_ONLY int64_t integer_parse_canonical(Text padded);

// Whether the text is just what integer_format writes for an integer of magnitude at most 2^53.
static inline bool integer_recognize(Text padded, int64_t *integer) {
    if ((unsigned char)(padded.bytes[0] - '-') > '9' - '-')
        return false;
    *integer = integer_parse_canonical(padded);
    return *integer != NOT_AN_INTEGER;
}
