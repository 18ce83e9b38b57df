// The main input: the files that ARGV names, one after another. A program reads it like this:
//
//     while (!input_read_record()) {
//         if (input_is_open()) { ENDFILE rules; input_close(); }
//         if (!input_open_next()) break;
//         BEGINFILE rules; input_confirm();
//     }
//
// and calls input_finish before its END rules, whether it ran out of input or met `exit`.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/stream/state.h"
#include "runtime/table/state.h"

// Sets $0, NR and FNR. False at the end of the file, or when none is open. `record` is
// streams->record, which compiled code can name without a load.
static inline bool input_read_record(Streams *streams, Record *record) {
    Reader *reader = streams->input.reader;
    if (UNLIKELY(!reader || !reader_next_record(record, reader)))
        return false;
    record->nr++;
    record->fnr++;
    return true;
}

// The same for the rules' own loop. Between two batches of lines it may also return false to pause, which
// gives other threads the chance to take over.
static inline bool input_read_for_rules(Streams *streams, Record *record) {
    Reader *reader = streams->input.reader;
    if (UNLIKELY(reader && !reader_has_quick_line(record, reader))) {
        streams->cx->reporter.position = NO_POSITION; // a fault in the input is at no place in the program
        streams->input.paused = reader_is_due_to_pause(reader);
        if (streams->input.paused)
            return false;
    }
    return input_read_record(streams, record);
}

// May pass over records that no rule needs, before the rules' own call of input_read_record.
static inline void input_skip_unneeded(Streams *streams, Record *record) {
    Reader *reader = streams->input.reader;
    if (reader && reader->taken == reader->ends.count) {
        streams->cx->reporter.position = NO_POSITION;
        reader_skip_unneeded(record, reader);
    }
}

// Like input_read_record, but leaves $0 alone: the line is stream_last_line.
bool input_read_line(Streams *streams);

static inline bool input_is_open(const Streams *streams) {
    return streams->input.open;
}

void input_close(Streams *streams);

// Carries out the assignments before the next file, opens it, and sets FILENAME, FNR and ARGIND.
// False if there is none, though the program may yet add one to ARGV.
bool input_open_next(Streams *streams);

// Under USES_BEGINFILE a file that cannot be opened only sets ERRNO at first. Here it becomes fatal,
// unless input_skip_file was called in between.
void input_confirm(Streams *streams);

// nextfile: the current file has no more records.
void input_skip_file(Streams *streams);

void input_write_header(Streams *streams);

// Under --keep-header this comes before each print. The header waits for the first one, so that a file that
// is only looked things up in, as the first of a join is, does not lend its header to the output.
static inline void input_keep_header(Streams *streams, const Stream *stream) {
    if (UNLIKELY(streams->table->kept.due) && stream == &streams->output)
        input_write_header(streams);
}

// Settles an in-place edit that `exit` interrupted, so that END prints to the real standard output.
void input_finish(Streams *streams, int exit_status);

void input_free(Streams *streams);

// For messages: the current or last file and FNR. False before any input. Allocates nothing.
bool input_describe(const Streams *streams, Text *file, int64_t *record);
