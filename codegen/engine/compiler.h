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

    // In place of `states`: all that the program's entries can reach, or its plans' tasks if it has any.
    bool is_whole_program;
} Job;

typedef struct Compiler {
    Tiering *tiering;
    bool perf_map;
    FunctionProfile *guesses; // owned; if there are any, they stand in for the tiering's profiles

    const Backend *backend;
    Jit *jit; // NULL until LLVM is loaded
    Optimiser *optimiser;
    Arena arena; // for the history, and for what the code refers to
    History history;

    const char *_Atomic error; // what went wrong, or NULL
    atomic_bool has_warned;
    Buffer message;
} Compiler;

// Returns false if there has been an error.
bool compiler_load(Compiler *compiler);

// Gives each of the job's units a new version, but does not install it. Loads LLVM if need be, and returns
// false if there has been an error.
bool compiler_run(Compiler *compiler, const Job *job);

// Runs a job that was chosen by the profile, and installs its code in place of any that its units had.
void compiler_run_and_install(Compiler *compiler, const Job *job);

// If there has been an error, warns of it, once. The program's threads call this.
void compiler_warn(Compiler *compiler);

// Waits while any compiler is at work. It may be called from any thread.
void compiler_await_idle(void);

void compiler_free(Compiler *compiler);
