#include "runtime/parallel/run.h"

#include "runtime/base/clock.h"
#include "runtime/base/locale.h"
#include "runtime/parallel/handover.h"
#include "runtime/record/csv.h"
#include "runtime/record/rows.h"
#include "runtime/stream/output.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/stream.h"

#include <unistd.h>

// Above this share of serial work, what the workers save is less than what the log costs.
static const double HIGHEST_SERIAL_SHARE = 0.85;
static const double TRIAL_SECONDS = 0.01; // of processor time, before the share is believed

// A block may lie past an `exit`, so the time allowed for it is a share of the work that has really been
// done, and a multiple of what a block has taken on average.
static const double LEAST_ALLOWANCE = 0.02; // seconds
static const double ALLOWANCE_SHARE = 0.125;
static const double ALLOWANCE_FACTOR = 4;

// For one block: until notices (handover.h) prove useful, and then.
enum { TRIAL_NOTICES = 16, MOST_NOTICES = 1 << 18 };

static Reader *reader_of(const ParallelRun *run) {
    return run->main->rt->streams.input.reader;
}

// Reading

static _Noreturn void cut_read_short(void *on_error, __attribute__((unused)) Severity severity,
                                     __attribute__((unused)) const char *format,
                                     __attribute__((unused)) va_list arguments) {
    longjmp(*(jmp_buf *)on_error, 1);
}

// Reads without reporting an error. A corrupt compressed input is fatal, but only once the records before the
// fault have had their effects.
static ssize_t read_quietly(ParallelRun *run, char *bytes, size_t size) {
    Reader *reader = reader_of(run);
    Reporter *reporter = &run->main->rt->cx.reporter;
    output_flush_commands(&run->main->rt->streams); // the supply would, and an error in that is not its own
    const Reporter usual = *reporter;
    jmp_buf on_error;
    volatile ssize_t count = -1;
    if (setjmp(on_error) == 0) {
        reporter->handler = cut_read_short;
        reporter->owner = &on_error;
        count = reader->supply.read(reader->supply.owner, reader, bytes, size);
    }
    *reporter = usual;
    return count;
}

// Takes what has arrived, and waits only if nothing has. After an error the ordinary loop reads
// again, and reports it.
static void read_stream(ParallelRun *run, InputBlock *block) {
    Reader *reader = reader_of(run);
    size_t full = BLOCK_HEADROOM + run->pool->block_size;
    ssize_t count = 0;
    do {
        Buffer *bytes = &block->bytes;
        count = read_quietly(run, bytes->bytes + bytes->length, full - bytes->length);
        bytes->length += count > 0 ? (size_t)count : 0;
    } while (count > 0 && block->bytes.length < full && reader_input_arrives(reader, 0));
    locale_check_text((Text){block->bytes.bytes + BLOCK_HEADROOM, block->bytes.length - BLOCK_HEADROOM});
    run->input_ended = block->is_last = count <= 0;
    run->at_end = count == 0;
}

// The main thread never waits for a pipe while it has a block to commit, so a slow line is handled at once.
static bool can_offer(ParallelRun *run) {
    if (run->input_ended || run->read - run->committed == run->pool->ring.count)
        return false;
    if (run->pool->file != NO_DESCRIPTOR || run->read == run->committed)
        return true;
    return reader_input_arrives(reader_of(run), 0);
}

static double allowance(const ParallelRun *run) {
    double done = run->earlier_seconds + run->work_seconds;
    return LEAST_ALLOWANCE + done * (ALLOWANCE_SHARE + ALLOWANCE_FACTOR / (double)(run->totals->blocks + 1));
}

static void offer_blocks(ParallelRun *run) {
    while (can_offer(run)) {
        InputBlock *block = pool_block(run->pool, run->read);
        block_prepare(block, run->pool->block_size);
        block->number = run->read++;
        block->most_seconds = allowance(run);
        block->most_notices = run->main->rt->handover.notices_helped ? MOST_NOTICES : TRIAL_NOTICES;
        if (run->pool->file == NO_DESCRIPTOR)
            read_stream(run, block);
        pool_offer(run->pool);
    }
}

// Committing

// The reader takes the block's bytes, since $0 and messages about it may refer to them.
static void give_to_reader(ParallelRun *run, InputBlock *block) {
    Record *record = &run->main->rt->record;
    Reader *reader = reader_of(run);
    record_adopt(record, &reader->block);
    buffer_swap(&reader->block, &block->bytes);
    reader_move_to(reader, block->end, block->end_line);
    if (block->complete.nr != block->nr && run->pool->cutter.is_csv) {
        csv_use_separator(record, reader->csv.scan.separator);
        record->watch_every_number = false;
    }
}

