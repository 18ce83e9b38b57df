// A *formatted* number is one written for people, with thousands separators, a currency sign or the
// like. awk reads only a numeric prefix, and so gets its value wrong. This module recognises them,
// for the warnings of warnings.h.
#pragma once

#include "runtime/base/ascii.h"
#include "runtime/base/text.h"

// Such as 1,5 or $12 or (17.75) or 17.75-. Not 12 kg or 3,00 or a date, where the prefix is what is wanted.
bool is_formatted_number(Text text);

// A cheap first test for that, which rules out most of what a table holds: words and plain decimals.
static inline bool may_be_formatted_number(Text text) {
    if (text.length == 0 || ascii_is_letter(text.bytes[0]))
        return false;
    size_t points = 0;
    for (size_t at = text.bytes[0] == '-'; at < text.length; at++)
        if (!ascii_is_digit(text.bytes[at]) && (text.bytes[at] != '.' || ++points > 1))
            return true;
    return false;
}

// Such as USD 12 or #DIV/0!, which are 0 in arithmetic although they stand for a number.
bool is_number_with_words(Text text);

// Such as NA, n/a or NULL, which stand where there is no value. A dash is left out, since in accounts it is
// 0.
bool is_missing_value(Text text);

// Whether the text starts with a currency sign, a bracket or the like, as the unit of a column may.
bool starts_with_number_symbol(Text text);
