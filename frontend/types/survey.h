// The survey is one walk over the program, before inference, for the facts that no single expression shows:
// what can assign to its variables from outside, which functions can be called by name, and which features
// the runtime must keep track of. It needs a resolved program, and its results live in the program's arena.
#pragma once

#include "frontend/types/type.h"

// What is known about the command line that the program will run under.
typedef struct Invocation {
    bool unknown;            // none of it is known, since the program is being compiled to an executable
    const Text *assignments; // from -v and -F, as name=value
    size_t assignment_count;
    char *const *operands;
    size_t operand_count;
} Invocation;

// The ways in which the program assigns to a variable.
typedef enum Assigner {
    BY_EXPRESSION = 1 << 0,
    BY_FOR_IN = 1 << 1,
    BY_FOR_IN_OF_CALLEE = 1 << 2, // of a global, in code that can run in the middle of an expression
} Assigner;

// Programs often use one `i` both in `for (i in array)` and as a counter, and the keys, which are strings,
// would make the counter dynamic. So for such a variable the keys are treated as part of its initial value.
// Definite assignment then tells which reads come after a plain assignment, and so can see only the counter.
static inline bool variable_is_also_key(const Variable *variable) {
    return variable->scope != SCOPE_SPECIAL && variable->assigned_by == (BY_EXPRESSION | BY_FOR_IN);
}

// What the command line may do to one global.
typedef struct GlobalSurvey {
    Type initial;    // what it may hold before the program assigns to it
    bool is_given;   // by -v or an operand of this run
    bool external;   // something outside the program may assign to it
    bool by_operand; // and may do so between input files
} GlobalSurvey;

// One @"name" in the program.
typedef struct ColumnMention {
    Text name;
    unsigned use; // ColumnUse flags
    struct ColumnMention *next;
} ColumnMention;

typedef struct Survey {
    GlobalSurvey *globals; // by Variable.index
    bool *callable;        // by Function.index: through an indirect call, or to compare in a sort
    bool any_callable;
    bool assigned_specials[SPECIAL_COUNT];
    bool reads_main_input; // with a plain getline
    bool uses_typeof;
    bool assigns_fields;     // it assigns to a field other than $0, or to NF
    ColumnMention *columns;  // in the order in which each rule or function reaches them
    bool chooses_order;      // it may set PROCINFO["sorted_in"]
    int64_t highest_field;   // the highest that it reads, or -1 if there is no telling
    bool names_command_line; // it mentions PROCINFO and "argv", so it expects that subarray
} Survey;

Survey survey_program(Program *program, const Invocation *invocation);
