// The operations that pass work between threads when the rules run in parallel.
// parallel/scheduler.h has an overview.
//
// A worker runs the early part of the rules on a block of records, and *sends* what the late part needs to a
// log. The main thread then runs the late part, and *receives* the same things in the same order. A log holds
// bytes and no pointer into a worker's heap, which only that thread may use.
#pragma once

#include "runtime/operations.h"
#include "runtime/runtime.h"
#include "runtime/stream/input.h"

enum {
    // A worker stops when what it holds for the main thread is out of proportion to the input that it has
    // read
    // from the block. Copying more would cost more than the plain way does.
    MOST_EXPANSION = 64,
    FREE_BYTES = 512 << 10,

    // It polls that, and the clock, once in so many iterations of loops. A call counts as one, a record as
    // more, and a large allocation as one for each kilobyte.
    POLL_INTERVAL = 64,
    RECORD_WEIGHT = 4,
};

void handover_free(Runtime *rt);

// If input_read_for_rules was only pausing, lets the workers take as much as they can and returns true.
static inline bool handover_share_input(Runtime *rt) {
    if (!rt->streams.input.paused)
        return false;
    rt->streams.input.paused = false;
    rt->share_input(rt->scheduler);
    return true;
}

// Releases the copies of elements that a worker has made for the current record.
void handover_release_held(Runtime *rt);

// The worker's side

// Gives the worker its own copy of one of the main thread's globals, or shares an array with it to read. This
// runs on the main thread while the worker is idle.
void handover_import(Runtime *rt, size_t slot, Storage storage);
void handover_return_arrays(Runtime *rt);

// The worker's own value for a scalar in a shared array, which lasts until the next record. The original is
// only read. If the element is missing, or is an array, the worker stops.
Value handover_copy_element(Runtime *rt, Value shared);

// A copy of a scalar that no other thread is using.
Value handover_copy_value(Heap *heap, const Heap *source, Value value);

// Gives up on the current record: nothing that it did counts, and the main thread will run it.
static inline void handover_stop(Runtime *rt) {
    rt->handover.stopped = true;
}

static inline size_t handover_limit(const Handover *handover) {
    return FREE_BYTES + MOST_EXPANSION * (size_t)(handover->line - handover->first_line);
}

// Whether the block will be thrown away, or has made the worker hold too much.
static inline bool handover_is_futile(const Runtime *rt) {
    const Handover *handover = &rt->handover;
    return handover->block_number >= atomic_load_explicit(handover->wanted_blocks, memory_order_relaxed) ||
           handover->log.length + rt->streams.output.buffer.length + handover->held_bytes >
               handover_limit(handover);
}

// Whether the work is futile, or has taken too long.
bool handover_should_end(Runtime *rt);

// Asked on each iteration of a loop, and after each call.
static inline bool handover_must_stop(Runtime *rt) {
    return UNLIKELY(++rt->handover.iterations >= POLL_INTERVAL) ? handover_should_end(rt)
                                                                : rt->handover.stopped;
}

// Notes that the last record is complete, and reads the next. False if there is none, or if the worker must
// stop. If it `skips`, it may pass over records that no rule needs.
static ALWAYS_INLINE bool handover_take_record(Runtime *rt, bool skips) {
    Handover *handover = &rt->handover;
    if (UNLIKELY(handover->held.count))
        handover_release_held(rt);
    if (UNLIKELY(handover->stopped))
        return false;
    handover->complete = (Completed){rt->record.nr, handover->log.length, rt->streams.output.buffer.length};
    handover->iterations += RECORD_WEIGHT;
    if (UNLIKELY(handover->iterations >= POLL_INTERVAL || handover_is_futile(rt)) && handover_should_end(rt))
        return false;
    if (skips)
        input_skip_unneeded(&rt->streams, &rt->record);
    if (UNLIKELY(!input_read_record(&rt->streams, &rt->record))) {
        handover->finished = true;
        return false;
    }
    handover->line = rt->record.text.bytes;
    return true;
}