static void commit_log(ParallelRun *run, const InputBlock *block) {
    Runtime *rt = run->main->rt;
    Handover *handover = &rt->handover;
    handover->block = reader_of(run)->block.bytes;
    handover->complete = block->complete;
    handover->globals = run->main->globals;
    handover_open_log(handover, block->log.bytes, block->notices);
    handover->has_record = false;
    run->host->run(run->host->owner, run->main, run->plan, TASK_COMMIT);

    if (!rt->cx.unwinding) // a plan with no late part does not count its records
        record_count_up_to(&rt->record, block->complete.nr);
}

// Workers print for themselves only if the late part neither prints nor can fail.
static void commit_output(Runtime *rt, InputBlock *block) {
    Stream *output = &rt->streams.output;
    if (!block->output.length)
        return;
    if (output->buffer.length)
        buffer_append(&output->buffer, buffer_text(&block->output));
    else
        buffer_swap(&output->buffer, &block->output);
    rt->cx.reporter.position = NO_POSITION;
    stream_commit(&rt->streams, output);
}

// Puts the reader after the first `count` records of the block, and returns the last of them.
static Text rewind_reader(ParallelRun *run, const InputBlock *block, int64_t count) {
    Text line = {0};
    reader_move_to(reader_of(run), block->start, block->start_line);
    for (; count; count--)
        reader_next(&run->main->rt->record, reader_of(run), &line);
    return line;
}

// Returns whether all of the block was committed.
static bool commit(ParallelRun *run, InputBlock *block) {
    Runtime *rt = run->main->rt;
    if (run->pool->file != NO_DESCRIPTOR)
        progress_advance(&rt->streams.input.progress, block_fresh_bytes(block).length);
    give_to_reader(run, block);
    commit_log(run, block);

    int64_t records = rt->record.nr - block->nr;
    bool whole = !block->stopped && !rt->cx.unwinding;
    Text last = whole ? (Text){reader_of(run)->block.bytes + block->last_start, block->last_length}
                      : rewind_reader(run, block, records);
    if (records && !rt->handover.has_record)
        record_view_row(&rt->record, last);
    commit_output(rt, block);
    run->totals->records += records;
    return whole;
}

// Ending

// Leaves the reader with all that has been read and not committed.
static void give_back(ParallelRun *run, const InputBlock *last) {
    Reader *reader = reader_of(run);
    if (run->pool->file != NO_DESCRIPTOR) {
        lseek(run->pool->file, last->file_end, SEEK_SET);
        return;
    }
    Buffer unread = {0};
    Text held = reader_unread(reader);
    buffer_append_bytes(&unread, held.bytes, held.length);
    for (size_t number = run->committed; number < run->read; number++)
        buffer_append(&unread, block_fresh_bytes(pool_block(run->pool, number)));
    uint64_t line = run->pool->cutter.is_csv ? csv_line_of(reader, reader->next) - 1 : 0;
    record_adopt(&run->main->rt->record, &reader->block);
    buffer_free(&reader->block);
    reader->block = unread;
    reader_move_to(reader, 0, line);
    reader->at_end = run->at_end;
}

static bool is_too_serial(const ParallelRun *run) {
    double total = run->work_seconds + run->commit_seconds;
    return !run->is_test && total > TRIAL_SECONDS && run->commit_seconds > total * HIGHEST_SERIAL_SHARE;
}

// Nothing is known of a pipe, so it is expected to give as much again.
static void forecast(const ParallelRun *run) {
    double done = (double)run->totals->blocks;
    double left = run->expected == SIZE_MAX ? done : (double)run->expected - (double)run->committed;
    run->host->forecast(run->host->owner, left / done * (double)run->pool->workers.count);
}

RunEnding run_blocks(ParallelRun *run) {
    Runtime *rt = run->main->rt;
    cutter_start(&run->pool->cutter, &rt->record, reader_of(run));
    pool_begin(run->pool);
    run->totals->runs++;
    run->earlier_seconds =
        clock_seconds(CLOCK_THREAD_CPUTIME_ID) - run->totals->helped_seconds + run->totals->work_seconds;

    InputBlock *block = NULL;
    bool whole = true;
    do {
        offer_blocks(run);
        run->totals->helped_seconds += pool_await(run->pool, run->committed, rt);
        block = pool_block(run->pool, run->committed++);
        double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
        whole = commit(run, block);
        run->commit_seconds += clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start;
        run->work_seconds += block->work_seconds;
        run->totals->work_seconds += block->work_seconds;
        run->totals->cut_seconds += block->cut_seconds;
        run->totals->blocks++;
        forecast(run);
    } while (whole && !block->is_last && !is_too_serial(run) &&
             !(run->is_test && run->committed == TEST_RUN_BLOCKS));

    pool_cancel(run->pool);
    give_back(run, block);
    if (rt->cx.unwinding || (whole && block->is_last && !run->pool->cutter.failed))
        return RUN_EXHAUSTED;
    return whole && is_too_serial(run) ? RUN_TOO_SERIAL : RUN_STOPPED;
}
