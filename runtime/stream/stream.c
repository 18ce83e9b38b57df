#include "runtime/stream/stream.h"

#include "runtime/stream/command.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/edit.h"
#include "runtime/stream/input.h"
#include "runtime/stream/output.h"
#include "runtime/stream/preference.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/supply.h"
#include "runtime/stream/table.h"
#include "runtime/value/string.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

enum { GETLINE_FAILED = -1, GETLINE_RETRY = -2 };

// Opening.

static Stream *standard_stream_named(Streams *streams, Text name) {
    int descriptor = descriptor_named(name, STDOUT_FILENO);
    if (descriptor == STDOUT_FILENO)
        return &streams->output;
    return descriptor == STDERR_FILENO ? &streams->error : NULL;
}

static int open_output_file(Runtime *rt, Stream *stream, int how) {
    if (rt->settings.safe)
        runtime_fail(rt, "-safe does not allow redirecting output to \"%s\"", stream->name.bytes);
    stream->standard = standard_stream_named(&rt->streams, stream->name);
    return stream->standard || descriptor_attach(&rt->streams, stream, O_WRONLY | O_CREAT | how) ? 0 : errno;
}

static int open_input_file(Runtime *rt, Stream *stream) {
    if (descriptor_named(stream->name, STDIN_FILENO) == STDIN_FILENO)
        stream->reader = supply_standard_input(rt);
    else if (descriptor_attach(&rt->streams, stream, O_RDONLY))
        stream->reader = reader_new(rt, stream->descriptor, stream->name);
    return stream->reader ? 0 : errno;
}

static int open_command(Runtime *rt, Stream *stream) {
    Child child;
    int error = command_start(rt, stream->kind, stream->name, &child);
    if (error)
        return error;
    stream->process = child.process;
    stream->descriptor = child.to;
    stream->terminal = child.terminal;
    stream->unbuffered = rt->settings.interactive;
    if (child.from != NO_DESCRIPTOR)
        stream->reader = reader_new(rt, child.from, stream->name);
    return 0;
}

static int open_ends(Runtime *rt, Stream *stream, Redirection redirection) {
    switch (redirection) {
    case REDIRECT_WRITE: return open_output_file(rt, stream, O_TRUNC);
    case REDIRECT_APPEND: return open_output_file(rt, stream, O_APPEND);
    case REDIRECT_READ: return open_input_file(rt, stream);
    case REDIRECT_TO_PIPE:
    case REDIRECT_FROM_PIPE:
    case REDIRECT_COPROCESS: return open_command(rt, stream);
    case REDIRECT_NONE: break;
    }
    return EINVAL;
}

