// The command line, parsed by the table in options.def.
//
// An Options borrows from argv and owns the rest until options_free. A compiled executable parses its
// command line here too, so this module needs the front end's headers but none of its code.
#pragma once

#include "frontend/syntax/parser.h"
#include "runtime/runtime.h"

typedef enum Action {
    ACTION_RUN,
    ACTION_HELP,
    ACTION_VERSION,
    ACTION_DUMP_AST,
    ACTION_DUMP_TYPES,
    ACTION_DUMP_IR,
    ACTION_EMIT_LLVM,
    ACTION_EMIT_RAW_LLVM,
    ACTION_EMIT_ASM,
    ACTION_EXPLAIN,
    ACTION_COMPILE,
} Action;

typedef enum JitChoice { JIT_CHOICE_AUTO, JIT_CHOICE_ALWAYS, JIT_CHOICE_NEVER } JitChoice;

typedef struct Options {
    Action action;
    Settings settings;
    JitChoice jit;
    bool sticky_convfmt;
    bool profile;
    bool perf_map;
    bool bytes;             // -b, which settings.utf8 already reflects
    const char *executable; // --compile
    const char *cpu;        // --cpu, or NULL

    bool has_program; // -i and -l add sources too, but are no program
    VECTOR(ProgramSource) sources;
    VECTOR(Text) assignments; // from -F and -v, in order, for linkage_assign

    const char *name; // ARGV[0]
    int operand_count;
    char **operands;

    Arena arena;
} Options;

// Fills `options` afresh. False after reporting a mistake; options_free is due either way.
bool options_parse(Options *options, int argc, char **argv);

// The same for an executable made by --compile, which accepts only the options that are open at run time.
// `settings` are those it was compiled with, but with `utf8` true unless -b was given: the locale decides
// anew.
bool options_parse_compiled(Options *options, Settings settings, int argc, char **argv);

void options_free(Options *options);
