// The compiler as a worker that does one job at a time, on a thread of its own or on the caller's.
// Its first job loads LLVM.
#pragma once

#include "codegen/backend.h"

typedef struct Worker Worker;

typedef struct Outcome {
    NativeEntry *code;
    const char *error; // NULL if all went well; after an error the worker is of no more use
    double seconds;    // of processor time
} Outcome;

Worker *worker_new(const IrProgram *ir, bool perf_map);
void worker_free(Worker *worker); // waits for the job in hand

// Each compiles `part`, or with NULL only loads LLVM. After worker_start, poll with worker_finished.
Outcome worker_run(Worker *worker, const Part *part);
void worker_start(Worker *worker, const Part *part);
bool worker_finished(Worker *worker, Outcome *outcome);
