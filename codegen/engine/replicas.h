// Runs a program's plans for the scheduler (runtime/parallel/scheduler.h), and makes them when it first asks.
//
// The plans are a second program, with a tiering of its own. Each thread has its own interpreter, and so its
// own frames and globals, and all of them enter the same compiled code.
#pragma once

#include "codegen/engine/tiering.h"
#include "runtime/parallel/scheduler.h"

typedef struct Replicas Replicas;

// Borrows the program and the main thread's runtime, whose options these are.
Replicas *replicas_new(const IrProgram *ir, Runtime *rt, TieringOptions options);
PlanHost replicas_host(Replicas *replicas);

// Adds how many units of the plans have been compiled, and how long that took.
void replicas_add_history(Replicas *replicas, size_t *units, double *seconds);

// After scheduler_free. It waits for the compiler.
void replicas_free(Replicas *replicas);
