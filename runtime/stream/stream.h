// Output, and getline from a named file or command.
//
// To print, get a Stream, append to its buffer and commit. The runtime owns the Stream, which is valid
// until the program next closes something. Names are padded text. Nothing here uses cx->scratch.
#pragma once

#include "runtime/stream/state.h"

void streams_start(Streams *streams, Context *cx, struct Table *table);

// The normal end: writes everything, closes every stream and waits for its command. May fail.
void streams_finish(Streams *streams, int exit_status);

// The end after a fatal error: writes what it can and undoes an in-place edit. Never allocates or fails.
void streams_abandon(Streams *streams);

void streams_free(Streams *streams);

// Keeps a warning in its place among the output, and clear of the progress line. Never fails.
void streams_prepare_for_message(Streams *streams);

static inline Stream *stream_standard_output(Streams *streams) {
    return &streams->output;
}

// Opens the file or starts the command, unless that was done before.
Stream *stream_output(Streams *streams, Redirection redirection, Text name);

static inline Buffer *stream_buffer(Stream *stream) {
    return &stream->buffer;
}

void stream_commit_slowly(Streams *streams, Stream *stream);

// Ends one print or printf.
static inline void stream_commit(Streams *streams, Stream *stream) {
    if (UNLIKELY(stream->buffer.length > stream->threshold))
        stream_commit_slowly(streams, stream);
}

// 1 with a line for stream_last_line, 0 at the end, or -1 with ERRNO set (-2 under PROCINFO["RETRY"] after
// a timeout). NR and FNR stay as they are.
int64_t stream_getline(Streams *streams, Redirection redirection, Text name);

// Padded, and valid until something is next read or closed.
static inline Text stream_last_line(const Streams *streams) {
    return streams->last_line;
}

// close(name), close(name, "to" or "from"), fflush() and fflush(name).
int64_t stream_close(Streams *streams, Text name);
int64_t stream_close_end(Streams *streams, Text name, Text end);
int64_t streams_flush_all(Streams *streams);
int64_t stream_flush_named(Streams *streams, Text name);
