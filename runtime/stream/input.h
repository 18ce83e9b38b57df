// The main input: the files that ARGV names, one after another. A program reads it like this:
//
//     while (!input_read_record(rt)) {
//         if (input_is_open(rt)) { ENDFILE rules; input_close(rt); }
//         if (!input_open_next(rt)) break;
//         BEGINFILE rules; input_confirm(rt);
//     }
//
// and calls input_finish before its END rules, whether it ran out of input or met `exit`.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/runtime.h"

// Sets $0, NR and FNR. False at the end of the file, or when none is open.
static inline bool input_read_record(Runtime *rt) {
    Reader *reader = rt->streams.input.reader;
    if (UNLIKELY(!reader || !reader_next_record(rt, reader)))
        return false;
    rt->nr++;
    rt->fnr++;
    return true;
}

// Likewise, but leaves $0 alone: the line is stream_last_line.
bool input_read_line(Runtime *rt);

static inline bool input_is_open(const Runtime *rt) {
    return rt->streams.input.open;
}

void input_close(Runtime *rt);

// Carries out the assignments before the next file, opens it, and sets FILENAME, FNR and ARGIND.
// False if there is none, though the program may yet add one to ARGV.
bool input_open_next(Runtime *rt);

// Under USES_BEGINFILE a file that cannot be opened only sets ERRNO at first. Here it becomes fatal,
// unless input_skip_file was called in between.
void input_confirm(Runtime *rt);

// nextfile: the current file has no more records.
void input_skip_file(Runtime *rt);

// Settles an in-place edit that `exit` interrupted, so that END prints to the real standard output.
void input_finish(Runtime *rt);

void input_free(Runtime *rt);

// For messages: the current or last file and FNR. False before any input. Allocates nothing.
bool input_describe(const Runtime *rt, Text *file, int64_t *record);
