// Output, and getline from a named file or command.
//
// To print, get a Stream, append to its buffer and commit. The runtime owns the Stream, which is valid
// until the program next closes something. Names are padded text. Nothing here uses rt->scratch.
#pragma once

#include "runtime/runtime.h"

void streams_start(Runtime *rt);

// The normal end: writes everything, closes every stream and waits for its command. May fail.
void streams_finish(Runtime *rt);

// The end after a fatal error: writes what it can and undoes an in-place edit. Never allocates or fails.
void streams_abandon(Runtime *rt);

void streams_free(Runtime *rt);

// Keeps a warning in its place among the output, and clear of the progress line. Never fails.
void streams_prepare_for_message(Runtime *rt);

static inline Stream *stream_standard_output(Runtime *rt) {
    return &rt->streams.output;
}

// Opens the file or starts the command, unless that was done before.
Stream *stream_output(Runtime *rt, Redirection redirection, Text name);

static inline Buffer *stream_buffer(Stream *stream) {
    return &stream->buffer;
}

void stream_commit_slowly(Runtime *rt, Stream *stream);

// Ends one print or printf.
static inline void stream_commit(Runtime *rt, Stream *stream) {
    if (UNLIKELY(stream->buffer.length > stream->threshold))
        stream_commit_slowly(rt, stream);
}

// 1 with a line for stream_last_line, 0 at the end, or -1 with ERRNO set (-2 under PROCINFO["RETRY"] after
// a timeout). NR and FNR stay as they are.
int64_t stream_getline(Runtime *rt, Redirection redirection, Text name);

// Padded, and valid until something is next read or closed.
static inline Text stream_last_line(const Runtime *rt) {
    return rt->streams.last_line;
}

// close(name), close(name, "to" or "from"), fflush() and fflush(name).
int64_t stream_close(Runtime *rt, Text name);
int64_t stream_close_end(Runtime *rt, Text name, Text end);
int64_t streams_flush_all(Runtime *rt);
int64_t stream_flush_named(Runtime *rt, Text name);
