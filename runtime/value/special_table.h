// The names of the special variables (special.def), as data.
#pragma once

#include "runtime/base/text.h"

// When a built-in name exists.
typedef enum Dialect {
    DIALECT_POSIX,    // always; a function's name is reserved
    DIALECT_BSD,      // always, unless the program uses the name for something of its own
    DIALECT_GAWK,     // likewise, and not under --posix
    DIALECT_HEADER,   // with --header
    DIALECT_INPLACE,  // with -i inplace
    DIALECT_ORDCHR,   // after @load "ordchr"
    DIALECT_TIME,     // after @load "time"
    DIALECT_READFILE, // after @load "readfile"
} Dialect;

typedef enum Special {
#define SPECIAL(name, dialect, initial) SPECIAL_##name,
#define SPECIAL_ARRAY(name, dialect) SPECIAL_##name,
#include "runtime/value/special.def"
    NOT_SPECIAL
} Special;

enum { SPECIAL_COUNT = NOT_SPECIAL };

typedef struct SpecialInfo {
    const char *name;
    Dialect dialect;
    bool is_array;
} SpecialInfo;

extern const SpecialInfo special_table[SPECIAL_COUNT];

Special special_find(Text name);
