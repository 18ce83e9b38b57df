#include "runtime/parallel/worker.h"

#include "runtime/base/clock.h"
#include "runtime/lifecycle.h"
#include "runtime/linkage.h"
#include "runtime/parallel/handover.h"
#include "runtime/record/csv.h"
#include "runtime/regex/cache.h"
#include "runtime/special.h"
#include "runtime/table/table.h"

// A record may lie past an `exit`, so a block whose large allocations come to more than this is left to the
// main thread.
enum { MEMORY_ALLOWANCE = 96 << 20 };

// A worker prints no messages. It stops, and the main thread meets the same one when it runs the record.
PRINTF_LIKE(3, 0)
static void stop_for_message(void *owner, Severity severity, const char *format, va_list arguments) {
    Worker *worker = owner;
    handover_stop(worker->replica.rt);
    if (severity != SEVERITY_ERROR)
        return;
    if (worker->working)
        longjmp(worker->on_error, 1);
    worker->main_reporter->handler(worker->main_reporter->owner, severity, format, arguments);
}

void worker_start(Worker *worker, const PlanHost *host, Runtime *main, const atomic_size_t *wanted_blocks) {
    Runtime *rt = runtime_new(main->cx.settings);
    runtime_claim_thread(main);
    *worker = (Worker){.host = host, .replica.rt = rt, .main_reporter = &main->cx.reporter};
    rt->cx.reporter.handler = stop_for_message;
    rt->cx.reporter.owner = worker;
    rt->streams.output.threshold = SIZE_MAX; // so it is never written
    host->open(host->owner, &worker->replica);
    rt->handover.wanted_blocks = wanted_blocks;
    rt->handover.source_heap = &main->cx.heap;
    rt->handover.globals = worker->replica.globals;
    linkage_start(rt, worker->replica.globals, NULL, NULL);
    host->setup(host->owner, &worker->replica);

    worker->reader = reader_new(&rt->record, (Supply){0}, NO_DESCRIPTOR, TEXT_LITERAL(""));
    worker->reader->at_end = true;
    buffer_free(&worker->reader->block);
}

size_t worker_free(Worker *worker) {
    Runtime *rt = worker->replica.rt;
    mirrors_free(&rt->handover.mirrors, worker->failed ? NULL : &rt->cx.heap, rt->handover.source_heap);
    if (worker->failed)
        return 0;
    reader_free(&rt->record, worker->reader);
    worker->host->teardown(worker->host->owner, &worker->replica);
    worker->host->close(worker->host->owner, &worker->replica);
    handover_free(rt);
    return runtime_free(rt);
}

static void copy_special(Runtime *rt, const Runtime *main, Special special) {
    special_set(rt, special, handover_copy_value(&rt->cx.heap, &main->cx.heap, main->cx.specials[special]));
}

// Of FS, FPAT and FIELDWIDTHS, the one that was assigned last rules.
static void copy_specials(Runtime *rt, const Runtime *main) {
    for (Special special = 0; special < NOT_SPECIAL; special++)
        if (!special_table[special].is_array && special != SPECIAL_NF && special != SPECIAL_RT)
            copy_special(rt, main, special);
    copy_special(rt, main, main->record.split_by);
}

static void copy_needs(Runtime *rt, const Prefilter *source) {
    prefilter_free(&rt->record.prefilter, &rt->cx);
    rt->record.prefilter = (Prefilter){0};
    for (const Need *need = source->needs; need < source->needs + source->need_count; need++) {
        Value text = value_of_string(string_from_text(&rt->cx.heap, string_text(need->text)));
        prefilter_add_need(&rt->record.prefilter, &rt->cx, need->kind, text);
        value_release(&rt->cx.heap, text);
    }
}

