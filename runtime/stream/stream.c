#include "runtime/stream/stream.h"
#include "runtime/stream/status.h"

#include "runtime/stream/command.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/directory.h"
#include "runtime/stream/edit.h"
#include "runtime/stream/input.h"
#include "runtime/stream/output.h"
#include "runtime/stream/preference.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/registry.h"
#include "runtime/stream/supply.h"
#include "runtime/table/header.h"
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

static int open_output_file(Streams *streams, Stream *stream, int how) {
    if (streams->cx->settings.safe)
        report_fatal(&streams->cx->reporter, "-safe does not allow redirecting output to \"%s\"",
                     stream->name.bytes);
    stream->standard = standard_stream_named(streams, stream->name);
    return stream->standard || descriptor_attach(streams, stream, O_WRONLY | O_CREAT | how) ? 0 : errno;
}

static int open_input_file(Streams *streams, Stream *stream) {
    if (streams->cx->settings.sandbox)
        report_fatal(&streams->cx->reporter, "--sandbox does not allow redirecting input from \"%s\"",
                     stream->name.bytes);
    if (descriptor_named(stream->name, STDIN_FILENO) == STDIN_FILENO)
        stream->reader = supply_standard_input(streams);
    else if (descriptor_attach(streams, stream, O_RDONLY))
        stream->reader = supply_file_reader(streams, stream->descriptor, stream->name);
    else
        stream->reader = directory_open_instead(streams, stream->name);
    return stream->reader ? 0 : errno;
}

static int open_command(Streams *streams, Stream *stream) {
    Child child;
    int error = command_start(streams, stream->kind, stream->name, &child);
    if (error)
        return error;
    stream->process = child.process;
    stream->descriptor = child.to;
    stream->terminal = child.terminal;
    stream->holds_back =
        stream->kind == REDIRECT_TO_PIPE && preference_is_set(streams->cx, stream->name, "BUFFERPIPE");
    stream->unbuffered = streams->cx->settings.interactive && !stream->holds_back;
    if (child.from != NO_DESCRIPTOR)
        stream->reader = supply_new_reader(streams, child.from, stream->name);
    return 0;
}

