#include "frontend/syntax/loader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    READ_SIZE = 64 << 10,
    LONG_PROGRAM = 6 << 10,    // from this size, compiling is quicker with its memory in huge pages
    MAX_FILE_SIZE = 256 << 20, // no program is this long, so it is data given to -f by mistake
};

// Where gawk keeps its library, so that programs written for gawk find what they include.
static const char default_search_path[] = ".:/usr/local/share/awk:/usr/share/awk";

void load_text(Program *program, Text name, Text text) {
    Text mark = text_of("\xEF\xBB\xBF");
    if (text.length >= mark.length && text_equal(text_slice(text, 0, mark.length), mark))
        text = text_slice(text, mark.length, text.length);
    if (text.length > LONG_PROGRAM)
        memory_expect_burst();
    sources_add(&program->sources, arena_copy_text(&program->arena, name),
                arena_copy_text(&program->arena, text));
}

// Returns a descriptor, or -1 with errno set. Leaves the path in loader->path.
static int open_in(Loader *loader, Text directory, const char *name, const char *suffix) {
    Buffer *path = buffer_clear(&loader->path);
    if (directory.length && !text_is(directory, "."))
        buffer_printf(path, "%.*s/", TEXT_ARGUMENTS(directory));
    buffer_printf(path, "%s%s", name, suffix);

    int descriptor = open(buffer_c_string(path), O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (descriptor >= 0 && fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode)) {
        close(descriptor);
        errno = EISDIR;
        return -1;
    }
    return descriptor;
}

// The current directory is tried last if AWKPATH leaves it out, since POSIX's -f takes a plain path.
static int open_along_path(Loader *loader, const char *name, const char *suffix) {
    const char *directories = getenv("AWKPATH");
    if (!directories || !*directories)
        directories = default_search_path;
    for (const char *at = strchr(name, '/') ? "" : directories; *at; at += *at == ':') {
        Text directory = {at, strcspn(at, ":")};
        int descriptor = open_in(loader, directory, name, suffix);
        if (descriptor >= 0)
            return descriptor;
        at += directory.length;
    }
    return open_in(loader, text_of(""), name, suffix);
}

static int open_program(Loader *loader, const char *name) {
    int descriptor = open_along_path(loader, name, "");
    if (descriptor >= 0)
        return descriptor;
    int error = errno;
    descriptor = open_along_path(loader, name, ".awk");
    errno = error;
    return descriptor;
}

// Also notes that the file has now been read.
static bool is_first_reading(Loader *loader, int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return true;
    for (size_t i = 0; i < loader->loaded.count; i++)
        if (loader->loaded.items[i].device == status.st_dev && loader->loaded.items[i].inode == status.st_ino)
            return false;
    VECTOR_PUSH(loader->loaded, (FileIdentity){status.st_dev, status.st_ino});
    return true;
}

// gawk's inplace.awk drives a C extension. jitawk does the work of both itself.
static LoadResult use_built_in_inplace(Program *program) {
    program->settings.in_place = true;
    return LOAD_SKIPPED;
}

static bool is_gawks_inplace(Text path, Text contents) {
    static const char directive[] = "@load \"inplace\"";
    const char *slash = memrchr(path.bytes, '/', path.length);
    Text name = slash ? text_slice(path, (size_t)(slash + 1 - path.bytes), path.length) : path;
    return text_is(name, "inplace.awk") &&
           memmem(contents.bytes, contents.length, directive, strlen(directive));
}

static LoadResult load_descriptor(Loader *loader, Program *program, int descriptor, Text name, bool once) {
    if (!is_first_reading(loader, descriptor) && once)
        return LOAD_SKIPPED;
    struct stat status;
    if (fstat(descriptor, &status) == 0 && status.st_size > LONG_PROGRAM)
        memory_expect_burst(); // now, so that the text is read into the same pages
    Buffer *contents = buffer_clear(&loader->contents);
    while (contents->length <= MAX_FILE_SIZE) {
        ssize_t count = read(descriptor, buffer_reserve(contents, READ_SIZE), READ_SIZE);
        if (count == 0) {
            if (is_gawks_inplace(name, buffer_text(contents)))
                return use_built_in_inplace(program);
            load_text(program, name, buffer_text(contents));
            return LOAD_DONE;
        }
        if (count > 0)
            contents->length += (size_t)count;
        else if (errno != EINTR)
            return LOAD_FAILED;
    }
    errno = EFBIG;
    return LOAD_FAILED;
}

LoadResult load_file(Loader *loader, Program *program, const char *name, bool once) {
    if (once && (strcmp(name, "inplace") == 0 || strcmp(name, "inplace.awk") == 0))
        return use_built_in_inplace(program);
    if (strcmp(name, "-") == 0 || strcmp(name, "/dev/stdin") == 0)
        return load_descriptor(loader, program, STDIN_FILENO, text_of("<standard input>"), once);
    int descriptor = open_program(loader, name);
    if (descriptor < 0)
        return LOAD_FAILED;
    LoadResult result = load_descriptor(loader, program, descriptor, buffer_text(&loader->path), once);
    int error = errno;
    close(descriptor);
    errno = error;
    return result;
}

void loader_free(Loader *loader) {
    free(loader->loaded.items);
    buffer_free(&loader->path);
    buffer_free(&loader->contents);
}
