#include "runtime/stream/edit.h"

#include "runtime/base/signature.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/output.h"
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

// Only root can give a file away. If it has to change hands, it must not run as its new owner.
static bool copy_ownership(int descriptor, const struct stat *original) {
    mode_t mode = original->st_mode & ALLPERMS;
    if (fchown(descriptor, (uid_t)-1, original->st_gid) < 0)
        mode &= ~(mode_t)S_ISGID;
    if (fchown(descriptor, original->st_uid, (gid_t)-1) < 0)
        mode &= ~(mode_t)S_ISUID;
    return fchmod(descriptor, mode) == 0;
}

static bool is_compressed(int descriptor) {
    char start[LONGEST_SIGNATURE];
    ssize_t count = pread(descriptor, start, sizeof start, 0);
    FileKind kind = signature_of((Text){start, count > 0 ? (size_t)count : 0}, false).kind;
    return kind == FILE_GZIP || kind == FILE_ZSTD;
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
    if (streams->cx->settings.decompress && is_compressed(source))
        fail(streams, name, "it is compressed, and the result would not be");
    char path[PATH_MAX]; // a symbolic link stays one, and its target is edited
    if (!realpath(name, path))
        fail(streams, name, strerror(errno));
    output_flush(streams, &streams->output);

    Buffer temporary = {0};
    buffer_printf(&temporary, "%.*s/.jitawk-XXXXXX", (int)(strrchr(path, '/') - path), path);
    Edit edit = {
        .path = memory_copy_string(path, strlen(path)),
        .temporary = temporary.bytes,
        .real_output = descriptor_duplicate(streams, STDOUT_FILENO),
        .was_unbuffered = streams->output.unbuffered,
    };
    edit.descriptor = descriptor_temporary(streams, edit.temporary);
    if (edit.descriptor < 0)
        fail(streams, name, strerror(errno));
    streams->input.edit = edit;
    if (!copy_ownership(edit.descriptor, &original) || dup2(edit.descriptor, STDOUT_FILENO) < 0)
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
    free(edit->temporary);
    *edit = (Edit){0};
}

// The backup is a second link to the file, not a rename, so that the file's own name never goes missing.
static bool keep_backup(Streams *streams, const char *path) {
    Text suffix = special_text(streams->cx, SPECIAL_inplace_suffix);
    if (!suffix.length)
        suffix = special_text(streams->cx, SPECIAL_INPLACE_SUFFIX);
    if (!suffix.length)
        return true;
    if (memchr(suffix.bytes, '\0', suffix.length))
        fail(streams, path, "the suffix for its backup holds a NUL byte");
    Buffer backup = {0};
    buffer_printf(&backup, "%s%.*s", path, TEXT_ARGUMENTS(suffix));
    unlink(backup.bytes);
    bool kept = link(path, backup.bytes) == 0;
    buffer_free(&backup);
    return kept;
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

// The data reaches the disk before the name does, so that a crash leaves the old contents or the new.
static bool finish_writing(Edit *edit) {
    if (fsync(edit->descriptor) < 0 && errno != EINVAL) // EINVAL: the file system has no fsync
        return false;
    int descriptor = edit->descriptor;
    edit->descriptor = NO_DESCRIPTOR;
    return close(descriptor) == 0;
}

void edit_commit(Streams *streams) {
    Edit *edit = &streams->input.edit;
    if (!edit->path)
        return;
    output_flush(streams, &streams->output);
    if (streams->table->header.row.length && !streams->cx->settings.keep_header)
        warn_of_lost_header(streams, edit);
    if (!finish_writing(edit) || !keep_backup(streams, edit->path) || rename(edit->temporary, edit->path) < 0)
        fail(streams, edit->path, strerror(errno));
    restore_output(streams);
}

void edit_cancel(Streams *streams) {
    if (!streams->input.edit.path)
        return;
    buffer_clear(&streams->output.buffer);
    unlink(streams->input.edit.temporary);
    restore_output(streams);
}
