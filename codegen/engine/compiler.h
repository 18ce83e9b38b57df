// Turns units of IR into machine code for the tiering, by running the optimiser and then the back end. It
// does so under shelter.h, so that a failure cannot harm the program. It is used by one thread at a time, and
// after an error can only be freed.
#pragma once

#include "codegen/engine/choice.h"
#include "codegen/engine/side_exit.h"
#include "codegen/opt/optimiser.h"

typedef struct Compiler {
    const IrProgram *ir;
    const FunctionProfile *profiles;
    NativeEntry *_Atomic *slots;
    const TieringOptions *options;

    const Backend *backend;
    Jit *jit; // NULL until LLVM is loaded
    Optimiser *optimiser;
    Arena arena;             // for what the code refers to
    SideExit *_Atomic exits; // a list of all that have been made
    Buffer error;
} Compiler;

// The code for one unit of a job.
typedef struct Product {
    NativeEntry *code;
    Version *version;
} Product;

// Each returns NULL, or what went wrong.
const char *compiler_load(Compiler *compiler);
const char *compiler_run(Compiler *compiler, const Job *job, Product *products);

// Compiles all that ENTRY_RUN and ENTRY_DISPATCH can reach, and gives their code in that order. Of a program
// that has plans, it does that for their tasks instead.
const char *compiler_run_all(Compiler *compiler, Product *products);

// Waits while any compiler is at work. It may be called from any thread.
void compiler_await_idle(void);

void compiler_free(Compiler *compiler);
