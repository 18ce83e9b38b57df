// Decides when the thread pool takes over the input, with how many workers, and by which plan.
#include "runtime/parallel/scheduler.h"

#include "runtime/base/caps.h"
#include "runtime/base/clock.h"
#include "runtime/base/cores.h"
#include "runtime/base/size.h"
#include "runtime/base/testing.h"
#include "runtime/parallel/handover.h"
#include "runtime/parallel/run.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BLOCK_SIZE = 256 << 10,       // long beside a switch of threads, and within the second-level cache
    FIRST_LOOK = 128 << 10,       // bytes of a file that are read before its size is asked
    BLOCKS_TO_START = 8,          // these repay the analysis and the first threads
    BLOCKS_FOR_A_WORKER = 2,      // and these, each further thread
    MOST_AUTOMATIC_WORKERS = 32,  // the main thread could not keep up with more
    CAP_FOR_A_WORKER = 512 << 20, // of a cap on memory: twice what its stack, arena and blocks may map
    PIPE_SIZE = 1 << 20,          // so that the writer can go on while a block is committed
    LONGEST_WAIT_DOUBLINGS = 14,  // after a run that soon stopped
};

struct Scheduler {
    PlanHost host;
    Slot *globals; // the program's own
    Replica main;  // the late part runs here, and borrows the globals for the length of a run
    ThreadPool pool;

    size_t test_block_size; // if not 0, any input is worth sharing
    size_t most_workers;    // 0 until the processors are counted
    bool prepared;
    size_t plan_count;

    uint64_t file;     // which of the input's files the next two are about
    size_t plan;       // to try next
    unsigned setbacks; // runs in a row that ended too soon

    Totals totals;
};

static void wait_for(Scheduler *scheduler, uint64_t bytes) {
    Reader *reader = scheduler->main.rt->streams.input.reader;
    reader->pause_at = reader_position(reader) + bytes;
}

static void leave_file(Scheduler *scheduler) {
    scheduler->main.rt->streams.input.reader->pause_at = NEVER_PAUSE;
}

static void retire(Scheduler *scheduler) {
    leave_file(scheduler);
    scheduler->main.rt->streams.input.first_pause = NEVER_PAUSE;
}

// Returns how many more blocks the input is expected to have, and sets where the workers are to read them. A
// pipe is taken to be endless once it has given BLOCKS_TO_START, and to have none before.
static size_t size_up(Scheduler *scheduler, const Reader *reader) {
    ThreadPool *pool = &scheduler->pool;
    struct stat status;
    pool->file = NO_DESCRIPTOR;
    bool is_plain = !reader->supply.free; // nothing decodes it
    bool is_file = is_plain && fstat(reader->descriptor, &status) == 0 && S_ISREG(status.st_mode);
    pool->offset = is_file ? lseek(reader->descriptor, 0, SEEK_CUR) : -1;
    if (pool->offset >= 0) {
        pool->file = reader->descriptor;
        return status.st_size > pool->offset ? (size_t)(status.st_size - pool->offset) / pool->block_size : 0;
    }
    return reader_position(reader) >= (size_t)BLOCKS_TO_START * BLOCK_SIZE ? SIZE_MAX : 0;
}

static size_t count_workers(const Settings *settings) {
    size_t wanted =
        settings->threads ? (size_t)settings->threads : smaller(cores_available(), MOST_AUTOMATIC_WORKERS);
    return larger(smaller(wanted, caps_headroom() / CAP_FOR_A_WORKER), 1);
}

// False if the rules cannot be shared after all.
static bool assemble(Scheduler *scheduler, size_t blocks) {
    Runtime *rt = scheduler->main.rt;
    if (!scheduler->most_workers)
        scheduler->most_workers = count_workers(&rt->cx.settings);
    if (scheduler->most_workers < 2)
        return false;
    if (!scheduler->prepared) {
        scheduler->prepared = true;
        scheduler->plan_count = scheduler->host.prepare(scheduler->host.owner);
        if (scheduler->plan_count)
            scheduler->host.open(scheduler->host.owner, &scheduler->main);
    }
    if (!scheduler->plan_count)
        return false;
    pool_grow(&scheduler->pool, smaller(scheduler->most_workers, blocks / BLOCKS_FOR_A_WORKER),
              &scheduler->host, rt);
    rt->streams.input.first_pause = 1; // the threads are there now, so later files need not prove as much
    return scheduler->pool.workers.count > 0;
}

static RunEnding run_plan(Scheduler *scheduler, ParallelRun *run) {
    ThreadPool *pool = &scheduler->pool;
    size_t size = scheduler->host.global_count * sizeof(Slot);
    memcpy(scheduler->main.globals, scheduler->globals, size);
    bool joined = true;
    for (size_t i = 0; i < pool->workers.count; i++)
        joined &= worker_join(&pool->workers.items[i]->worker, &scheduler->main, run->plan);
    RunEnding ending = joined ? run_blocks(run) : RUN_STOPPED;
    for (size_t i = 0; i < pool->workers.count; i++)
        worker_leave(&pool->workers.items[i]->worker);
    memcpy(scheduler->globals, scheduler->main.globals, size);
    return ending;
}