static inline void handover_send_truth(Handover *handover, bool truth) {
    buffer_append_byte(&handover->log, (char)truth);
}

static inline void handover_send_word(Handover *handover, uint64_t word) {
    char *end = buffer_reserve(&handover->log, WORD_BYTES);
    handover->log.length += WORD_BYTES;
    word_store(end, word);
}

// A short text has often just been written a word at a time, and a wider load would wait for those stores.
static inline void handover_send_text(Handover *handover, Text text) {
    char *end = buffer_reserve(&handover->log, WORD_BYTES + text.length);
    handover->log.length += WORD_BYTES + text.length;
    word_store(end, text.length);
    end += WORD_BYTES;
    if (UNLIKELY(text.length > SHORT_KEY)) {
        text_copy_padded(end, text);
        return;
    }
    word_store(end, word_load(text.bytes));
    word_store(end + WORD_BYTES, word_load(text.bytes + WORD_BYTES));
}

// Sends whatever is appended to the buffer before handover_close_text, as one text.
static inline Buffer *handover_open_text(Handover *handover) {
    handover_send_word(handover, 0);
    handover->text_start = handover->log.length;
    return &handover->log;
}

static inline void handover_close_text(Handover *handover) {
    word_store(handover->log.bytes + handover->text_start - WORD_BYTES,
               handover->log.length - handover->text_start);
}

// The line itself stays in the block, which the main thread will then need.
static inline void handover_send_record(Runtime *rt) {
    Text line = rt->record.text;
    rt->handover.has_record = true;
    handover_send_word(&rt->handover, (uint64_t)(line.bytes - rt->handover.block) << 32 | line.length);
}

void handover_send_counted(Runtime *rt, Value value);

static inline void handover_send_value(Runtime *rt, Value value) {
    if (value_is_counted(value))
        handover_send_counted(rt, value);
    else
        handover_send_word(&rt->handover, value.bits);
}

// Notices. A worker gives a few for each block, and all of them once those have been of use.

static inline bool handover_gives_notice(const Handover *handover) {
    return handover->notices.count < handover->most_notices;
}

void handover_notice_text(Handover *handover, int64_t global, Text key);
void handover_notice_value(Handover *handover, int64_t global, Value key);

// Sends the subscript that has been put together. If `global` is not negative, it is for that array.
void handover_send_tuple(Runtime *rt, int64_t global);

// The main thread's side

// Starts on a block's log.
void handover_open_log(Handover *handover, const char *log, Notices notices);

// Prefetches for the next few notices.
void handover_look_ahead(Handover *handover);

// Moves on to the log's next record. False if there is none, or after `exit` or `nextfile`.
static inline bool handover_next_record(Runtime *rt) {
    Handover *handover = &rt->handover;
    if (UNLIKELY(rt->record.nr == handover->complete.nr || rt->cx.unwinding))
        return false;
    if (UNLIKELY(handover->next >= handover->next_look))
        handover_look_ahead(handover);
    rt->record.nr++;
    rt->record.fnr++;
    return true;
}

static inline bool handover_receive_truth(Handover *handover) {
    return *handover->next++;
}

static inline uint64_t handover_receive_word(Handover *handover) {
    handover->next += WORD_BYTES;
    return word_load(handover->next - WORD_BYTES);
}

// A view of the log.
static inline Text handover_receive_text(Handover *handover) {
    size_t length = handover_receive_word(handover);
    handover->next += length;
    return (Text){handover->next - length, length};
}

static inline void handover_receive_record(Runtime *rt) {
    uint64_t place = handover_receive_word(&rt->handover);
    rt->handover.has_record = true;
    record_view_row(&rt->record, (Text){rt->handover.block + (place >> 32), (uint32_t)place});
}

Value handover_receive_counted(Runtime *rt, Value header);

static inline Value handover_receive_value(Runtime *rt) {
    Value value = {handover_receive_word(&rt->handover)};
    return value_is_counted(value) ? handover_receive_counted(rt, value) : value;
}
