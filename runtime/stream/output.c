#include "runtime/stream/output.h"
#include "runtime/stream/status.h"

#include "runtime/base/size.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/preference.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/stream.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

enum {
    LARGEST_BATCH = 64 * 1024,       // what a pipe holds; larger writes to a file gain little
    SMALLEST_BATCH = 2 * 1024,       // below this, reopening a file costs more than filling its buffer
    BATCH_BUDGET = 32 * 1024 * 1024, // shared by all streams, so that thousands of them stay cheap
};

static size_t batch_size(const Streams *streams) {
    return larger(SMALLEST_BATCH, smaller(BATCH_BUDGET / (streams->count + 1), LARGEST_BATCH));
}

static StreamList *pending_list(Streams *streams, const Stream *stream) {
    return stream->process && !stream->holds_back ? &streams->pending_commands : &streams->pending_files;
}

static int write_fully(int descriptor, Text text) {
    while (text.length) {
        ssize_t written = write(descriptor, text.bytes, text.length);
        if (written >= 0)
            text = text_slice(text, (size_t)written, text.length);
        else if (errno == EAGAIN) // another process that shares the descriptor made it non-blocking
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

int output_write(Streams *streams, Stream *stream) {
    Text text = buffer_text(&stream->buffer);
    buffer_clear(&stream->buffer);
    if (stream->pending) {
        TAILQ_REMOVE(pending_list(streams, stream), stream, by_commit);
        stream->pending = false;
        stream->threshold = 0;
    }
    if (stream->failure || !text.length || stream == &streams->discard)
        return stream->failure;
    if (stream->unbuffered)
        progress_erase(&streams->input.progress);
    return descriptor_claim(streams, stream) ? write_fully(stream->descriptor, text) : errno;
}

void output_fail(Streams *streams, const char *action, Text name, int error) {
    if (!preference_is_set(streams->cx, name, "NONFATAL"))
        report_fatal(&streams->cx->reporter, "cannot %s \"%.*s\": %s", action, TEXT_ARGUMENTS(name),
                     strerror(error));
    special_set_errno(streams->cx, error);
}

// Ends the process by SIGPIPE, as any filter does when its reader has gone, so the shell reports nothing.
static _Noreturn void die_of_broken_pipe(Streams *streams) {
    streams_abandon(streams);
    signal(SIGPIPE, SIG_DFL);
    raise(SIGPIPE);
    _exit(128 + SIGPIPE); // the signal is blocked
}

static bool succeeded(Streams *streams, Stream *stream, int error) {
    if (LIKELY(!error))
        return true;
    if (error == EPIPE && (stream == &streams->output || stream == &streams->error))
        die_of_broken_pipe(streams);
    if (stream == &streams->output && streams->input.edit.path)
        report_fatal(&streams->cx->reporter, "cannot write the edited file, which stays as it was: %s",
                     strerror(error));
    output_fail(streams, "write to", stream->name, error);
    return false;
}

void stream_commit_slowly(Streams *streams, Stream *stream) {
    size_t batch = batch_size(streams);
    if (stream->pending || stream->unbuffered || stream->failure || stream->buffer.length > batch) {
        succeeded(streams, stream, output_write(streams, stream));
        return;
    }
    TAILQ_INSERT_TAIL(pending_list(streams, stream), stream, by_commit);
    stream->pending = true;
    stream->threshold = batch;
}

bool output_flush(Streams *streams, Stream *stream) {
    int error = output_write(streams, stream);
    // A command need not read its input. What was printed as it started would have reached the pipe in time,
    // had it not waited in the buffer, so losing that is no error. Losing any later output is.
    if (error == EPIPE && stream->kind == REDIRECT_TO_PIPE && stream->batches == 1) {
        stream->failure = error;
        return true;
    }
    return succeeded(streams, stream, error);
}

bool output_close(Streams *streams, Stream *stream) {
    bool flushed = output_flush(streams, stream);
    bool closed = descriptor_release(streams, stream);
    return succeeded(streams, stream, closed ? 0 : errno) && flushed;
}

static bool flush_list(Streams *streams, StreamList *list) {
    bool flushed = true;
    while (!TAILQ_EMPTY(list))
        flushed &= output_flush(streams, TAILQ_FIRST(list));
    return flushed;
}

void output_flush_commands(Streams *streams) {
    flush_list(streams, &streams->pending_commands);
}

// Commands come last, since one may read the files, or share standard output, as soon as it has input.
int64_t streams_flush_all(Streams *streams) {
    bool flushed = flush_list(streams, &streams->pending_files);
    flushed &= flush_list(streams, &streams->pending_commands);
    return flushed ? 0 : -1;
}
