// The scheduler uses a thread pool to run a program's rules on a large input, with the same result as one
// thread.
//
// The compiler (codegen/parallel) cuts the rules in two. Workers each take a block of input and run the early
// part, which depends on the record alone. They leave a log of what the late part needs (handover.h), and
// perhaps text for standard output. The main thread commits the blocks in input order, by running the late
// part on each log. So every sum is added, and every key inserted, in the order of one thread.
//
// A worker never has an effect of its own. When it meets an error, a warning, an `exit` or anything else that
// it cannot do, it stops. The records before that one are committed, later work is dropped, and the ordinary
// loop carries on from there. The pool takes over again later, and waits longer each time that it soon stops.
#pragma once

#include "runtime/operations.h"
#include "runtime/parallel/plan.h"
#include "runtime/runtime.h"

// A copy of the program, with globals of its own, for one thread.
typedef struct Replica {
    Runtime *rt;
    Slot *globals;
    void *engine;
} Replica;

// What the scheduler asks of whoever runs the program. Only `run` is called from other threads than the main
// one.
typedef struct PlanHost {
    void *owner;
    size_t global_count;
    size_t (*prepare)(void *owner);               // makes the plans, and returns how many there are
    void (*open)(void *owner, Replica *replica);  // given `rt`, sets the rest; the globals are zeroes
    void (*setup)(void *owner, Replica *replica); // runs the program's setup
    void (*run)(void *owner, Replica *replica, size_t plan, PlanTask task);
    void (*teardown)(void *owner, Replica *replica);
    void (*close)(void *owner, Replica *replica);

    // Hears how much work is still to come, as a multiple of what one worker has done so far.
    void (*forecast)(void *owner, double multiple);

    // May be NULL. One worker calls it between blocks, and it waits while a compiler needs that worker's
    // core.
    void (*give_way)(void);
} PlanHost;

// Offers `rt`'s main input to workers. Nothing is prepared and no thread starts until the input proves large.
Scheduler *scheduler_new(Runtime *rt, Slot *globals, PlanHost host);

// Ends the threads, and returns how many strings and arrays they leaked. An exiting program need not call it.
size_t scheduler_free(Scheduler *scheduler);

// Prints how much was done in parallel, if anything was.
void scheduler_report(const Scheduler *scheduler, FILE *out);
