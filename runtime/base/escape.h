// awk's backslash escapes, as in string constants, regexes and assignments on the command line.
// No text here need be padded.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/utf8.h"

#include <stdio.h>

typedef struct Escape {
    size_t length; // of its spelling after the backslash; 0 if there is no escape
    size_t size;   // of what it stands for
    char bytes[UTF8_MAX_BYTES];
} Escape;

// The escape at the start of `text`, which follows a backslash: one of `abfnrtv\"/`, up to three octal
// digits, x and up to two hexadecimal digits, or u and up to eight. The last is a character of Unicode, in
// UTF-8 unless the locale has a byte for it. As in gawk, a code that is no character gives `?`.
Escape escape_decode(Text text);

// Appends `text` with its escapes replaced. A backslash joins lines before a newline, stays at
// the very end, and is dropped before any other character.
void escape_expand(Buffer *out, Text text);

// Prints the text as a string constant, quotes and all.
void escape_print(Text text, FILE *out);

// The value of a hexadecimal digit, or -1.
int hex_digit_value(char digit);
