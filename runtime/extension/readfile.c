// @load "readfile": a whole file as one string. Its other part, PROCINFO["readfile"], is in stream/supply.c.
#include "runtime/builtins.h"
#include "runtime/stream/status.h"
#include "runtime/value/string.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { READ_SIZE = 64 * 1024 };

// Both return an errno value, or 0.

static int read_all(int descriptor, Buffer *contents) {
    for (;;) {
        ssize_t count = read(descriptor, buffer_reserve(contents, READ_SIZE), READ_SIZE);
        if (count > 0)
            contents->length += (size_t)count;
        else if (count == 0)
            return 0;
        else if (errno != EINTR)
            return errno;
    }
}

static int read_file(Context *cx, Text name, Buffer *contents) {
    if (memchr(name.bytes, '\0', name.length))
        return ENOENT;
    Buffer *path = buffer_clear(&cx->work[0]);
    buffer_append(path, name);
    int descriptor = open(buffer_c_string(path), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int error = read_all(descriptor, contents);
    close(descriptor);
    return error;
}

// On failure it sets ERRNO and returns "".
String *builtin_readfile(Runtime *rt, Text name) {
    Context *cx = &rt->cx;
    if (cx->settings.sandbox)
        report_fatal(&cx->reporter, "--sandbox does not allow readfile()");
    Buffer contents = {0};
    int error = read_file(cx, name, &contents);
    if (error) {
        buffer_clear(&contents);
        special_set_errno(cx, error);
    }
    String *string = string_from_text(&cx->heap, buffer_text(&contents));
    buffer_free(&contents);
    return string;
}
