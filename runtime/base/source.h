// The program's source files, and messages that point into them.
//
// A Position is an offset into all the files laid end to end, so it fits one word, in a token and in a
// machine instruction alike. Lines and columns are worked out only when a message needs them.
#pragma once

#include "runtime/base/memory.h"
#include "runtime/base/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

typedef uint32_t Position;
enum { NO_POSITION = 0 };

typedef struct SourceFile {
    Text name, text; // borrowed
    Position start;
} SourceFile;

typedef struct Sources {
    VECTOR(SourceFile) files;
} Sources;

typedef struct Location {
    Text file;
    size_t line, column; // both from 1; the column counts characters
    Text line_text;
    size_t line_offset; // of the position within line_text, in bytes
} Location;

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

// Returns the position of the file's first byte. Its end, one past the last byte, is a position too.
Position sources_add(Sources *sources, Text name, Text text);
void sources_free(Sources *sources);

Location sources_locate(const Sources *sources, Position position);

// Prints "line:column", after the file's name if there are several files. Returns the number of bytes.
int sources_print_place(const Sources *sources, Position position, FILE *out);

// Prints "jitawk: file:line:column: error: message", the source line and a caret on stderr, in colour
// on a terminal. With NO_POSITION it prints the message alone, and `sources` may be NULL.
// Allocates nothing, so it can report that memory ran out.
PRINTF_LIKE(4, 0)
void sources_report(const Sources *sources, Position position, Severity severity, const char *format,
                    va_list arguments);
PRINTF_LIKE(4, 5)
void sources_say(const Sources *sources, Position position, Severity severity, const char *format, ...);
