// A worker: the runtime and the replica of the program with which one thread runs its blocks.
// The worker's own thread calls worker_work. The main thread calls the rest, while the worker is idle.
#pragma once

#include "runtime/parallel/block.h"
#include "runtime/parallel/scheduler.h"

#include <setjmp.h>

typedef struct Worker {
    const PlanHost *host;
    Replica replica;
    Reader *reader; // a view of the current block
    size_t plan;
    bool working;
    bool failed; // an error has cut a record short, so the runtime cannot be used again, or freed
    Reporter *main_reporter;
    jmp_buf on_error;
} Worker;

void worker_start(Worker *worker, const PlanHost *host, Runtime *main, const atomic_size_t *wanted_blocks);

// Returns how many strings and arrays it leaked.
size_t worker_free(Worker *worker);

// Copies what a plan reads of the main thread's state. False if some of it cannot be shared.
bool worker_join(Worker *worker, const Replica *main, size_t plan);
void worker_leave(Worker *worker);

// Runs the plan's early part on a block that has been cut, and leaves the results in the block.
void worker_work(Worker *worker, InputBlock *block);
