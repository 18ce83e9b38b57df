// A block of the main input on its way through the thread pool: read, cut at a record's end, worked on,
// committed.
//
// Blocks are read at fixed sizes, in any order. They are then cut in input order: what follows the last
// record end of one is carried to the front of the next. Once a block has room, nothing here allocates.
#pragma once

#include "runtime/parallel/state.h"
#include "runtime/record/reader.h"

// The most that can be carried. A longer record is left to the main thread.
enum { BLOCK_HEADROOM = 1 << 20 };

typedef struct InputBlock {
    Buffer bytes;       // headroom, and then what was read
    size_t fresh;       // where that starts
    off_t file_end;     // in a regular file, the offset after that
    size_t terminators; // among what was read
    bool has_quotes;    // likewise, under --csv
    bool is_last;       // the input has ended or failed here, or cannot be cut beyond

    size_t start, end;             // of its whole records, in `bytes`
    int64_t nr, end_nr;            // before the first of them, and at the last if none is skipped as empty
    uint64_t start_line, end_line; // under --csv, how many lines come before each of the two

    size_t number;       // in the run
    size_t most_notices; // that the worker is to give
    double most_seconds; // of processor time, after which it is to stop

    // What the worker leaves.
    bool done;
    bool stopped; // before the last record
    Completed complete;
    Buffer log, output;
    Notices notices;
    bool needs_bytes;                 // otherwise the main thread will look at none before the last record
    size_t last_start, last_length;   // of that record
    double work_seconds, cut_seconds; // of processor time
} InputBlock;

// Where cutting has got to.
typedef struct Cutter {
    const Scanner *scanner;
    bool is_csv;
    CsvScan scan; // at the start of the carry; its terminator is RS outside --csv too
    Buffer carry;
    int64_t nr;
    bool failed;
} Cutter;

// Whether blocks can be cut from what this reader reads, by the rule for records that holds now.
bool cutter_suits(const Record *record, const Reader *reader);

// Starts with the reader's unread bytes, of which there are at most BLOCK_HEADROOM.
void cutter_start(Cutter *cutter, const Record *record, const Reader *reader);

// Empties a buffer, and gives it room to be a block that reads `size` bytes.
void block_make_room(Buffer *bytes, size_t size);

// Empties the block, and gives it room to read `size` bytes.
void block_prepare(InputBlock *block, size_t size);
void block_free(InputBlock *block);

static inline Text block_fresh_bytes(const InputBlock *block) {
    return text_slice(buffer_text(&block->bytes), block->fresh, block->bytes.length);
}

// Reads from a regular file. Anything short of `size` makes it the last block.
void block_read_at(InputBlock *block, int descriptor, off_t offset, size_t size);

// Cutting has two steps. The first may be done for blocks in any order, and the second only in input order.
void block_survey(InputBlock *block, const Cutter *cutter);
void block_cut(InputBlock *block, Cutter *cutter);

// Moves the block to `spare`, keeping only the bytes that the main thread needs, and leaves its own buffer
// there instead. A worker that reads each block into the same buffer finds that in its cache.
void block_vacate(InputBlock *block, Buffer *spare);
