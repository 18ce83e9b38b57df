// The strings of JSON, in both directions.
#pragma once

#include "runtime/base/ascii.h"
#include "runtime/value/context.h"

enum { JSON_HEX_DIGITS = 4 }; // after \u

// The byte that a backslash and this letter stand for, or NUL.
char json_escaped_byte(char letter);

// Its value, or -1.
static inline int json_hex_digit(char byte) {
    if (ascii_is_digit(byte))
        return byte - '0';
    return (byte | CASE_BIT) >= 'a' && (byte | CASE_BIT) <= 'f' ? (byte | CASE_BIT) - 'a' + 10 : -1;
}

// The contents, in UTF-8, of a valid string with its quotes. They are a view of that, or else of `room`.
// Half a surrogate pair becomes U+FFFD.
Text json_unquote(Text quoted, Buffer *room);

// json_quote(). A byte that is not UTF-8 becomes U+FFFD, so the result is always valid. The caller owns it.
String *json_quote(Context *cx, Text text);
