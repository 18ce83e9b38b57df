// A dialect is a set of built-in functions and special variables that is turned on or off as a whole. Each of
// those names belongs to one dialect, and exists only while that is in force.
#pragma once

#include "runtime/base/settings.h"
#include "runtime/base/text.h"

// gawk's extensions that are built in here. Each is a dialect, which `@load "name"` puts in force:
// EXTENSION(dialect, "name", whether -safe and --sandbox allow it).
#define EXTENSIONS(EXTENSION)                \
    EXTENSION(FILEFUNCS, "filefuncs", false) \
    EXTENSION(FNMATCH, "fnmatch", false)     \
    EXTENSION(INTDIV, "intdiv", true)        \
    EXTENSION(ORDCHR, "ordchr", true)        \
    EXTENSION(READDIR, "readdir", false)     \
    EXTENSION(READFILE, "readfile", true)    \
    EXTENSION(TIME, "time", true)

typedef enum Dialect {
    DIALECT_POSIX,   // always; a function's name is reserved
    DIALECT_BSD,     // always, unless the program uses the name for something of its own
    DIALECT_GAWK,    // likewise, and not under --posix
    DIALECT_JITAWK,  // likewise; no other awk has these, so a program may well use the names
    DIALECT_BIGNUM,  // with -M, and not under --posix
    DIALECT_HEADER,  // with --header
    DIALECT_INPLACE, // with -i inplace
#define EXTENSION(dialect, name, is_safe) DIALECT_##dialect,
    EXTENSIONS(EXTENSION)
#undef EXTENSION
} Dialect;

static inline bool dialect_is_in_force(const Settings *settings, Dialect dialect) {
    if (dialect == DIALECT_GAWK || dialect == DIALECT_JITAWK)
        return !settings->posix;
    if (dialect == DIALECT_BIGNUM)
        return settings->bignum && !settings->posix;
    if (dialect == DIALECT_HEADER)
        return settings->header;
    if (dialect == DIALECT_INPLACE)
        return settings->in_place;
    return dialect <= DIALECT_BSD || (settings->extensions >> dialect & 1);
}

typedef struct Extension {
    char name[sizeof "filefuncs"];
    Dialect dialect;
    bool is_safe;
} Extension;

// Both return NULL if there is no such extension.
const Extension *extension_named(Text name);
const Extension *extension_of(Dialect dialect);

// An extension that is loaded although the settings are safe ones that refuse it, or NULL.
const Extension *extension_refused(const Settings *settings);
