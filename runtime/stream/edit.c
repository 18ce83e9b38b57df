#include "runtime/stream/edit.h"

#include "runtime/base/signature.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/output.h"
#include "runtime/stream/replacement.h"
#include "runtime/table/header.h"
#include "runtime/value/convert.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_HEADER = 64 << 10 }; // of the part that is compared with the old one

static _Noreturn void fail(Streams *streams, const char *name, const char *cause) {
    char copy[PATH_MAX]; // failing cancels the edit, which frees its path
    snprintf(copy, sizeof copy, "%s", name);
    report_fatal(&streams->cx->reporter, "cannot edit \"%s\" in place: %s", copy, cause);
}

void edit_begin(Streams *streams, const char *name, int source) {
    struct stat original;
    if (!streams->cx->settings.in_place ||
        !value_is_true(streams->cx, streams->cx->specials[SPECIAL_inplace_enable]))
        return;
    if (source == STDIN_FILENO) {
        report_warning(&streams->cx->reporter,
                       "standard input cannot be edited in place; the result goes to standard output");
        return;
    }
    if (fstat(source, &original) < 0 || !S_ISREG(original.st_mode)) {
        report_warning(
            &streams->cx->reporter,
            "\"%s\" is not a regular file, so it cannot be edited in place; the result goes to standard output",
            name);
        return;
    }
    if (streams->cx->settings.decompress && signature_is_compression(signature_of_file(source)))
        fail(streams, name, "it is compressed, and the result would not be");
    char path[PATH_MAX]; // a symbolic link stays one, and its target is edited
    if (!realpath(name, path))
        fail(streams, name, strerror(errno));
    output_flush(streams, &streams->output);

    Edit edit = {
        .path = memory_copy_string(path, strlen(path)),
        .real_output = descriptor_duplicate(streams, STDOUT_FILENO),
        .was_unbuffered = streams->output.unbuffered,
    };
    edit.descriptor = replacement_create(streams, path);
    if (edit.descriptor < 0)
        fail(streams, name, strerror(errno));
    streams->input.edit = edit;
    if (dup2(edit.descriptor, STDOUT_FILENO) < 0)
        fail(streams, name, strerror(errno));
    streams->output.unbuffered = false;
}

static void restore_output(Streams *streams) {
    Edit *edit = &streams->input.edit;
    if (edit->real_output == NO_DESCRIPTOR) // jitawk was started with it closed
        close(STDOUT_FILENO);
    else
        dup2(edit->real_output, STDOUT_FILENO);
    streams->output.unbuffered = edit->was_unbuffered;
    descriptor_discard(edit->real_output);
    descriptor_discard(edit->descriptor);
    free(edit->path);
    buffer_free(&edit->backup);
    *edit = (Edit){0};
}

// Where the original is to be kept, or NULL.
static const char *backup_path(Streams *streams, Edit *edit) {
    Text suffix = special_text(streams->cx, SPECIAL_inplace_suffix);
    if (!suffix.length)
        suffix = special_text(streams->cx, SPECIAL_INPLACE_SUFFIX);
    if (!suffix.length)
        return NULL;
    if (memchr(suffix.bytes, '\0', suffix.length))
        fail(streams, edit->path, "the suffix for its backup holds a NUL byte");
    buffer_printf(&edit->backup, "%s%.*s", edit->path, TEXT_ARGUMENTS(suffix));
    return edit->backup.bytes;
}

// --header reads the first row and does not print it. A program may print one of its own, with other columns;
// but if the new first line has none of the old names, the row is about to be lost.
static void warn_of_lost_header(Streams *streams, const Edit *edit) {
    Buffer start = {0};
    ssize_t count = pread(edit->descriptor, buffer_reserve(&start, LONGEST_HEADER), LONGEST_HEADER, 0);
    const char *line_end = memchr(start.bytes, '\n', start.length = count > 0 ? (size_t)count : 0);
    if (line_end)
        start.length = (size_t)(line_end - start.bytes);
    if (!header_shares_a_name(streams->table, buffer_text(&start))) {
        streams->cx->reporter.position = NO_POSITION;
        report_warning(&streams->cx->reporter,
                       "the edit of \"%s\" drops its header row, since the program does not print one: %.*s; "
                       "--keep-header keeps it",
                       edit->path, TEXT_ARGUMENTS(buffer_text(&streams->table->header.row)));
    }
    buffer_free(&start);
}

void edit_commit(Streams *streams) {
    Edit *edit = &streams->input.edit;
    if (!edit->path)
        return;
    output_flush(streams, &streams->output);
    if (streams->table->header.row.length && !streams->cx->settings.keep_header)
        warn_of_lost_header(streams, edit);
    if (!replacement_install(streams, edit->descriptor, edit->path, backup_path(streams, edit)))
        fail(streams, edit->path, strerror(errno));
    restore_output(streams);
}

void edit_cancel(Streams *streams) {
    if (!streams->input.edit.path)
        return;
    buffer_clear(&streams->output.buffer);
    restore_output(streams);
}
