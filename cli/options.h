// Parses the command line into an Options: what to do, with which program, settings and operands. The options
// themselves are the rows of options.def.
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
    ACTION_DUMP_OPT,
    ACTION_EMIT_FULL_LLVM,
    ACTION_PRETTY_PRINT,
} Action;

// Whether the whole program is compiled now, for a command line that is not yet known.
static inline bool action_is_ahead_of_time(Action action) {
    return action == ACTION_EMIT_LLVM || action == ACTION_EMIT_RAW_LLVM || action == ACTION_EMIT_FULL_LLVM ||
           action == ACTION_EMIT_ASM || action == ACTION_COMPILE;
}

typedef enum JitChoice { JIT_CHOICE_AUTO, JIT_CHOICE_ALWAYS, JIT_CHOICE_NEVER } JitChoice;

typedef struct Options {
    Action action;
    Settings settings;
    JitChoice jit;
    bool profile;
    bool perf_map;
    bool train;
    const char *executable;  // --compile
    const char *pretty_file; // -o; `-` is standard output
    const char *cpu;         // --cpu, or NULL

    bool compiled;    // the program is built in: this is an executable made by --compile
    bool has_program; // false while the only sources are libraries, from -i and -l
    VECTOR(ProgramSource) sources;
    VECTOR(Text) assignments; // from -F and -v, in order, for linkage_assign_option

    int argc; // the whole command line
    char **argv;
    const char *name; // ARGV[0]
    int operand_count;
    char **operands;
    const char *operand_hint; // which option the first operand may have been meant as, or NULL

    Arena arena;
} Options;

// Fills `options` afresh. False after reporting a mistake; options_free is due either way.
bool options_parse(Options *options, int argc, char **argv);

// The same for an executable made by --compile, which accepts only the options that are open at run time.
// `settings` and `assignments` are as a Standalone has them. Those assignments come first, so that the
// command line's prevail.
bool options_parse_compiled(Options *options, Settings settings, const char *assignments, int argc,
                            char **argv);

// Once the settings include what the program's libraries asked for: false, after saying why, if a safe mode
// forbids any of that.
bool options_allow_program(const Options *options);

void options_free(Options *options);
