// What the environment's locale says about characters, numbers and dates.
//
// Only LC_CTYPE is ever made the process's locale. The other categories are opened on the side when something
// needs them, so libc's own strtod and printf always use a full stop, and most runs read no locale file.
#pragma once

#include "runtime/base/text.h"

#include <locale.h>

typedef enum Encoding {
    ENCODING_BYTES,     // only ASCII characters have classes and cases
    ENCODING_EIGHT_BIT, // such as Latin-1: a character is a byte, and <ctype.h> knows them all
    ENCODING_UTF8,
} Encoding;

// Sets the process's LC_CTYPE, unless the environment asks for C or POSIX.
Encoding locale_set_characters(void);

// Whether the capital of i has a dot in that locale, and the small form of I has none.
bool locale_has_turkic_case(void);

// Characters of a multibyte encoding other than UTF-8, such as GBK, are taken as bytes. In such a locale,
// this warns of the first text that has one. Any thread may call it, and the text need not be padded.
void locale_check_text(Text text);

enum { LOCALE_MARK_SIZE = 8 };

// How numbers are written. All three are C strings, as in struct lconv.
typedef struct NumericLocale {
    char point[LOCALE_MARK_SIZE];
    char separator[LOCALE_MARK_SIZE];   // of thousands
    char group_sizes[LOCALE_MARK_SIZE]; // from the right
} NumericLocale;

NumericLocale locale_numeric(void);

// The locale for strftime_l, to be freed with freelocale. It is 0 where the process's own will do.
locale_t locale_open_time(void);