static bool names_socket(Text name) {
    static const char prefixes[][8] = {"/inet/", "/inet4/", "/inet6/"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (name.length > strlen(prefixes[i]) && text_starts_with(name, prefixes[i]))
            return true;
    return false;
}

static Redirection kind_of(Redirection redirection) {
    return redirection == REDIRECT_APPEND ? REDIRECT_WRITE : redirection;
}

// NULL, with errno set, if the system refuses.
static NOINLINE Stream *open_stream(Runtime *rt, Redirection redirection, Text name) {
    if (!name.length)
        runtime_fail(rt, "expected a file name or command in the redirection, found the empty string");
    if (names_socket(name))
        runtime_fail(rt, "network files such as \"%.*s\" are not supported", TEXT_ARGUMENTS(name));
    Stream *stream = table_add(&rt->streams, kind_of(redirection), name);
    int error = open_ends(rt, stream, redirection);
    if (!error)
        return stream;
    table_remove(&rt->streams, stream);
    // getline's -1 would pass for an empty file, in a program that has only forgotten close().
    if (error == EMFILE || error == ENFILE)
        runtime_fail(rt, "cannot open \"%.*s\": %s; close() each command when it is done with",
                     TEXT_ARGUMENTS(name), strerror(error));
    errno = error;
    return NULL;
}

static Stream *find_or_open(Runtime *rt, Redirection redirection, Text name) {
    Stream *stream = table_find(&rt->streams, kind_of(redirection), name);
    return LIKELY(stream) ? stream : open_stream(rt, redirection, name);
}

// Printing and reading.

static COLD Stream *refuse_output(Runtime *rt, const char *action, Text name, int error) {
    if (memchr(name.bytes, '\0', name.length))
        runtime_fail(rt, "cannot %s \"%.*s\\0...\": the name holds a NUL byte", action, TEXT_ARGUMENTS(name));
    output_fail(rt, action, name, error);
    return &rt->streams.discard;
}

Stream *stream_output(Runtime *rt, Redirection redirection, Text name) {
    Stream *stream = find_or_open(rt, redirection, name);
    if (UNLIKELY(!stream))
        return refuse_output(rt, kind_of(redirection) == REDIRECT_WRITE ? "write to" : "start", name, errno);
    if (UNLIKELY(stream->process && stream->descriptor == NO_DESCRIPTOR))
        return refuse_output(rt, "write to the closed end of", name, EBADF);
    return stream->standard ? stream->standard : stream;
}

static COLD int64_t refuse_input(Runtime *rt, Text name, int error) {
    special_set_errno(rt, error);
    return error == ETIMEDOUT && preference_is_set(rt, name, "RETRY") ? GETLINE_RETRY : GETLINE_FAILED;
}

int64_t stream_getline(Runtime *rt, Redirection redirection, Text name) {
    Streams *streams = &rt->streams;
    Stream *stream = find_or_open(rt, redirection, name);
    if (UNLIKELY(!stream))
        return refuse_input(rt, name, errno);
    if (UNLIKELY(!stream->reader)) {
        output_fail(rt, "read from the closed end of", name, EBADF);
        return GETLINE_FAILED;
    }
    streams->reading = stream;
    ReadResult result = reader_next(rt, stream->reader, &streams->last_line);
    streams->reading = NULL;
    return UNLIKELY(result == READ_FAILED) ? refuse_input(rt, stream->name, errno) : result == READ_RECORD;
}

int64_t stream_flush_named(Runtime *rt, Text name) {
    static const Redirection writable[] = {REDIRECT_WRITE, REDIRECT_TO_PIPE, REDIRECT_COPROCESS};
    if (!name.length)
        return streams_flush_all(rt);
    Stream *standard = standard_stream_named(&rt->streams, name);
    bool found = standard != NULL;
    bool flushed = !standard || output_flush(rt, standard);
    for (size_t i = 0; i < COUNT_OF(writable); i++) {
        Stream *stream = table_find(&rt->streams, writable[i], name);
        found |= stream != NULL;
        flushed &= !stream || output_flush(rt, stream);
    }
    if (!found)
        runtime_warn(rt, "fflush: \"%.*s\" is not open for writing", TEXT_ARGUMENTS(name));
    return found && flushed ? 0 : -1;
}

// Closing.

static bool close_write_end(Runtime *rt, Stream *stream) {
    if (stream->terminal && stream->descriptor != NO_DESCRIPTOR) {
        // Closing one copy of a terminal tells the command nothing. The first ^D may only end a partial line.
        buffer_append(&stream->buffer, TEXT_LITERAL("\004\004"));
    }
    return stream->standard ? output_flush(rt, stream->standard) : output_close(rt, stream);
}

static void close_read_end(Runtime *rt, Stream *stream) {
    if (stream->reader && stream->process)
        descriptor_discard(stream->reader->descriptor);
    if (stream->reader != rt->streams.standard_input)
        reader_free(rt, stream->reader);
    stream->reader = NULL;
}

static int64_t close_stream(Runtime *rt, Stream *stream) {
    pid_t process = stream->process;
    if (process)
        streams_flush_all(rt);
    bool written = close_write_end(rt, stream);
    close_read_end(rt, stream);
    table_remove(&rt->streams, stream);
    int64_t status = process ? command_wait(rt, process) : 0;
    return written ? status : -1;
}

int64_t stream_close(Runtime *rt, Text name) {
    Stream *stream = table_find(&rt->streams, REDIRECT_NONE, name);
    if (stream)
        return close_stream(rt, stream);
    special_set_errno(rt, 0);
    String *cause = string_from_text(rt, TEXT_LITERAL("close of redirection that was never opened"));
    special_set(rt, SPECIAL_ERRNO, value_of_string(cause));
    return -1;
}

static bool is_word(Text text, const char *word) {
    return text.length == strlen(word) && strncasecmp(text.bytes, word, text.length) == 0;
}

int64_t stream_close_end(Runtime *rt, Text name, Text end) {
    bool to = is_word(end, "to");
    if (!to && !is_word(end, "from"))
        runtime_fail(rt, "expected \"to\" or \"from\" as close's second argument, found \"%.*s\"",
                     TEXT_ARGUMENTS(end));
    Stream *stream = table_find(&rt->streams, REDIRECT_COPROCESS, name);
    if (!stream)
        return stream_close(rt, name);
    bool other_end_is_open = to ? stream->reader != NULL : stream->descriptor != NO_DESCRIPTOR;
    if (!other_end_is_open)
        return close_stream(rt, stream);
    if (to)
        return close_write_end(rt, stream) ? 0 : -1;
    close_read_end(rt, stream);
    return 0;
}

// Beginning and ending.

void streams_start(Runtime *rt) {
    Streams *streams = &rt->streams;
    TAILQ_INIT(&streams->all);
    TAILQ_INIT(&streams->pending_files);
    TAILQ_INIT(&streams->pending_commands);
    TAILQ_INIT(&streams->holders);
    streams->output = (Stream){
        .name = text_of("/dev/stdout"),
        .descriptor = STDOUT_FILENO,
        .unbuffered = rt->settings.interactive || isatty(STDOUT_FILENO),
    };
    streams->error =
        (Stream){.name = text_of("/dev/stderr"), .descriptor = STDERR_FILENO, .unbuffered = true};
    streams->discard = (Stream){.descriptor = NO_DESCRIPTOR, .unbuffered = true};
    streams->last_line = TEXT_LITERAL("");

    // So that a write that fails says so, and does not kill. Commands get these signals back.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

// The newest command is closed first, as in gawk, which decides the order of what several `sort`s print.
void streams_finish(Runtime *rt) {
    rt->position = NO_POSITION;
    input_finish(rt);
    output_flush(rt, &rt->streams.output);
    streams_flush_all(rt);
    while (!TAILQ_EMPTY(&rt->streams.all))
        close_stream(rt, TAILQ_LAST(&rt->streams.all, StreamList));
}

void streams_abandon(Runtime *rt) {
    Streams *streams = &rt->streams;
    progress_erase(&streams->input.progress);
    edit_cancel(streams);
    while (!TAILQ_EMPTY(&streams->pending_files))
        output_write(streams, TAILQ_FIRST(&streams->pending_files));
    while (!TAILQ_EMPTY(&streams->pending_commands))
        output_write(streams, TAILQ_FIRST(&streams->pending_commands));
}

void streams_prepare_for_message(Runtime *rt) {
    Streams *streams = &rt->streams;
    progress_erase(&streams->input.progress);
    if (streams->output.pending)
        streams->output.failure = output_write(streams, &streams->output);
}

void streams_free(Runtime *rt) {
    Streams *streams = &rt->streams;
    while (!TAILQ_EMPTY(&streams->all)) {
        Stream *stream = TAILQ_FIRST(&streams->all);
        descriptor_release(streams, stream);
        close_read_end(rt, stream);
        table_remove(streams, stream);
    }
    input_free(rt);
    reader_free(rt, streams->standard_input);
    free((void *)streams->buckets);
    buffer_free(&streams->output.buffer);
    buffer_free(&streams->error.buffer);
    buffer_free(&streams->discard.buffer);
}
