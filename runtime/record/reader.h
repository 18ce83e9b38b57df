// A Reader cuts the bytes of a file descriptor into records, by the RS of each moment, or as CSV.
//
// It reads a block at a time and never waits for more than the next record needs. Line ends are found a
// batch ahead, so that most records cost a few inline instructions.
#pragma once

#include "runtime/csv/utf16.h"
#include "runtime/record/record.h"

#include <sys/types.h>

typedef enum ReadResult {
    READ_RECORD,
    READ_END,
    READ_FAILED, // errno says why
} ReadResult;

// A Reader's state under --csv, --tsv and --jsonl.
typedef struct CsvSource {
    bool opened;   // the start of the file has been examined
    bool guessing; // nobody has said what the separator is
    bool fenced;   // a Markdown fence opened the table, so the one that closes it is no record
    CsvScan scan;
    Utf16Decoder utf16;
} CsvSource;

// Where a Reader's bytes come from. `read` answers as read(2) does, and is never interrupted.
typedef struct Supply {
    ssize_t (*read)(void *owner, Reader *reader, char *bytes, size_t size);
    void *owner;
    void (*free)(void *owner); // if the owner is to be freed with the Reader
} Supply;

// How a Reader finds the end of a record. It is by RS, except for the extensions readfile and readdir.
typedef enum Framing { FRAMING_BY_RULE, FRAMING_WHOLE, FRAMING_BY_NUL } Framing;

#define NEVER_PAUSE UINT64_MAX

struct Reader {
    const char *next;       // the first byte of `block` not yet delivered
    size_t taken;           // how many of `ends` have been used
    uint64_t quick_edition; // of the RecordRule under which the rest of `ends` need no further look, or 0
    size_t quick_trim;      // 1 if those are CSV rows that all end with a CR, else 0
    uint64_t edition;       // of the RecordRule that `ends` and `scanned` follow
    size_t scanned;         // the offset in `block` where the search for ends goes on

    Buffer block;
    size_t read_size, largest_read_size;
    uint64_t discarded; // how many bytes have left the front of `block`
    uint64_t pause_at;  // the position from which the rules are to offer the rest to other threads
    Supply supply;
    int descriptor;
    Framing framing;
    bool at_start;    // no byte has left the front of `block`
    bool at_end;      // the descriptor has no more
    bool in_gap;      // the newlines that come next belong to the end of the last paragraph
    bool is_table;    // the main input under --header or --jsonl, whose rows the RecordHooks see
    Buffer first_row; // under --header, of a file that getline reads
    char *name;
    CsvSource csv;
    LineEnds ends;
};

// The descriptor stays the caller's to close. The name, for messages, is copied and needs no padding.
Reader *reader_new(Record *record, Supply supply, int descriptor, Text name);
void reader_free(Record *record, Reader *reader); // of NULL too

ReadResult reader_next_slowly(Record *record, Reader *reader, Text *line);
bool reader_next_record_slowly(Record *record, Reader *reader);

// Passes over lines that record->prefilter shows no rule needs, and counts them in NR and FNR. It is for when
// the batch of line ends is used up.
void reader_skip_unneeded(Record *record, Reader *reader);

// Whether the next record's end has been found already, and it can be delivered with no further checks.
static inline bool reader_has_quick_line(const Record *record, const Reader *reader) {
    return reader->taken < reader->ends.count && reader->quick_edition == record->rule.edition;
}

// The bytes that have been read but not delivered.
static inline Text reader_unread(const Reader *reader) {
    return (Text){reader->next, (size_t)(reader->block.bytes + reader->block.length - reader->next)};
}

// A count of bytes that grows as they are delivered.
static inline uint64_t reader_position(const Reader *reader) {
    return reader->discarded + (uint64_t)(reader->next - reader->block.bytes);
}

static inline bool reader_is_due_to_pause(const Reader *reader) {
    return reader_position(reader) >= reader->pause_at;
}

// Goes on from an offset in `block` where a record starts. Under --csv, `line` lines come before it.
void reader_move_to(Reader *reader, size_t offset, uint64_t line);

static inline Text reader_unscanned(const Reader *reader) {
    return text_slice(buffer_text(&reader->block), reader->scanned, reader->block.length);
}

// Reads once, which adds to the unread bytes or sets `at_end`, and may move them. False if it failed.
bool reader_fill(Record *record, Reader *reader);

// Reads until there are more than `count` unread bytes, or no more. False if that failed.
bool reader_fill_beyond(Record *record, Reader *reader, size_t count);

// Whether the descriptor has something to read, or will have within this time.
bool reader_input_arrives(const Reader *reader, int milliseconds);

// Makes way for a new batch of line ends.
static inline LineEnds *reader_new_batch(Reader *reader) {
    reader->taken = reader->ends.count = reader->quick_edition = 0;
    return &reader->ends;
}

// Reports errno as the reason why the file cannot be read.
COLD _Noreturn void reader_fail(Record *record, const Reader *reader);

static inline Text reader_quick_line(Reader *reader) {
    const char *start = reader->next, *end = reader->ends.at[reader->taken++];
    reader->next = end + 1;
    return (Text){start, (size_t)(end - start) - reader->quick_trim};
}

// The line is padded, and valid until the next call on this reader. $0 stays as it is.
static inline ReadResult reader_next(Record *record, Reader *reader, Text *line) {
    if (UNLIKELY(!reader_has_quick_line(record, reader)))
        return reader_next_slowly(record, reader, line);
    *line = reader_quick_line(reader);
    return READ_RECORD;
}

// Makes the next record $0. False at the end of the file; a failed read is fatal.
static inline bool reader_next_record(Record *record, Reader *reader) {
    if (UNLIKELY(!reader_has_quick_line(record, reader)))
        return reader_next_record_slowly(record, reader);
    record_view(record, reader_quick_line(reader));
    return true;
}
