// What the checks of --lint share: the inferred types, the list of findings, and how each variable is used.
#pragma once

#include "frontend/lint/lint.h"
#include "frontend/types/infer.h"

typedef struct Finding {
    Position position;
    const char *message;
} Finding;

// A function in which a global is given a value before anything reads it, and is then read.
typedef struct Temporary {
    const Function *function;
    const Expr *first_set;
    bool is_read;
    struct Temporary *next;
} Temporary;

// One place where a variable is named.
typedef struct Mention {
    const Expr *expr; // NULL if there is none
    const Function *function;
} Mention;

// How the program uses one variable.
typedef struct Uses {
    Mention first_read, first_set; // in code that can run; a set by getline or for-in is not among these
    bool is_read, is_set;          // anywhere
    bool is_tested;                // as a condition or against a constant, as an optional setting is
    bool is_passed;                // a call, or for a global the command line, gives it a value
    bool may_be_numeric;           // it is set to something other than words
    bool carries_value;            // some function or rule reads it without having set it
    bool is_set_here;              // during the walk: every path to this point has set it
    const struct Uses *passed_to;  // of the last parameter that it is passed to, or NULL
    Temporary *temporaries;        // the latest first
} Uses;

// One call in the program, for finding a function that changes the counter of a loop in its caller.
typedef struct CallSite {
    const Function *caller, *callee;
    const Variable *counter; // a global that counts the iterations of a loop around the call, or NULL
    Position position;
} CallSite;

typedef struct Lint {
    Program *program;
    const Invocation *invocation;
    Types types;
    Uses *globals;          // by Variable.index
    Uses **locals;          // by Function.index and Variable.index
    VECTOR(CallSite) calls; // in the order of their callers; one for each counter, and one for none
    VECTOR(Finding) findings;
} Lint;

PRINTF_LIKE(3, 4) void lint_warn(Lint *lint, Position position, const char *format, ...);

static inline bool lint_can_run(const Lint *lint, const Function *function) {
    return lint->types.instances[function->index];
}

// NULL for a special variable. `function` is the one that mentions it.
static inline Uses *lint_uses(const Lint *lint, const Function *function, const Variable *variable) {
    if (variable->scope == SCOPE_SPECIAL)
        return NULL;
    return &(variable->scope == SCOPE_LOCAL ? lint->locals[function->index] : lint->globals)[variable->index];
}

// Whether the expression always gives text that does not begin as a number does.
bool expr_is_words(const Expr *expr);

// uses.c: fills in `globals`, `locals` and `calls`, which the checks need.
void lint_find_uses(Lint *lint);

// variables.c: those never set, those never read, and globals that should be locals.
void lint_check_variables(Lint *lint);

// expressions.c: comparisons, formats, calls and unreachable statements.
void lint_check_function(Lint *lint, const Function *function);
