// The table of a program's words. Each distinct word has one Name, which records all that the word can mean:
// a keyword, a built-in, a function, a global or a parameter.
//
// The lexer looks a word up once, so no later stage compares or hashes spellings. Names live in the arena
// that they are added with.
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/name.h"
#include "runtime/operations.h"

typedef struct Name {
    Text text;
    uint32_t hash;
    uint8_t keyword;            // the TokenKind of a reserved word, or 0
    uint8_t special;            // a Special, of whatever dialect
    bool is_qualified;          // the program spells it `space::name`
    bool seen_as_variable;      // in the text parsed so far
    const Builtin *builtin;     // its first row, of whatever dialect; the others follow it
    struct Function *function;  // that the program defines or calls
    struct Variable *global;    // an ordinary global or a special variable
    struct Variable *parameter; // of the function being parsed or resolved
} Name;

// All zeroes is the empty table.
typedef struct NameTable {
    Name **slots;
    size_t count, capacity;
} NameTable;

// Both read the text a word at a time, so up to seven bytes after its end must be readable.
Name *names_intern(NameTable *table, Arena *arena, Text text);
Name *names_find(const NameTable *table, Text text);

// Enters the built-in functions and the special variables.
void names_predefine(NameTable *table, Arena *arena);
void names_free(NameTable *table);

// Between these two calls, the name of each of the function's parameters means that parameter.
void names_enter_function(const NameTable *table, const struct Function *function);
void names_leave_function(const NameTable *table, const struct Function *function);

// Whether it names one of POSIX's functions, which no program can use for anything else.
static inline bool name_is_reserved(const Name *name) {
    return name->builtin && name->builtin->dialect == DIALECT_POSIX;
}
