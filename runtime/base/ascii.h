// Classes of ASCII characters. Unlike <ctype.h>, these ignore the locale and take a plain char.
#pragma once

#include <stdbool.h>

enum { CASE_BIT = 'a' - 'A' }; // set in a small letter, and clear in its capital

static inline bool ascii_is_digit(int code) {
    return code >= '0' && code <= '9';
}

static inline bool ascii_is_letter(int code) {
    return (code | CASE_BIT) >= 'a' && (code | CASE_BIT) <= 'z';
}

// A letter, a digit or an underscore.
static inline bool ascii_is_word(int code) {
    return ascii_is_letter(code) || ascii_is_digit(code) || code == '_';
}
