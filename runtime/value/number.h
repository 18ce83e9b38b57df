// Numbers to and from decimal text, where no format is involved. Nothing here has any state.
//
// A number is optional white space, an optional sign, digits with an optional point, and an optional
// exponent. `+inf`, `-inf`, `+nan` and `-nan`, in any case, count only as the whole text. Results are
// correctly rounded, and a NaN has no payload (see value.h). Options can add hexadecimal and octal, and
// change the point: see NumberSyntax.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/locale.h"
#include "runtime/value/number_digits.h"
#include "runtime/value/value.h"

#include <stdint.h>

// The value of the longest numeric prefix, or 0.
READ_ONLY double number_parse(Text padded);

// Stores the value of the prefix, and tells whether only white space follows it.
bool number_recognize(Text padded, double *number);

// The same for an assignment on the command line, where the point is a full stop in every locale.
bool number_recognize_with_full_stop(Text padded, double *number);

// The number at the start of the text, if that is 0x and hexadecimal digits, perhaps with a fraction and a
// binary exponent as in C, or 0 and octal digits. Returns the length of its spelling, or 0. The text need not
// be padded.
size_t number_scan_non_decimal(Text text, double *number);

// The ways of writing a number that the functions above accept. All zeroes is the usual syntax.
typedef struct NumberSyntax {
    bool non_decimal;             // as number_scan_non_decimal reads
    bool c_hexadecimal;           // as strtod reads: with a sign, a fraction and an exponent
    char point[LOCALE_MARK_SIZE]; // a C string that stands in for the full stop, or empty
} NumberSyntax;

// Like libc's locale, the syntax belongs to the process. Set it after the program is
// parsed and before it runs.
void number_set_syntax(NumberSyntax chosen);

enum { INTEGER_FORMAT_SIZE = 24 }; // what integer_format may overwrite; the text is at most 20 bytes

// Returns the length. The text is not NUL-terminated.
size_t integer_format(int64_t integer, char *out);
void integer_append(Buffer *buffer, int64_t integer);

enum { DECIMAL_MAX_LENGTH = sizeof "-0.000000000000001" - 1 }; // of a short decimal: see value.h

// The text as a short decimal, if that spells it exactly, and otherwise VALUE_ABSENT. With `as_number`, what
// integer_recognize accepts becomes a plain number. The text has 1 to DECIMAL_MAX_LENGTH bytes.
READ_ONLY Value number_pack_input(Text padded, bool as_number);

// Writes the text of a short decimal, and returns its length. It may overwrite WORD_BYTES more.
size_t number_spell_decimal(Value decimal, char *out);

#define NOT_AN_INTEGER INT64_MIN
READ_ONLY int64_t integer_parse_canonical(Text padded);

// integer_recognize, for the usual few digits with no sign. It is false of any other text, and makes no call.
static ALWAYS_INLINE bool integer_recognize_short(Text padded, int64_t *integer) {
    if (padded.length - 1 >= WORD_BYTES)
        return false;
    uint64_t digits = word_keep_first(digits_load(padded.bytes), padded.length);
    *integer = (int64_t)digits_value(digits);
    return !(digits_strangers(digits) | ((padded.bytes[0] == '0') & (padded.length > 1)));
}

// Whether the text is just what integer_format writes for an integer of magnitude at most 2^53.
static ALWAYS_INLINE bool integer_recognize(Text padded, int64_t *integer) {
    if (integer_recognize_short(padded, integer))
        return true;
    if (padded.length < 2 || (unsigned char)(padded.bytes[0] - '-') > '9' - '-')
        return false;
    *integer = integer_parse_canonical(padded);
    return *integer != NOT_AN_INTEGER;
}