static bool any_worker_failed(const ThreadPool *pool) {
    for (size_t i = 0; i < pool->workers.count; i++)
        if (pool->workers.items[i]->worker.failed)
            return true;
    return false;
}

// A run that stops soon has wasted a ring of work. Doubling the wait bounds how often that can happen.
static void take_over(Scheduler *scheduler, size_t blocks) {
    ParallelRun run = {.pool = &scheduler->pool,
                       .host = &scheduler->host,
                       .main = &scheduler->main,
                       .totals = &scheduler->totals,
                       .plan = scheduler->plan,
                       .expected = blocks,
                       .is_test = scheduler->test_block_size != 0};
    RunEnding ending = run_plan(scheduler, &run);
    if (run.is_test && run.committed == TEST_RUN_BLOCKS) // or a test with a large input would take long
        scheduler->pool.block_size = smaller(scheduler->pool.block_size * 32, BLOCK_SIZE);
    if (any_worker_failed(&scheduler->pool)) {
        retire(scheduler);
    } else if (ending == RUN_EXHAUSTED) {
        leave_file(scheduler);
    } else if (ending == RUN_STOPPED && run.committed > 2 * scheduler->pool.ring.count) {
        scheduler->setbacks = 0;
        wait_for(scheduler, 1);
    } else {
        scheduler->setbacks += ending == RUN_TOO_SERIAL ? 4 : 1;
        scheduler->plan = (scheduler->plan + 1) % scheduler->plan_count;
        wait_for(scheduler, scheduler->test_block_size ? 1
                                                       : (uint64_t)FIRST_LOOK << smaller(
                                                             scheduler->setbacks, LONGEST_WAIT_DOUBLINGS));
    }
}

// Called when the main input pauses. Always moves the next pause beyond the next record.
static void share_input(Scheduler *scheduler) {
    Runtime *rt = scheduler->main.rt;
    const Input *input = &rt->streams.input;
    const Reader *reader = input->reader;
    if (scheduler->file != input->files_opened) {
        scheduler->file = input->files_opened;
        scheduler->plan = scheduler->setbacks = 0;
    }
    wait_for(scheduler, scheduler->test_block_size ? 1 : FIRST_LOOK);
    if (reader->at_end || !cutter_suits(&rt->record, reader) ||
        reader_unread(reader).length >= BLOCK_HEADROOM)
        return;

    size_t blocks = size_up(scheduler, reader);
    if (scheduler->test_block_size)
        blocks = SIZE_MAX;
    if (blocks < (scheduler->pool.workers.count ? 2 * BLOCKS_FOR_A_WORKER : BLOCKS_TO_START)) {
        if (scheduler->pool.file != NO_DESCRIPTOR)
            leave_file(scheduler);
    } else if (assemble(scheduler, blocks)) {
        if (scheduler->pool.file == NO_DESCRIPTOR)
            fcntl(reader->descriptor, F_SETPIPE_SZ, PIPE_SIZE);
        take_over(scheduler, blocks);
    } else {
        retire(scheduler);
    }
}

Scheduler *scheduler_new(Runtime *rt, Slot *globals, PlanHost host) {
    Scheduler *scheduler = memory_allocate_zeroed(1, sizeof *scheduler);
    scheduler->host = host;
    scheduler->globals = globals;
    scheduler->main.rt = rt;
    scheduler->test_block_size = smaller(test_setting_number(TEST_BLOCK_SIZE, 0), BLOCK_SIZE);
    pool_start(&scheduler->pool, scheduler->test_block_size ? scheduler->test_block_size : BLOCK_SIZE);

    rt->scheduler = scheduler;
    rt->share_input = share_input;
    if (rt->cx.settings.threads != 1)
        rt->streams.input.first_pause = scheduler->test_block_size ? 1 : FIRST_LOOK;
    return scheduler;
}

size_t scheduler_free(Scheduler *scheduler) {
    size_t leaked = pool_free(&scheduler->pool);
    if (scheduler->plan_count)
        scheduler->host.close(scheduler->host.owner, &scheduler->main);
    handover_free(scheduler->main.rt);
    free(scheduler);
    return leaked;
}

// The serial share is the part of the processor time that more cores would not divide: the main thread's
// time, and the cutting of blocks.
void scheduler_report(const Scheduler *scheduler, FILE *out) {
    const Totals *totals = &scheduler->totals;
    if (!totals->runs)
        return;
    double serial = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - totals->helped_seconds + totals->cut_seconds;
    fprintf(out, "jitawk: %zu workers took %lld records in %zu blocks and %zu runs; serial share %.3f\n",
            scheduler->pool.workers.count, (long long)totals->records, totals->blocks, totals->runs,
            serial / (serial + totals->work_seconds));
}
