// Running a program from its start to its exit status: the same for jitawk and for an executable it has made.
#pragma once

#include "cli/options.h"
#include "codegen/native.h"
#include "runtime/base/exit.h"

// Whatever runs the program's code: the interpreter, or the compiled functions of an executable.
typedef struct Engine {
    Slot *globals;
    Word (*enter)(void *context, Entry entry, Slot *arguments);
    void *context;
} Engine;

// Returns the exit status.
int launch(Runtime *rt, const Options *options, Engine *engine);

// Releases the globals and frees the runtime. Returns false, after saying so, if anything is left.
bool launch_check_for_leaks(Runtime *rt, Engine *engine);

// Carries out --help or --version, and flushes stdout. Returns the exit status.
int launch_information(const Options *options);
int launch_flush_stdio(void);
