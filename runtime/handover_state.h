// What one thread remembers while it writes a log or reads one. See handover.h.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/memory.h"
#include "runtime/value/value.h"

#include <stdatomic.h>

// How far the complete records of a block reach.
typedef struct Completed {
    int64_t nr;
    size_t log, output; // lengths
} Completed;

// A worker's variable that stands for an array of the main thread.
typedef struct Loan {
    Array **variable;
    Array *own; // what it held before
} Loan;

typedef struct Handover {
    const char *block; // the bytes that the records are views of
    bool has_record;   // the log refers to them
    Completed complete;
    VECTOR(Value) held; // owned, until the next record
    size_t held_bytes;

    // A worker's.
    const atomic_bool *cancelled; // no more of its work will be committed
    Buffer log;
    size_t text_start; // in the log, of the text that is open
    const char *line;  // where the current record starts
    unsigned turns;    // of loops, and calls, for that record
    bool stopped;      // it has given up on that record
    bool finished;     // the block has no more
    union Slot *globals;
    const union Slot *source_globals; // the main thread's
    const Heap *source_heap;
    VECTOR(Loan) loans;

    // The main thread's.
    const char *next; // in the log
} Handover;
