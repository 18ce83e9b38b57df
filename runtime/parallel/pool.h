// The thread pool: the workers' threads, and the ring of blocks that they share with the main thread.
//
// Blocks are numbered from 0 in each run. The main thread offers one when its place in the ring is free, and
// takes them back in order. So no more input is in memory than the ring holds, however slow the output is.
#pragma once

#include "runtime/parallel/worker.h"

#include <pthread.h>

typedef struct ThreadPool ThreadPool;

typedef struct PoolThread {
    ThreadPool *pool;
    Worker worker;
    Buffer bytes; // where it reads a block of a file
    pthread_t thread;
    void (*give_way)(void); // see PlanHost
} PoolThread;

struct ThreadPool {
    VECTOR(PoolThread *) workers;
    VECTOR(InputBlock) ring;
    size_t block_size;
    int file;     // the descriptor that workers read, or NO_DESCRIPTOR if the main thread does the reading
    off_t offset; // in that file, of block 0
    Cutter cutter;

    pthread_mutex_t lock; // over the rest, and each block's `done`
    pthread_cond_t block_offered, block_cut, block_done;
    size_t offered, taken, cut; // counts of blocks
    size_t awaited;             // the block that the main thread is waiting for
    size_t busy;                // workers that have a block
    bool closing;

    // How many blocks may still be committed. Workers read it often, so nothing that changes often may share
    // its cache line.
    struct {
        char before[64];
        atomic_size_t value;
        char after[64];
    } wanted;
};

void pool_start(ThreadPool *pool, size_t block_size);

// Ends the threads. Returns how many strings and arrays their workers leaked.
size_t pool_free(ThreadPool *pool);

// Starts threads until there are `count`, or the system refuses. Not during a run.
void pool_grow(ThreadPool *pool, size_t count, const PlanHost *host, Runtime *main);

// Begins a run, whose cutter, file and offset are set.
void pool_begin(ThreadPool *pool);

static inline InputBlock *pool_block(const ThreadPool *pool, size_t number) {
    return &pool->ring.items[number % pool->ring.count];
}

// Hands the next block to the workers.
void pool_offer(ThreadPool *pool);

// Waits until a block that has been offered is done. Meanwhile the main thread works on blocks too, so there
// is never more than one thread for each core. Returns the processor time that it spent on them.
double pool_await(ThreadPool *pool, size_t number, Runtime *main);

// Ends a run: drops the work that is under way, and waits until every worker is idle.
void pool_cancel(ThreadPool *pool);
