// A survey finds the facts about a whole program that no single expression shows: what can assign to its
// variables from outside, which functions can be called by name, and what the runtime must keep track of.
// Needs a resolved program. The results live in its arena.
#pragma once

#include "frontend/types/type.h"

// What is known about the command line that the program will run under.
typedef struct Invocation {
    bool unknown;            // nothing is: the program is being compiled to an executable
    const Text *assignments; // from -v and -F, as name=value
    size_t assignment_count;
    char *const *operands;
    size_t operand_count;
} Invocation;

typedef enum Assigner {
    BY_EXPRESSION = 1 << 0,
    BY_FOR_IN = 1 << 1,
    BY_DISTANT_FOR_IN = 1 << 2, // a global, in code that an expression can call
} Assigner;

// Programs often use one `i` both for keys and as a counter. The keys of such a variable are counted with its
// initial value, so that definite assignment tells which reads can see only the counter.
static inline bool variable_is_reused(const Variable *variable) {
    return variable->scope != SCOPE_SPECIAL && variable->assigned_by == (BY_EXPRESSION | BY_FOR_IN);
}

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
    bool assigns_fields;     // or NF
    ColumnMention *columns;  // in the order in which each rule or function reaches them
    bool chooses_order;      // it may set PROCINFO["sorted_in"]
    int64_t highest_field;   // of those it reads, or -1 if there is no telling
    bool names_command_line; // it has PROCINFO and the string "argv"; others may not expect that subarray
} Survey;

Survey survey_program(Program *program, const Invocation *invocation);
