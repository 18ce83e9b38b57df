// Decides when the crew takes over the input, with how many workers, and by which plan.
#include "runtime/parallel/crew.h"

#include "runtime/base/caps.h"
#include "runtime/base/clock.h"
#include "runtime/base/cores.h"
#include "runtime/base/size.h"
#include "runtime/base/testing.h"
#include "runtime/handover.h"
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

struct Crew {
    CrewHost host;
    Slot *globals; // the program's own
    Replica main;  // the late part runs here, and borrows the globals for the length of a run
    Pool pool;

    size_t test_block_size; // if not 0, any input is worth sharing
    size_t most_workers;    // 0 until the processors are counted
    bool prepared;
    size_t plan_count;

    uint64_t file;     // which of the input's files the next two are about
    size_t plan;       // to try next
    unsigned setbacks; // runs in a row that ended too soon

    Totals totals;
};

static void wait_for(Crew *crew, uint64_t bytes) {
    Reader *reader = crew->main.rt->streams.input.reader;
    reader->pause_at = reader_position(reader) + bytes;
}

static void leave_file(Crew *crew) {
    crew->main.rt->streams.input.reader->pause_at = NEVER_PAUSE;
}

static void retire(Crew *crew) {
    leave_file(crew);
    crew->main.rt->streams.input.first_pause = NEVER_PAUSE;
}

// Returns how many more blocks the input is expected to have, and sets where the workers are to read them. A
// pipe is taken to be endless once it has given BLOCKS_TO_START, and to have none before.
static size_t size_up(Crew *crew, const Reader *reader) {
    Pool *pool = &crew->pool;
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
static bool assemble(Crew *crew, size_t blocks) {
    Runtime *rt = crew->main.rt;
    if (!crew->most_workers)
        crew->most_workers = count_workers(&rt->cx.settings);
    if (crew->most_workers < 2)
        return false;
    if (!crew->prepared) {
        crew->prepared = true;
        crew->plan_count = crew->host.prepare(crew->host.owner);
        if (crew->plan_count)
            crew->host.open(crew->host.owner, &crew->main);
    }
    if (!crew->plan_count)
        return false;
    pool_grow(&crew->pool, smaller(crew->most_workers, blocks / BLOCKS_FOR_A_WORKER), &crew->host, rt);
    rt->streams.input.first_pause = 1; // the threads are there now, so later files need not prove as much
    return crew->pool.workers.count > 0;
}

static RunEnding run_plan(Crew *crew, Run *run) {
    Pool *pool = &crew->pool;
    size_t size = crew->host.global_count * sizeof(Slot);
    memcpy(crew->main.globals, crew->globals, size);
    bool joined = true;
    for (size_t i = 0; i < pool->workers.count; i++)
        joined &= member_join(&pool->workers.items[i]->member, &crew->main, run->plan);
    RunEnding ending = joined ? run_blocks(run) : RUN_STOPPED;
    for (size_t i = 0; i < pool->workers.count; i++)
        member_leave(&pool->workers.items[i]->member);
    memcpy(crew->globals, crew->main.globals, size);
    return ending;
}

static bool any_member_failed(const Pool *pool) {
    for (size_t i = 0; i < pool->workers.count; i++)
        if (pool->workers.items[i]->member.failed)
            return true;
    return false;
}

// A run that stops soon has wasted a ring of work. Doubling the wait bounds how often that can happen.
static void take_over(Crew *crew, size_t blocks) {
    Run run = {.pool = &crew->pool,
               .host = &crew->host,
               .main = &crew->main,
               .totals = &crew->totals,
               .plan = crew->plan,
               .expected = blocks,
               .is_test = crew->test_block_size != 0};
    RunEnding ending = run_plan(crew, &run);
    if (run.is_test && run.committed == TEST_RUN_BLOCKS) // or a test with a large input would take long
        crew->pool.block_size = smaller(crew->pool.block_size * 32, BLOCK_SIZE);
    if (any_member_failed(&crew->pool)) {
        retire(crew);
    } else if (ending == RUN_EXHAUSTED) {
        leave_file(crew);
    } else if (ending == RUN_STOPPED && run.committed > 2 * crew->pool.ring.count) {
        crew->setbacks = 0;
        wait_for(crew, 1);
    } else {
        crew->setbacks += ending == RUN_TOO_SERIAL ? 4 : 1;
        crew->plan = (crew->plan + 1) % crew->plan_count;
        wait_for(crew, crew->test_block_size
                           ? 1
                           : (uint64_t)FIRST_LOOK << smaller(crew->setbacks, LONGEST_WAIT_DOUBLINGS));
    }
}

// Called when the main input pauses. Always moves the next pause beyond the next record.
static void share_input(Crew *crew) {
    Runtime *rt = crew->main.rt;
    const Input *input = &rt->streams.input;
    const Reader *reader = input->reader;
    if (crew->file != input->files_opened) {
        crew->file = input->files_opened;
        crew->plan = crew->setbacks = 0;
    }
    wait_for(crew, crew->test_block_size ? 1 : FIRST_LOOK);
    if (reader->at_end || !cutter_suits(&rt->record, reader) ||
        reader_unread(reader).length >= BLOCK_HEADROOM)
        return;

    size_t blocks = size_up(crew, reader);
    if (crew->test_block_size)
        blocks = SIZE_MAX;
    if (blocks < (crew->pool.workers.count ? 2 * BLOCKS_FOR_A_WORKER : BLOCKS_TO_START)) {
        if (crew->pool.file != NO_DESCRIPTOR)
            leave_file(crew);
    } else if (assemble(crew, blocks)) {
        if (crew->pool.file == NO_DESCRIPTOR)
            fcntl(reader->descriptor, F_SETPIPE_SZ, PIPE_SIZE);
        take_over(crew, blocks);
    } else {
        retire(crew);
    }
}

Crew *crew_new(Runtime *rt, Slot *globals, CrewHost host) {
    Crew *crew = memory_allocate_zeroed(1, sizeof *crew);
    crew->host = host;
    crew->globals = globals;
    crew->main.rt = rt;
    crew->test_block_size = smaller(test_setting_number(TEST_BLOCK_SIZE, 0), BLOCK_SIZE);
    pool_start(&crew->pool, crew->test_block_size ? crew->test_block_size : BLOCK_SIZE);

    rt->crew = crew;
    rt->share_input = share_input;
    if (rt->cx.settings.threads != 1)
        rt->streams.input.first_pause = crew->test_block_size ? 1 : FIRST_LOOK;
    return crew;
}

size_t crew_free(Crew *crew) {
    size_t leaked = pool_free(&crew->pool);
    if (crew->plan_count)
        crew->host.close(crew->host.owner, &crew->main);
    free(crew);
    return leaked;
}

// The serial share is the part of the processor time that more cores would not divide: the main thread's
// time, and the cutting of blocks.
void crew_report(const Crew *crew, FILE *out) {
    const Totals *totals = &crew->totals;
    if (!totals->runs)
        return;
    double serial = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - totals->helped_seconds + totals->cut_seconds;
    fprintf(out, "jitawk: %zu workers took %lld records in %zu blocks and %zu runs; serial share %.3f\n",
            crew->pool.workers.count, (long long)totals->records, totals->blocks, totals->runs,
            serial / (serial + totals->work_seconds));
}
