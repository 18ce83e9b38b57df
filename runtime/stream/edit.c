#include "runtime/stream/edit.h"

#include "runtime/stream/descriptor.h"
#include "runtime/stream/output.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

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

void edit_begin(Streams *streams, const char *name, int source) {
    struct stat original;
    char path[PATH_MAX]; // a symbolic link stays one, and its target is edited
    if (fstat(source, &original) < 0 || !S_ISREG(original.st_mode))
        fail(streams, name, "it is not a regular file");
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

// A second link, so that the file's own name never goes missing.
static bool keep_backup(const char *path, const char *suffix) {
    Buffer backup = {0};
    buffer_printf(&backup, "%s%s", path, suffix);
    unlink(backup.bytes);
    bool kept = link(path, backup.bytes) == 0;
    buffer_free(&backup);
    return kept;
}

void edit_commit(Streams *streams) {
    Edit *edit = &streams->input.edit;
    if (!edit->path)
        return;
    output_flush(streams, &streams->output);
    const char *suffix = streams->cx->settings.backup_suffix;
    bool written = close(edit->descriptor) == 0; // a network file system reports a full disk only now
    edit->descriptor = NO_DESCRIPTOR;
    if (!written || (suffix && !keep_backup(edit->path, suffix)) || rename(edit->temporary, edit->path) < 0)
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