bool worker_join(Worker *worker, const Replica *main, size_t plan) {
    Runtime *rt = worker->replica.rt;
    const Reader *reader = main->rt->streams.input.reader;
    copy_specials(rt, main->rt);
    copy_needs(rt, &main->rt->record.prefilter);
    table_copy_for_worker(&rt->table, &main->rt->table);
    regex_cache_copy_warnings(&rt->regexes, &main->rt->regexes);
    rt->record.wanted = main->rt->record.wanted;
    rt->record.fnr = main->rt->record.fnr;
    rt->record.nr = main->rt->record.nr;
    worker->reader->is_table = reader->is_table;
    worker->reader->csv.opened = reader->csv.opened;
    worker->reader->csv.scan = reader->csv.scan;

    worker->plan = plan;
    rt->handover.stopped = false;
    rt->handover.source_globals = main->globals;
    worker->host->run(worker->host->owner, &worker->replica, plan, TASK_IMPORT);
    return !rt->handover.stopped;
}

void worker_leave(Worker *worker) {
    Runtime *rt = worker->replica.rt;
    handover_return_arrays(rt);
    if (!worker->failed)
        mirrors_settle(&rt->handover.mirrors, &rt->cx.heap, rt->handover.source_heap);
}

static void run_task(Worker *worker) {
    Runtime *rt = worker->replica.rt;
    worker->host->run(worker->host->owner, &worker->replica, worker->plan, TASK_WORK);
    handover_release_held(rt);
    record_view(&rt->record, string_text(rt->cx.heap.empty));
}

static NOINLINE void run_task_or_fail(Worker *worker) {
    worker->working = true;
    memory_set_allowance(MEMORY_ALLOWANCE, &worker->replica.rt->handover.iterations);
    if (setjmp(worker->on_error) == 0)
        run_task(worker);
    else
        worker->failed = true;
    memory_set_allowance(0, NULL);
    worker->working = false;
}

// The rules may have changed $0, so it is read again.
static void find_last_record(Worker *worker, InputBlock *block) {
    Runtime *rt = worker->replica.rt;
    Text line = {0};
    block->last_start = block->end;
    if (block->end_nr != block->nr) {
        block->last_start = (size_t)(rt->handover.line - block->bytes.bytes);
        reader_move_to(worker->reader, block->last_start, 0);
        reader_next(&rt->record, worker->reader, &line);
    }
    block->last_length = line.length;
}

void worker_work(Worker *worker, InputBlock *block) {
    block->complete = (Completed){.nr = block->nr};
    block->stopped = block->needs_bytes = true;
    if (worker->failed)
        return;

    Runtime *rt = worker->replica.rt;
    Handover *handover = &rt->handover;
    worker->reader->block = block->bytes;
    worker->reader->block.length = block->end;
    reader_move_to(worker->reader, block->start, block->start_line);
    rt->streams.input.reader = worker->reader;
    record_count_up_to(&rt->record, block->nr);
    handover->block = block->bytes.bytes;
    handover->line = handover->first_line = block->bytes.bytes + block->start;
    handover->block_number = block->number;
    handover->deadline = clock_seconds(CLOCK_THREAD_CPUTIME_ID) + block->most_seconds;
    handover->complete = block->complete;
    handover->stopped = handover->finished = handover->has_record = false;
    handover->log = *buffer_clear(&block->log);
    handover->notices = block->notices;
    handover->most_notices = block->most_notices;
    rt->streams.output.buffer = *buffer_clear(&block->output);

    run_task_or_fail(worker);

    block->complete = handover->complete;
    // If the block held another number of records than was counted, later blocks have the wrong NR.
    block->stopped = !handover->finished || block->complete.nr != block->end_nr;
    block->needs_bytes = block->stopped || handover->has_record;
    if (!block->stopped)
        find_last_record(worker, block);
    block->log = handover->log;
    block->notices = handover->notices;
    block->output = rt->streams.output.buffer;
    block->output.length = block->complete.output;
    handover->log = rt->streams.output.buffer = worker->reader->block = (Buffer){0};
    rt->streams.input.reader = NULL;
}
