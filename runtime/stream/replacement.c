#include "runtime/stream/replacement.h"

#include "runtime/stream/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#define TEMPORARY_NAME ".jitawk-XXXXXX"
#define ACL_ATTRIBUTE "system.posix_acl_access"

typedef struct FilePath {
    char bytes[PATH_MAX + sizeof TEMPORARY_NAME];
} FilePath;

static FilePath path_beside(const char *path, const char *name) {
    FilePath beside;
    snprintf(beside.bytes, sizeof beside.bytes, "%.*s/%s", (int)(strrchr(path, '/') - path), path, name);
    return beside;
}

// Signals wait while a temporary name exists. The other threads never take any.
static sigset_t hold_signals(void) {
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &previous);
    return previous;
}

// Some file systems, such as NFS, have no O_TMPFILE.
int replacement_create(Streams *streams, const char *path) {
    FilePath folder = path_beside(path, ".");
    int descriptor = descriptor_open(streams, text_of(folder.bytes), O_TMPFILE | O_RDWR);
    if (descriptor >= 0)
        return descriptor;
    FilePath temporary = path_beside(path, TEMPORARY_NAME);
    sigset_t signals = hold_signals();
    descriptor = descriptor_temporary(streams, temporary.bytes);
    if (descriptor >= 0)
        unlink(temporary.bytes);
    pthread_sigmask(SIG_SETMASK, &signals, NULL);
    return descriptor;
}

// Attributes

static bool copy_attribute(const char *path, int descriptor, const char *name, char *value) {
    ssize_t size = getxattr(path, name, value, XATTR_SIZE_MAX);
    if (size < 0)
        return errno == ENODATA || errno == ENOTSUP;
    return fsetxattr(descriptor, name, value, (size_t)size, 0) == 0;
}

// These vouch for the old contents, so the system drops or recomputes them when a file is written.
static bool is_tied_to_contents(const char *name) {
    return !strcmp(name, "security.capability") || !strcmp(name, "security.ima") ||
           !strcmp(name, "security.evm");
}

// A security module may refuse its label, having chosen one itself. The ACL comes last, since it may take
// away the right to set the others; and one that the new file has inherited from its folder must go.
static bool copy_attributes(const char *path, int descriptor) {
    char *names = memory_allocate(XATTR_LIST_MAX + XATTR_SIZE_MAX), *value = names + XATTR_LIST_MAX;
    ssize_t size = listxattr(path, names, XATTR_LIST_MAX);
    bool copied = size >= 0 || errno == ENOTSUP;
    for (const char *name = names; copied && name - names < size; name += strlen(name) + 1)
        if (!is_tied_to_contents(name) && strcmp(name, ACL_ATTRIBUTE) != 0)
            copied =
                copy_attribute(path, descriptor, name, value) || text_starts_with(text_of(name), "security.");
    if (copied) {
        fremovexattr(descriptor, ACL_ATTRIBUTE);
        copied = copy_attribute(path, descriptor, ACL_ATTRIBUTE, value);
    }
    free(names);
    return copied;
}

// Only root can give a file away. If it has to change hands, it must not run as its new owner.
static bool copy_metadata(const char *path, int descriptor) {
    struct stat original;
    if (stat(path, &original) < 0 || fchmod(descriptor, S_IRUSR | S_IWUSR) < 0)
        return false;
    mode_t mode = original.st_mode & ALLPERMS;
    if (fchown(descriptor, (uid_t)-1, original.st_gid) < 0)
        mode &= ~(mode_t)S_ISGID;
    if (fchown(descriptor, original.st_uid, (gid_t)-1) < 0)
        mode &= ~(mode_t)S_ISUID;
    return copy_attributes(path, descriptor) && fchmod(descriptor, mode) == 0;
}

// Installing

// The data reaches the disk before the name does, so that a crash leaves the old contents or the new.
static bool finish_file(const char *path, int descriptor) {
    return copy_metadata(path, descriptor) &&
           (fsync(descriptor) == 0 || errno == EINVAL); // EINVAL: no fsync here
}

// Removes a temporary name after a failure, and keeps errno.
static bool abandon(const FilePath *name) {
    int error = errno;
    unlink(name->bytes);
    errno = error;
    return false;
}

// Only a file from O_TMPFILE can be linked. No other file has its inode's number, so that makes a free name.
static bool name_by_link(int descriptor, const char *path, FilePath *name) {
    struct stat status = {0};
    fstat(descriptor, &status);
    char text[sizeof "/proc/self/fd/18446744073709551615"];
    snprintf(text, sizeof text, ".jitawk-%llu", (unsigned long long)status.st_ino);
    *name = path_beside(path, text);
    snprintf(text, sizeof text, "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, text, AT_FDCWD, name->bytes, AT_SYMLINK_FOLLOW) == 0;
}

static bool copy_contents(int from, int to) {
    ssize_t count = 0;
    for (off_t offset = 0; (count = sendfile(to, from, &offset, INT_MAX / 2)) > 0;)
        ;
    return count == 0;
}

static bool name_by_copy(Streams *streams, int descriptor, const char *path, FilePath *name) {
    *name = path_beside(path, TEMPORARY_NAME);
    int copy = descriptor_temporary(streams, name->bytes);
    if (copy < 0)
        return false;
    bool written = copy_contents(descriptor, copy) && finish_file(path, copy);
    return (close(copy) == 0 && written) || abandon(name);
}

// The backup is a second link to the file, not a rename, so that the file's own name never goes missing.
static bool rename_over(const FilePath *name, const char *path, const char *backup) {
    if (backup)
        unlink(backup);
    return ((!backup || link(path, backup) == 0) && rename(name->bytes, path) == 0) || abandon(name);
}

bool replacement_install(Streams *streams, int descriptor, const char *path, const char *backup) {
    if (!finish_file(path, descriptor))
        return false;
    FilePath name;
    sigset_t signals = hold_signals();
    bool installed =
        (name_by_link(descriptor, path, &name) || name_by_copy(streams, descriptor, path, &name)) &&
        rename_over(&name, path, backup);
    pthread_sigmask(SIG_SETMASK, &signals, NULL);
    return installed;
}
