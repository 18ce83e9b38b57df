// What one thread remembers while it writes a log or reads one. See handover.h.
#pragma once

#include "runtime/array/prefetch.h"
#include "runtime/base/buffer.h"
#include "runtime/base/memory.h"
#include "runtime/parallel/mirror.h"

#include <stdatomic.h>

// How far the complete records of a block reach.
typedef struct Completed {
    int64_t nr;
    size_t log, output; // lengths
} Completed;

// A worker's variable that stands for an array of the main thread.
typedef struct SharedArray {
    Array **variable;
    Array *own; // what it held before
} SharedArray;

// A worker's notice of a lookup that the main thread will make.
typedef struct Notice {
    uint32_t log;    // how long the log was by then
    uint32_t global; // the array
    KeyPlace place;
} Notice;

typedef VECTOR(Notice) Notices;

typedef struct Handover {
    const char *block; // the bytes that the records are views of
    bool has_record;   // the log refers to them
    Completed complete;
    Notices notices; // borrowed from the block
    union Slot *globals;
    VECTOR(Value) held; // owned, until the next record
    size_t held_bytes;

    // A worker's.
    const atomic_size_t *wanted_blocks; // work on a later block will not be committed
    size_t block_number;
    double deadline;  // for the block, in the thread's processor time
    double polled_at; // when that was last compared, by the coarse clock
    Buffer log;
    size_t text_start;                // in the log, of the text that is open
    const char *first_line;           // where the block's first record starts
    const char *line;                 // where the current record starts
    unsigned iterations;              // since the last poll
    bool stopped;                     // it has given up on that record
    bool finished;                    // the block has no more
    size_t most_notices;              // for this block
    const union Slot *source_globals; // the main thread's
    Heap *source_heap;
    Mirrors mirrors;
    VECTOR(SharedArray) shared_arrays;

    // The main thread's.
    const char *next; // in the log
    const char *log_start;
    const char *next_look; // where in the log to act on more notices
    size_t notices_seen;
    bool notices_helped; // in this block
} Handover;
