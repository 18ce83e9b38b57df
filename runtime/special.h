// The special variables, which live in the Runtime because it acts on them.
#pragma once

#include "runtime/value/value.h"

// When a built-in name exists.
typedef enum Dialect {
    DIALECT_POSIX,    // always; a function's name is reserved
    DIALECT_BSD,      // always, unless the program uses the name for something of its own
    DIALECT_GAWK,     // likewise, and not under --posix
    DIALECT_HEADER,   // with --header
    DIALECT_ORDCHR,   // after @load "ordchr"
    DIALECT_TIME,     // after @load "time"
    DIALECT_READFILE, // after @load "readfile"
} Dialect;

typedef enum Special {
#define SPECIAL(name, dialect, initial) SPECIAL_##name,
#define SPECIAL_ARRAY(name, dialect) SPECIAL_##name,
#include "runtime/special.def"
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

// Gives every special variable its initial value, and releases them all.
void specials_start(Runtime *rt);
void specials_free(Runtime *rt);

// The value is borrowed, until the variable next changes.
Value special_get(Runtime *rt, Special special);

// Takes `value`, and tells the part of the runtime that depends on the variable.
void special_set(Runtime *rt, Special special, Value value);

// Sets ERRNO, and PROCINFO["errno"], from an errno value.
void special_set_errno(Runtime *rt, int error);
