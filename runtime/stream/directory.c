#include "runtime/stream/directory.h"

#include "runtime/base/dialect.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

// Some file systems leave the type out of their entries.
static char type_letter(DIR *directory, const struct dirent *entry) {
    static const char letters[] = {[DT_BLK] = 'b', [DT_CHR] = 'c', [DT_DIR] = 'd', [DT_FIFO] = 'p',
                                   [DT_LNK] = 'l', [DT_REG] = 'f', [DT_SOCK] = 's'};
    unsigned type = entry->d_type;
    struct stat status;
    int descriptor = dirfd(directory);
    if (type == DT_UNKNOWN && descriptor >= 0 &&
        fstatat(descriptor, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
        type = IFTODT(status.st_mode);
    return (char)(type < sizeof letters && letters[type] ? letters[type] : 'u');
}

// Returns an errno value, or 0.
static int append_entries(Buffer *out, DIR *directory) {
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(directory);
        if (!entry)
            return errno;
        buffer_printf(out, "%llu/%s/%c", (unsigned long long)entry->d_ino, entry->d_name,
                      type_letter(directory, entry));
        buffer_append_byte(out, '\0');
    }
}

Reader *directory_open_instead(Streams *streams, Text name) {
    if (errno != EISDIR || !dialect_is_in_force(&streams->cx->settings, DIALECT_READDIR))
        return NULL;
    DIR *directory = opendir(name.bytes);
    if (!directory)
        return NULL;
    Reader *reader = reader_new(streams->record, (Supply){0}, NO_DESCRIPTOR, name);
    int error = append_entries(&reader->block, directory);
    closedir(directory);
    reader->next = reader->block.bytes;
    reader->at_end = true;
    reader->framing = FRAMING_BY_NUL;
    if (!error)
        return reader;
    reader_free(streams->record, reader);
    errno = error;
    return NULL;
}
