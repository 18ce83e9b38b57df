// The parser: from the program's sources to its syntax tree, with the names still unresolved.
#pragma once

#include "frontend/ast.h"

typedef enum SourceKind {
    SOURCE_TEXT,    // the program itself, or -e
    SOURCE_FILE,    // -f: a file's name, looked for along AWKPATH, or `-` for standard input
    SOURCE_INCLUDE, // -i: likewise, but read only once, as with @include
} SourceKind;

typedef struct ProgramSource {
    SourceKind kind;
    const char *text; // need not outlive the call
} ProgramSource;

// How deep brackets, blocks and prefix or right-associative operators may nest.
enum { MAX_NESTING = 10000 };

// `program` is all zeroes but for `settings`. Returns false after reporting the first error.
// Either way the caller ends it with program_free.
bool parse_program(Program *program, const ProgramSource *sources, size_t count);
