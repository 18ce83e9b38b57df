#include "runtime/parallel/pool.h"

#include "runtime/base/clock.h"
#include "runtime/base/thread.h"
#include "runtime/lifecycle.h"
#include "runtime/parallel/handover.h"

#include <stdlib.h>

enum {
    // Recursion that needs more than a worker's stack is left to the main thread.
    WORKER_STACK_SIZE = 16 << 20,
    STACK_RESERVE = 4 << 20, // below the limit, for the runtime and libc
    BLOCKS_PER_WORKER = 4,   // so that workers can go on while the main thread waits for a slow one
    // The worker that the main thread runs. The first keeps the profile, so it must be one that is never
    // idle.
    MAIN_WORKER = 1,
};

void pool_start(ThreadPool *pool, size_t block_size) {
    pool->block_size = block_size;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->block_offered, NULL);
    pthread_cond_init(&pool->block_cut, NULL);
    pthread_cond_init(&pool->block_done, NULL);
}

// A worker

static double thread_seconds(void) {
    return clock_seconds(CLOCK_THREAD_CPUTIME_ID);
}

static void cut_in_turn(ThreadPool *pool, size_t number) {
    pthread_mutex_lock(&pool->lock);
    while (pool->cut != number)
        pthread_cond_wait(&pool->block_cut, &pool->lock);
    pthread_mutex_unlock(&pool->lock);

    InputBlock *block = pool_block(pool, number);
    double start = thread_seconds();
    block_cut(block, &pool->cutter);
    block->cut_seconds = thread_seconds() - start;

    pthread_mutex_lock(&pool->lock);
    pool->cut++;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->block_cut);
}

static void process(PoolThread *self, size_t number) {
    ThreadPool *pool = self->pool;
    InputBlock *block = pool_block(pool, number);
    double start = thread_seconds();
    if (pool->file != NO_DESCRIPTOR) {
        buffer_swap(&block->bytes, &self->bytes);
        block_read_at(block, pool->file, pool->offset + (off_t)(number * pool->block_size), pool->block_size);
    }
    block_survey(block, &pool->cutter);
    cut_in_turn(pool, number);
    worker_work(&self->worker, block);
    if (pool->file != NO_DESCRIPTOR)
        block_vacate(block, &self->bytes);
    block->work_seconds = thread_seconds() - start - block->cut_seconds;
}

// Takes the next block that has been offered, and works on it. The lock is held before and after.
static void work(PoolThread *self) {
    ThreadPool *pool = self->pool;
    size_t number = pool->taken++;
    pool->busy++;
    pthread_mutex_unlock(&pool->lock);
    Runtime *rt = self->worker.replica.rt;
    runtime_claim_thread(rt);
    rt->stack_limit = (char *)__builtin_frame_address(0) - (WORKER_STACK_SIZE - STACK_RESERVE);
    process(self, number);
    pthread_mutex_lock(&pool->lock);
    pool_block(pool, number)->done = true;
    if (pool_block(pool, number)->stopped && number < atomic_load(&pool->wanted.value))
        atomic_store(&pool->wanted.value, number + 1);
    if (--pool->busy == 0 || number == pool->awaited)
        pthread_cond_signal(&pool->block_done);
}

static void *serve(void *argument) {
    PoolThread *self = argument;
    ThreadPool *pool = self->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing) {
        if (pool->taken == pool->offered) {
            pthread_cond_wait(&pool->block_offered, &pool->lock);
            continue;
        }
        work(self);
        if (self->give_way) {
            pthread_mutex_unlock(&pool->lock);
            self->give_way();
            pthread_mutex_lock(&pool->lock);
        }
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

// The main thread

// Returns how many strings and arrays it leaked.
static size_t free_thread(PoolThread *self) {
    size_t leaked = worker_free(&self->worker);
    buffer_free(&self->bytes);
    free(self);
    return leaked;
}

void pool_grow(ThreadPool *pool, size_t count, const PlanHost *host, Runtime *main) {
    while (pool->workers.count < count) {
        PoolThread *self = memory_allocate(sizeof *self);
        *self = (PoolThread){pool, .give_way = pool->workers.count ? NULL : host->give_way};
        worker_start(&self->worker, host, main, &pool->wanted.value);
        if (pool->workers.count != MAIN_WORKER &&
            !thread_start(&self->thread, WORKER_STACK_SIZE, serve, self)) {
            free_thread(self);
            runtime_claim_thread(main);
            break;
        }
        VECTOR_PUSH(pool->workers, self);
    }
    while (pool->ring.count < pool->workers.count * BLOCKS_PER_WORKER)
        VECTOR_PUSH(pool->ring, (InputBlock){0});
}

void pool_begin(ThreadPool *pool) {
    for (size_t i = 0; i < pool->workers.count; i++)
        block_make_room(&pool->workers.items[i]->bytes, pool->block_size);
    atomic_store(&pool->wanted.value, SIZE_MAX);
    pthread_mutex_lock(&pool->lock);
    pool->offered = pool->taken = pool->cut = 0;
    pthread_mutex_unlock(&pool->lock);
}

void pool_offer(ThreadPool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->offered++;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&pool->block_offered);
}

double pool_await(ThreadPool *pool, size_t number, Runtime *main) {
    double worked = 0;
    pthread_mutex_lock(&pool->lock);
    pool->awaited = number;
    while (!pool_block(pool, number)->done) {
        if (pool->taken == pool->offered) {
            pthread_cond_wait(&pool->block_done, &pool->lock);
            continue;
        }
        const InputBlock *block = pool_block(pool, pool->taken);
        work(pool->workers.items[MAIN_WORKER]);
        worked += block->work_seconds + block->cut_seconds;
    }
    pthread_mutex_unlock(&pool->lock);
    runtime_claim_thread(main);
    return worked;
}

void pool_cancel(ThreadPool *pool) {
    atomic_store(&pool->wanted.value, 0);
    pthread_mutex_lock(&pool->lock);
    pool->offered = pool->taken;
    while (pool->busy)
        pthread_cond_wait(&pool->block_done, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

size_t pool_free(ThreadPool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->block_offered);

    size_t leaked = 0;
    for (size_t i = 0; i < pool->workers.count; i++) {
        if (i != MAIN_WORKER)
            pthread_join(pool->workers.items[i]->thread, NULL);
        leaked += free_thread(pool->workers.items[i]);
    }
    for (size_t i = 0; i < pool->ring.count; i++)
        block_free(&pool->ring.items[i]);
    free((void *)pool->workers.items);
    free(pool->ring.items);
    buffer_free(&pool->cutter.carry);
    return leaked;
}