static int open_ends(Streams *streams, Stream *stream, Redirection redirection) {
    switch (redirection) {
    case REDIRECT_WRITE: return open_output_file(streams, stream, O_TRUNC);
    case REDIRECT_APPEND: return open_output_file(streams, stream, O_APPEND);
    case REDIRECT_READ: return open_input_file(streams, stream);
    case REDIRECT_TO_PIPE:
    case REDIRECT_FROM_PIPE:
    case REDIRECT_COPROCESS: return open_command(streams, stream);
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
static NOINLINE Stream *open_stream(Streams *streams, Redirection redirection, Text name) {
    if (!name.length)
        report_fatal(&streams->cx->reporter,
                     "expected a file name or command in the redirection, found the empty string");
    if (names_socket(name))
        report_fatal(&streams->cx->reporter, "network files such as \"%.*s\" are not supported",
                     TEXT_ARGUMENTS(name));
    Stream *stream = registry_add(streams, kind_of(redirection), name);
    int error = open_ends(streams, stream, redirection);
    if (!error)
        return stream;
    registry_remove(streams, stream);
    // getline's -1 would pass for an empty file, in a program that has only forgotten close().
    if (error == EMFILE || error == ENFILE)
        report_fatal(&streams->cx->reporter,
                     "cannot open \"%.*s\": %s; close() each command when it is done with",
                     TEXT_ARGUMENTS(name), strerror(error));
    errno = error;
    return NULL;
}

static NOINLINE Stream *find_or_open_slowly(Streams *streams, Redirection redirection, Text name) {
    Stream *stream = registry_find(streams, kind_of(redirection), name);
    if (!stream)
        stream = open_stream(streams, redirection, name);
    return *registry_recent(streams, name) = stream;
}

static inline Stream *find_or_open(Streams *streams, Redirection redirection, Text name) {
    Stream *stream = *registry_recent(streams, name);
    if (LIKELY(stream && stream->kind == kind_of(redirection) && texts_identical(stream->name, name)))
        return stream;
    return find_or_open_slowly(streams, redirection, name);
}

// Printing and reading.

static COLD Stream *refuse_output(Streams *streams, const char *action, Text name, int error) {
    if (memchr(name.bytes, '\0', name.length))
        report_fatal(&streams->cx->reporter, "cannot %s \"%.*s\\0...\": the name holds a NUL byte", action,
                     TEXT_ARGUMENTS(name));
    output_fail(streams, action, name, error);
    return &streams->discard;
}

Stream *stream_output(Streams *streams, Redirection redirection, Text name) {
    Stream *stream = find_or_open(streams, redirection, name);
    if (UNLIKELY(!stream))
        return refuse_output(streams, kind_of(redirection) == REDIRECT_WRITE ? "write to" : "start", name,
                             errno);
    if (UNLIKELY(stream->process && stream->descriptor == NO_DESCRIPTOR))
        return refuse_output(streams, "write to the closed end of", name, EBADF);
    stream->batches += !stream->pending;
    return stream->standard ? stream->standard : stream;
}

static COLD int64_t refuse_input(Streams *streams, Text name, int error) {
    special_set_errno(streams->cx, error);
    return error == ETIMEDOUT && preference_is_set(streams->cx, name, "RETRY") ? GETLINE_RETRY
                                                                               : GETLINE_FAILED;
}

int64_t stream_getline(Streams *streams, Redirection redirection, Text name) {
    Stream *stream = find_or_open(streams, redirection, name);
    if (UNLIKELY(!stream))
        return refuse_input(streams, name, errno);
    if (UNLIKELY(!stream->reader)) {
        output_fail(streams, "read from the closed end of", name, EBADF);
        return GETLINE_FAILED;
    }
    streams->reading = stream;
    ReadResult result = reader_next(streams->record, stream->reader, &streams->last_line);
    streams->reading = NULL;
    if (UNLIKELY(streams->cx->settings.header) && result == READ_RECORD)
        header_note_other_row(streams->table, stream->reader, streams->last_line);
    return UNLIKELY(result == READ_FAILED) ? refuse_input(streams, stream->name, errno)
                                           : result == READ_RECORD;
}

int64_t stream_flush_named(Streams *streams, Text name) {
    static const Redirection writable[] = {REDIRECT_WRITE, REDIRECT_TO_PIPE, REDIRECT_COPROCESS};
    if (!name.length)
        return streams_flush_all(streams);
    Reporter *reporter = &streams->cx->reporter;
    Stream *standard = standard_stream_named(streams, name);
    bool found = standard != NULL;
    bool flushed = !standard || output_flush(streams, standard);
    for (size_t i = 0; i < COUNT_OF(writable); i++) {
        Stream *stream = registry_find(streams, writable[i], name);
        found |= stream != NULL;
        flushed &= !stream || output_flush(streams, stream);
    }
    if (!found)
        report_warning(reporter, "fflush: \"%.*s\" is not open for writing", TEXT_ARGUMENTS(name));
    return found && flushed ? 0 : -1;
}

// Closing.

static bool close_write_end(Streams *streams, Stream *stream) {
    if (stream->terminal && stream->descriptor != NO_DESCRIPTOR) {
        // Closing one copy of a terminal tells the command nothing. The first ^D may only end a partial line.
        buffer_append(&stream->buffer, TEXT_LITERAL("\004\004"));
    }
    return stream->standard ? output_flush(streams, stream->standard) : output_close(streams, stream);
}

static void close_read_end(Streams *streams, Stream *stream) {
    if (stream->reader && stream->process)
        descriptor_discard(stream->reader->descriptor);
    if (stream->reader != streams->standard_input)
        reader_free(streams->record, stream->reader);
    stream->reader = NULL;
}

static int64_t close_alone(Streams *streams, Stream *stream) {
    pid_t process = stream->process;
    bool written = close_write_end(streams, stream);
    close_read_end(streams, stream);
    registry_remove(streams, stream);
    if (process)
        descriptor_forget_shortage(streams);
    int64_t status = process ? command_wait(streams, process) : 0;
    return written ? status : -1;
}

static int64_t close_stream(Streams *streams, Stream *stream) {
    if (stream->process)
        streams_flush_all(streams);
    return close_alone(streams, stream);
}

int64_t stream_close(Streams *streams, Text name) {
    Stream *stream = registry_find(streams, REDIRECT_NONE, name);
    if (stream)
        return close_stream(streams, stream);
    special_set_errno(streams->cx, 0);
    String *cause =
        string_from_text(&streams->cx->heap, TEXT_LITERAL("close of redirection that was never opened"));
    special_store(streams->cx, SPECIAL_ERRNO, value_of_string(cause));
    return -1;
}

static bool is_word(Text text, const char *word) {
    return text.length == strlen(word) && strncasecmp(text.bytes, word, text.length) == 0;
}

int64_t stream_close_end(Streams *streams, Text name, Text end) {
    bool to = is_word(end, "to");
    if (!to && !is_word(end, "from"))
        report_fatal(&streams->cx->reporter,
                     "expected \"to\" or \"from\" as close's second argument, found \"%.*s\"",
                     TEXT_ARGUMENTS(end));
    Stream *stream = registry_find(streams, REDIRECT_COPROCESS, name);
    if (!stream)
        return stream_close(streams, name);
    bool other_end_is_open = to ? stream->reader != NULL : stream->descriptor != NO_DESCRIPTOR;
    if (!other_end_is_open)
        return close_stream(streams, stream);
    if (to)
        return close_write_end(streams, stream) ? 0 : -1;
    close_read_end(streams, stream);
    return 0;
}

// Beginning and ending.

// stdbuf(1) passes its -o in the environment, for a library that acts only on stdio.
static bool stdbuf_wants_prompt_output(void) {
    const char *mode = getenv("_STDBUF_O");
    return mode && (strcmp(mode, "L") == 0 || strcmp(mode, "0") == 0);
}

void streams_start(Streams *streams, Context *cx, Table *table) {
    streams->cx = cx;
    streams->record = table->record;
    streams->table = table;
    streams->input.first_pause = NEVER_PAUSE;
    TAILQ_INIT(&streams->all);
    TAILQ_INIT(&streams->pending_files);
    TAILQ_INIT(&streams->pending_commands);
    TAILQ_INIT(&streams->holders);
    streams->output = (Stream){
        .name = text_of("/dev/stdout"),
        .descriptor = STDOUT_FILENO,
        .unbuffered =
            streams->cx->settings.interactive || stdbuf_wants_prompt_output() || isatty(STDOUT_FILENO),
    };
    streams->error =
        (Stream){.name = text_of("/dev/stderr"), .descriptor = STDERR_FILENO, .unbuffered = true};
    streams->discard = (Stream){.descriptor = NO_DESCRIPTOR, .unbuffered = true};
    streams->last_line = TEXT_LITERAL("");

    // So that a write that fails says so, and does not kill. Commands get these signals back.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

// As in gawk, the newest command is closed first and standard output is flushed last. That decides the order
// of what several `sort`s print, and puts it before a total that END has printed.
void streams_finish(Streams *streams, int exit_status) {
    streams->cx->reporter.position = NO_POSITION;
    input_finish(streams, exit_status);
    Stream *stream = NULL;
    TAILQ_FOREACH(stream, &streams->all, by_age) {
        if (!stream->process)
            output_flush(streams, stream);
    }
    output_flush_commands(streams);
    while (!TAILQ_EMPTY(&streams->all))
        close_alone(streams, TAILQ_LAST(&streams->all, StreamList));
    output_flush(streams, &streams->output);
}

void streams_abandon(Streams *streams) {
    progress_erase(&streams->input.progress);
    edit_cancel(streams);
    while (!TAILQ_EMPTY(&streams->pending_files))
        output_write(streams, TAILQ_FIRST(&streams->pending_files));
    while (!TAILQ_EMPTY(&streams->pending_commands))
        output_write(streams, TAILQ_FIRST(&streams->pending_commands));
}

void streams_prepare_for_message(Streams *streams) {
    progress_erase(&streams->input.progress);
    if (streams->output.pending)
        streams->output.failure = output_write(streams, &streams->output);
}

void streams_free(Streams *streams) {
    while (!TAILQ_EMPTY(&streams->all)) {
        Stream *stream = TAILQ_FIRST(&streams->all);
        descriptor_release(streams, stream);
        close_read_end(streams, stream);
        registry_remove(streams, stream);
    }
    input_free(streams);
    reader_free(streams->record, streams->standard_input);
    free((void *)streams->buckets);
    buffer_free(&streams->output.buffer);
    buffer_free(&streams->error.buffer);
    buffer_free(&streams->discard.buffer);
}
