#include "runtime/stream/descriptor.h"

#include "runtime/base/ascii.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    // Once descriptors have run out, reopenable files leave this many to code that cannot ask for one back:
    // the loader that brings in the JIT, and libc reading time zones.
    SPARE_DESCRIPTORS = 12,
    MAX_DESCRIPTOR_DIGITS = 9, // so that the number fits an int
    NEW_FILE_MODE = 0666,
};

int descriptor_named(Text name, int dash) {
    static const char standard_names[][12] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    static const char prefix[] = "/dev/fd/";
    const size_t start = sizeof prefix - 1;

    if (text_is(name, "-"))
        return dash;
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (text_is(name, standard_names[descriptor]))
            return descriptor;
    if (name.length <= start || name.length > start + MAX_DESCRIPTOR_DIGITS ||
        !text_starts_with(name, prefix))
        return NO_DESCRIPTOR;
    int number = 0;
    for (size_t i = start; i < name.length; i++) {
        if (!ascii_is_digit(name.bytes[i]))
            return NO_DESCRIPTOR;
        number = number * 10 + (name.bytes[i] - '0');
    }
    return number;
}

void descriptor_discard(int descriptor) {
    int error = errno;
    if (descriptor != NO_DESCRIPTOR)
        close(descriptor);
    errno = error;
}

bool descriptor_release(Streams *streams, Stream *stream) {
    int descriptor = stream->descriptor;
    if (descriptor == NO_DESCRIPTOR)
        return true;
    if (stream->reopenable) {
        TAILQ_REMOVE(&streams->holders, stream, by_use);
        streams->holder_count--;
    }
    stream->descriptor = NO_DESCRIPTOR;
    return close(descriptor) == 0 || errno == EINTR;
}

static bool reclaim(Streams *streams) {
    Stream *idlest = TAILQ_FIRST(&streams->holders);
    if (!idlest)
        return false;
    assert(idlest->descriptor != NO_DESCRIPTOR);
    if (idlest->kind == REDIRECT_READ)
        idlest->offset = lseek(idlest->descriptor, 0, SEEK_CUR);
    if (!descriptor_release(streams, idlest))
        idlest->failure = errno;
    return true;
}

static void note_shortage(Streams *streams) {
    streams->holder_limit =
        streams->holder_count > SPARE_DESCRIPTORS ? streams->holder_count - SPARE_DESCRIPTORS : 1;
}

// Whether to repeat a call that failed to make a descriptor. If none was left, this tries to free one.
static bool worth_retrying(Streams *streams) {
    if (errno != EMFILE && errno != ENFILE)
        return errno == EINTR;
    note_shortage(streams);
    return reclaim(streams);
}

int descriptor_duplicate(Streams *streams, int descriptor) {
    int copy = 0;
    do
        copy = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    while (copy < 0 && worth_retrying(streams));
    return copy;
}

static int above_standard(Streams *streams, int descriptor) {
    if (descriptor < 0 || descriptor > STDERR_FILENO)
        return descriptor;
    int copy = descriptor_duplicate(streams, descriptor);
    descriptor_discard(descriptor);
    return copy;
}

// A descriptor that is close-on-exec cannot have been inherited: it is one of jitawk's own.
static int duplicate_inherited(Streams *streams, int descriptor) {
    if (fcntl(descriptor, F_GETFD) == 0)
        return descriptor_duplicate(streams, descriptor);
    errno = EBADF;
    return -1;
}

static int open_path(Streams *streams, Text name, int flags) {
    if (strlen(name.bytes) != name.length) {
        errno = EINVAL;
        return -1;
    }
    int descriptor = 0;
    do
        descriptor = open(name.bytes, flags | O_CLOEXEC | O_NOCTTY, NEW_FILE_MODE);
    while (descriptor < 0 && worth_retrying(streams));
    return above_standard(streams, descriptor);
}

static struct stat status_of(int descriptor) {
    struct stat status = {0};
    fstat(descriptor, &status);
    return status;
}

int descriptor_open(Streams *streams, Text name, int flags) {
    int inherited = descriptor_named(name, NO_DESCRIPTOR);
    int descriptor =
        inherited >= 0 ? duplicate_inherited(streams, inherited) : open_path(streams, name, flags);
    if (descriptor >= 0 && (flags & O_ACCMODE) == O_RDONLY && S_ISDIR(status_of(descriptor).st_mode)) {
        close(descriptor);
        errno = EISDIR;
        return -1;
    }
    return descriptor;
}

