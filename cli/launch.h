// Running a program from its start to its exit status: the same for jitawk and for an executable it has made.
#pragma once

#include "cli/options.h"
#include "codegen/engine/interpreter.h"
#include "codegen/engine/replicas.h"
#include "runtime/base/exit.h"

// A running program. It must stay where it is.
typedef struct Process {
    Runtime *rt;
    Interpreter *interpreter; // the main thread's
    Replicas replicas;
} Process;

// Borrows the tiering, and takes the runtime.
void process_start(Process *process, Runtime *rt, Tiering *tiering, PlanSource plans);

// Returns the exit status.
int process_run(Process *process, const Options *options);

// Ends the threads, releases the globals and frees the runtime. Returns false, after saying so, if anything
// is left. A program that is simply ending need not call it.
bool process_free(Process *process);

// Carries out --help or --version, and flushes stdout. Returns the exit status.
int launch_information(const Options *options);
int launch_flush_stdio(void);
