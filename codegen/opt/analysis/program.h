// What is known of the whole program, which the graphs of all its units share. One thread uses it at a time.
#pragma once

#include "codegen/ir/liveness.h"
#include "codegen/ir/profile.h"

enum { SET_WORD_BITS = 64 }; // a set of globals has a bit for each

// What a function does, itself or through those that it calls.
typedef struct Summary {
    Effects effects;
    uint64_t *reads, *writes; // sets of globals
} Summary;

typedef struct ProgramAnalysis {
    const IrProgram *ir;
    const FunctionProfile *profiles; // one for each function, or NULL for graphs that no pass will see
    const Summary *summaries;        // likewise
    const uint64_t *renamed_globals; // the set of those that may also be reached by some other name
    const Live **liveness;           // by function; each is found when it is first needed
    bool is_ahead_of_time;           // no run waits for this code, and it cannot be compiled again
    Arena arena;                     // holds it all
} ProgramAnalysis;

// Borrows both until the caller frees the arena.
ProgramAnalysis program_analyse(const IrProgram *ir, const FunctionProfile *profiles);

const Live *program_liveness(ProgramAnalysis *program, uint32_t function);
const FunctionProfile *program_profile(const ProgramAnalysis *program, uint32_t function); // or NULL

static inline bool set_has(const uint64_t *set, uint32_t global) {
    return set[global / SET_WORD_BITS] >> global % SET_WORD_BITS & 1;
}
