// Turns units of IR into machine code, by running the optimiser and then the back end. It does so under
// shelter.h, so that a failure cannot harm the program, and after one it compiles nothing more. One thread
// compiles with it at a time.
#pragma once

#include "codegen/engine/history.h"
#include "codegen/opt/optimiser.h"

enum { MOST_UNITS_IN_JOB = 32 };

// Units that are to be compiled together.
typedef struct Job {
    UnitState *states[MOST_UNITS_IN_JOB];
    size_t count;
    Tier tier;
    bool speculates;
    NativeEntry *code[MOST_UNITS_IN_JOB]; // the results
    Version *versions[MOST_UNITS_IN_JOB];
} Job;

typedef struct Compiler {
    Tiering *tiering;
    bool perf_map;
    FunctionProfile *guesses; // owned; if there are any, they stand in for the tiering's profiles

    const Backend *backend;
    Jit *jit; // NULL until LLVM is loaded
    Optimiser *optimiser;
    Arena arena;             // for what the code refers to
    SideExit *_Atomic exits; // a list of all that have been made
    Journal journal;

    const char *_Atomic error; // what went wrong, or NULL
    atomic_bool has_warned;
    Buffer message;
} Compiler;

// These three load LLVM if need be, and return false if there has been an error.
bool compiler_load(Compiler *compiler);
bool compiler_run(Compiler *compiler, Job *job);

// Compiles, as one batch, all that the program's entries can reach, or its plans' tasks if it has any. Stores
// the code of each function that can be entered from outside, by its number.
bool compiler_run_all(Compiler *compiler, NativeEntry **code);

// Runs a job that was chosen by the profile, and installs its code in place of any that its units had.
void compiler_run_and_install(Compiler *compiler, Job *job);

// If there has been an error, warns of it, once. The program's threads call this.
void compiler_warn(Compiler *compiler);

// Waits while any compiler is at work. It may be called from any thread.
void compiler_await_idle(void);

void compiler_free(Compiler *compiler);
