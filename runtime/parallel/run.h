// A run: one stretch of one input file that the workers take, from where the main reader stands until the
// file ends or a worker stops. Afterwards the reader stands after the last record that was committed.
#pragma once

#include "runtime/parallel/pool.h"

enum { TEST_RUN_BLOCKS = 1000 };

typedef enum RunEnding {
    RUN_EXHAUSTED,  // the input has no more whole blocks, or the program has left the file
    RUN_STOPPED,    // a record needs the main thread
    RUN_TOO_SERIAL, // the late part takes so much of the time that one thread would do better
} RunEnding;

// What all the runs so far have committed. The seconds are the processor's.
typedef struct Totals {
    size_t runs, blocks;
    int64_t records;
    double work_seconds, cut_seconds;
    double helped_seconds; // the part of those that the main thread spent
} Totals;

typedef struct ParallelRun {
    ThreadPool *pool;
    const PlanHost *host;
    Replica *main;
    Totals *totals;
    size_t plan;
    size_t expected; // how many blocks the input has left; SIZE_MAX if that is not known
    bool is_test;    // so it stops after TEST_RUN_BLOCKS, and is never too serial

    size_t read, committed; // counts of blocks
    bool input_ended;       // no more blocks are to be read
    bool at_end;            // because the input said so

    double earlier_seconds; // of processor time that the program had really needed, before this run
    double work_seconds, commit_seconds; // of processor time, for the blocks committed
} ParallelRun;

// Takes a run whose members up to `is_test` are set, and a pool whose workers have joined its plan.
RunEnding run_blocks(ParallelRun *run);
