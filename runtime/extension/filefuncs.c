// @load "filefuncs": stat(), statvfs() and chdir(). Each returns 0, or else sets ERRNO and returns -1.
#include "runtime/array/facts.h"
#include "runtime/builtins.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/status.h"

#include <errno.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { STAT_BLOCK_SIZE = 512 }; // the unit of st_blocks

// A copy of the name as a C string. It outlives the array that the name may have come from. A name with a NUL
// in it becomes "", which no file has.
static const char *path_of(Context *cx, Text name) {
    Buffer *path = buffer_clear(&cx->work[0]);
    if (!memchr(name.bytes, '\0', name.length))
        buffer_append(path, name);
    return buffer_c_string(path);
}

static int64_t fail(Context *cx) {
    special_set_errno(cx, errno);
    return -1;
}

static void put_permissions(Context *cx, Array *facts, char type, mode_t mode) {
    char letters[] = "-rwxrwxrwx";
    letters[0] = type;
    for (size_t i = 1; letters[i]; i++)
        if (!(mode & (S_IRUSR >> (i - 1))))
            letters[i] = '-';

    // Set-user-ID, set-group-ID and sticky each take the place of an `x`, in capitals if that is absent.
    for (size_t i = 0; i < 3; i++) {
        char *execute = &letters[3 * i + 3];
        if (mode & (S_ISUID >> i))
            *execute = (*execute == 'x' ? "sst" : "SST")[i];
    }
    array_put_string(cx, facts, "pmode", letters);
}

static void put_link_target(Context *cx, Array *facts, const char *path) {
    char target[PATH_MAX + 1] = "";
    if (readlink(path, target, PATH_MAX) >= 0)
        array_put_string(cx, facts, "linkval", target);
}

static void put_type(Context *cx, Array *facts, mode_t mode) {
    static const struct {
        mode_t format;
        char letter, name[sizeof "directory"];
    } types[] = {
        {S_IFREG, '-', "file"},    {S_IFDIR, 'd', "directory"}, {S_IFLNK, 'l', "symlink"},
        {S_IFCHR, 'c', "chardev"}, {S_IFBLK, 'b', "blockdev"},  {S_IFIFO, 'p', "fifo"},
        {S_IFSOCK, 's', "socket"}, {0, '-', "unknown"},
    };
    size_t i = 0;
    while (types[i].format && types[i].format != (mode & S_IFMT))
        i++;
    array_put_string(cx, facts, "type", types[i].name);
    put_permissions(cx, facts, types[i].letter, mode);
}

static int64_t describe(Context *cx, Text name, Array *facts, int (*inquire)(const char *, struct stat *)) {
    const char *path = path_of(cx, name);
    array_clear(&cx->heap, facts);
    struct stat status;
    if (inquire(path, &status) < 0)
        return fail(cx);

    array_put_string(cx, facts, "name", path);
#define PUT(member) array_put_number(cx, facts, #member, (double)status.st_##member)
    PUT(dev), PUT(ino), PUT(mode), PUT(nlink), PUT(uid), PUT(gid), PUT(size), PUT(blocks), PUT(blksize);
    PUT(atime), PUT(mtime), PUT(ctime);
    if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) {
        PUT(rdev);
        array_put_number(cx, facts, "major", major(status.st_rdev));
        array_put_number(cx, facts, "minor", minor(status.st_rdev));
    }
#undef PUT
    array_put_number(cx, facts, "devbsize", STAT_BLOCK_SIZE);
    put_type(cx, facts, status.st_mode);
    if (S_ISLNK(status.st_mode))
        put_link_target(cx, facts, path);
    return 0;
}

int64_t builtin_stat_link(Runtime *rt, Text name, Array *facts) {
    return describe(&rt->cx, name, facts, lstat);
}

// A third argument, whatever its value, makes stat() follow a symbolic link.
int64_t builtin_stat_target(Runtime *rt, Text name, Array *facts, bool ignored) {
    (void)ignored;
    return describe(&rt->cx, name, facts, stat);
}

int64_t builtin_statvfs(Runtime *rt, Text name, Array *facts) {
    Context *cx = &rt->cx;
    const char *path = path_of(cx, name);
    array_clear(&cx->heap, facts);
    struct statvfs status;
    if (statvfs(path, &status) < 0)
        return fail(cx);
#define PUT(member) array_put_number(cx, facts, #member, (double)status.f_##member)
    PUT(bsize), PUT(frsize), PUT(blocks), PUT(bfree), PUT(bavail), PUT(files), PUT(ffree), PUT(favail);
    PUT(fsid), PUT(flag), PUT(namemax);
#undef PUT
    return 0;
}

int64_t builtin_chdir(Runtime *rt, Text name) {
    const char *path = path_of(&rt->cx, name);
    return descriptor_remember_paths(&rt->streams) && chdir(path) == 0 ? 0 : fail(&rt->cx);
}
