#include "runtime/stream/supply.h"

#include "runtime/array/element.h"
#include "runtime/base/clock.h"
#include "runtime/stream/decompress.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/output.h"
#include "runtime/stream/preference.h"
#include "runtime/stream/progress.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FOREVER = -1 };

// A signal, such as --profile sends all the time, does not start the wait afresh.
static bool await_input(int descriptor, int milliseconds) {
    double deadline = seconds_now() + milliseconds / 1e3;
    int ready = 0;
    while ((ready = poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, milliseconds)) < 0 &&
           errno == EINTR)
        if (milliseconds != FOREVER)
            milliseconds = (int)fmax(0, ceil((deadline - seconds_now()) * 1e3));
    if (ready == 0)
        errno = ETIMEDOUT;
    return ready > 0;
}

static ssize_t read_patiently(int descriptor, char *bytes, size_t size) {
    ssize_t count = 0;
    do
        count = read(descriptor, bytes, size);
    while (count < 0 && (errno == EINTR || (errno == EAGAIN && await_input(descriptor, FOREVER))));
    return count;
}

static double read_timeout(Context *cx, Text name) {
    const char *usual = getenv("GAWK_READ_TIMEOUT");
    if (usual && !preference_is_set(cx, name, "READ_TIMEOUT"))
        return strtod(usual, NULL);
    return preference_number(cx, name, "READ_TIMEOUT");
}

static ssize_t supply_read(void *owner, Reader *reader, char *bytes, size_t size) {
    Streams *streams = owner;
    Stream *stream = streams->reading;
    output_flush_commands(streams);
    if (stream && stream->reopenable) {
        if (!descriptor_claim(streams, stream))
            return -1;
        reader->descriptor = stream->descriptor;
    }
    double timeout = read_timeout(streams->cx, stream ? stream->name : text_of(reader->name));
    if (timeout >= 1 && timeout <= INT_MAX && !await_input(reader->descriptor, (int)timeout))
        return -1;

    ssize_t count = read_patiently(reader->descriptor, bytes, size);
    if (count < 0 && errno == EIO && stream && stream->terminal) // how a pseudo-terminal ends
        return 0;
    if (count > 0 && reader == streams->input.reader)
        progress_advance(&streams->input.progress, (size_t)count);
    return count;
}

Reader *supply_new_reader(Streams *streams, int descriptor, Text name) {
    Supply supply = {supply_read, streams};
    if (streams->cx->settings.decompress)
        supply = decompress_supply(supply, streams->cx);
    return reader_new(streams->record, supply, descriptor, name);
}

Reader *supply_file_reader(Streams *streams, int descriptor, Text name) {
    Context *cx = streams->cx;
    Reader *reader = supply_new_reader(streams, descriptor, name);
    struct stat status;
    if (dialect_is_in_force(&cx->settings, DIALECT_READFILE) &&
        element_text_exists(cx, special_array(cx, SPECIAL_PROCINFO), TEXT_LITERAL("readfile")) &&
        fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
        reader->framing = FRAMING_WHOLE;
    return reader;
}

Reader *supply_standard_input(Streams *streams) {
    if (!streams->standard_input)
        streams->standard_input = supply_new_reader(streams, STDIN_FILENO, text_of("-"));
    return streams->standard_input;
}