bool descriptor_pipe(Streams *streams, int ends[2]) {
    int made[2];
    while (pipe2(made, O_CLOEXEC) < 0)
        if (!worth_retrying(streams))
            return false;
    ends[0] = above_standard(streams, made[0]);
    ends[1] = above_standard(streams, made[1]);
    return ends[0] >= 0 && ends[1] >= 0;
}

int descriptor_temporary(Streams *streams, char *pattern) {
    static const char placeholder[] = "XXXXXX";
    char *tail = pattern + strlen(pattern) - strlen(placeholder);
    int descriptor = 0;
    do {
        memcpy(tail, placeholder, sizeof placeholder); // a failed attempt overwrites it
        descriptor = mkostemp(pattern, O_CLOEXEC);
    } while (descriptor < 0 && worth_retrying(streams));
    return above_standard(streams, descriptor);
}

int descriptor_terminal(Streams *streams) {
    int master = 0;
    do
        master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    while (master < 0 && worth_retrying(streams));
    return above_standard(streams, master);
}

// The system hands out the lowest that is free, so the highest is taken only when there is no other.
static bool is_last_descriptor(Streams *streams, int descriptor) {
    if (!streams->descriptor_limit) {
        struct rlimit limit = {.rlim_cur = RLIM_INFINITY};
        getrlimit(RLIMIT_NOFILE, &limit);
        streams->descriptor_limit = limit.rlim_cur;
    }
    return (size_t)descriptor + 1 >= streams->descriptor_limit;
}

void descriptor_forget_shortage(Streams *streams) {
    streams->holder_limit = 0;
}

static void add_holder(Streams *streams, Stream *stream) {
    if (is_last_descriptor(streams, stream->descriptor))
        note_shortage(streams);
    while (streams->holder_limit && streams->holder_count >= streams->holder_limit)
        reclaim(streams);
    TAILQ_INSERT_TAIL(&streams->holders, stream, by_use);
    streams->holder_count++;
}

static Text path_of(const Stream *stream) {
    return stream->path ? text_of(stream->path) : stream->name;
}

bool descriptor_remember_paths(Streams *streams) {
    char directory[PATH_MAX] = "";
    Stream *stream = NULL;
    TAILQ_FOREACH(stream, &streams->all, by_age) {
        if (!stream->reopenable || path_of(stream).bytes[0] == '/')
            continue;
        if (!*directory && !getcwd(directory, sizeof directory))
            return false;
        Buffer path = {0};
        buffer_printf(&path, "%s/%s", directory, stream->name.bytes);
        stream->path = memory_copy_string(path.bytes, path.length);
        buffer_free(&path);
    }
    return true;
}

bool descriptor_attach(Streams *streams, Stream *stream, int flags) {
    stream->descriptor = descriptor_open(streams, path_of(stream), flags);
    if (stream->descriptor < 0)
        return false;
    struct stat status = status_of(stream->descriptor);
    stream->inode = status.st_ino;
    stream->unbuffered = S_ISCHR(status.st_mode) && isatty(stream->descriptor);
    stream->reopenable = S_ISREG(status.st_mode) && descriptor_named(stream->name, NO_DESCRIPTOR) < 0;
    if (stream->reopenable)
        add_holder(streams, stream);
    return true;
}

static bool reopen_for_reading(Streams *streams, Stream *stream) {
    int descriptor = descriptor_open(streams, path_of(stream), O_RDONLY);
    if (descriptor < 0)
        return false;
    if (status_of(descriptor).st_ino != stream->inode || lseek(descriptor, stream->offset, SEEK_SET) < 0) {
        close(descriptor);
        errno = ESTALE;
        return false;
    }
    stream->descriptor = descriptor;
    add_holder(streams, stream);
    return true;
}

bool descriptor_claim(Streams *streams, Stream *stream) {
    if (!stream->reopenable)
        return true;
    if (stream->descriptor != NO_DESCRIPTOR) {
        TAILQ_REMOVE(&streams->holders, stream, by_use);
        TAILQ_INSERT_TAIL(&streams->holders, stream, by_use);
        return true;
    }
    if (stream->kind == REDIRECT_READ)
        return reopen_for_reading(streams, stream);
    return descriptor_attach(streams, stream, O_WRONLY | O_CREAT | O_APPEND);
}
