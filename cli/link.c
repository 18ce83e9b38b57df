#include "cli/link.h"

#include "codegen/backend.h"
#include "config.h"
#include "runtime/base/thread.h"

#include <elf.h>
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STATUS_COMMAND_NOT_FOUND = 127 };

// While there are temporary files, the signals that ask a process to end are blocked.
typedef struct Linker {
    sigset_t blocked;  // those, and SIGCHLD
    sigset_t previous; // the mask before
    int interruption;  // the one that has arrived, or 0
    Buffer library, object;
    Buffer *error;
} Linker;

// What may be replaced

static bool is_same_file(const char *left, const char *right) {
    struct stat a, b;
    return stat(left, &a) == 0 && stat(right, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool spares_sources(const Options *options, Buffer *error) {
    for (size_t i = 0; i < options->sources.count && !error->length; i++) {
        ProgramSource source = options->sources.items[i];
        if (source.kind != SOURCE_TEXT && is_same_file(source.text, options->executable))
            buffer_printf(error, "the executable would overwrite its own source, %s", source.text);
    }
    return !error->length;
}

// `--compile script.awk name` is an easy slip. An empty file may be replaced, such as mktemp makes.
static bool spares_other_files(const char *executable, Buffer *error) {
    struct stat status;
    if (stat(executable, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return true;
    char start[SELFMAG] = {0};
    FILE *file = fopen(executable, "r");
    bool is_executable =
        file && fread(start, 1, SELFMAG, file) == SELFMAG && memcmp(start, ELFMAG, SELFMAG) == 0;
    if (file)
        fclose(file);
    if (!is_executable)
        buffer_printf(
            error,
            "the executable would overwrite %s, which is not one; to compile a script, use --compile=NAME -f SCRIPT",
            executable);
    return is_executable;
}

bool link_may_replace(const Options *options, Buffer *error) {
    return spares_sources(options, error) && spares_other_files(options->executable, error);
}

// Linking

static bool write_and_close(int descriptor, Text contents) {
    FILE *file = fdopen(descriptor, "w");
    bool written = file && fwrite(contents.bytes, 1, contents.length, file) == contents.length;
    return file && fclose(file) == 0 && written;
}

static void block_signals(Linker *linker) {
    static const int ENDING[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    signal(SIGCHLD, SIG_DFL); // if jitawk inherited SIG_IGN, the linker's exit status would be thrown away
    sigemptyset(&linker->blocked);
    sigaddset(&linker->blocked, SIGCHLD);
    for (size_t i = 0; i < COUNT_OF(ENDING); i++) {
        struct sigaction action;
        if (sigaction(ENDING[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&linker->blocked, ENDING[i]);
    }
    pthread_sigmask(SIG_BLOCK, &linker->blocked, &linker->previous);
}

// Returns the child's status. An interruption is passed on to it.
static int await_child(Linker *linker, pid_t child) {
    int status = -1;
    while (waitpid(child, &status, WNOHANG) == 0) {
        int number = sigwaitinfo(&linker->blocked, NULL);
        if (number > 0 && number != SIGCHLD)
            kill(child, linker->interruption = number);
    }
    return linker->interruption ? -1 : status;
}

// The command goes through the shell so that CC may be several words, as it may for make.
static bool run_linker(Linker *linker, const char *output) {
    const char *command[] = {"sh",
                             "-c",
                             "exec ${CC:-cc} \"$@\"",
                             "jitawk",
                             "-o",
                             output,
                             linker->object.bytes,
                             buffer_c_string(&linker->library),
                             JITAWK_LINK_ARGUMENTS,
                             NULL};
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &linker->previous);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    pid_t child = 0;
    thread_reserve_stack();
    int failure = posix_spawn(&child, "/bin/sh", NULL, &attributes, (char **)command, environ);
    posix_spawnattr_destroy(&attributes);
    int status = failure ? 0 : await_child(linker, child);
    if (failure)
        buffer_printf(linker->error, "cannot start the linker: %s", strerror(failure));
    else if (status)
        buffer_printf(linker->error, "%s",
                      WEXITSTATUS(status) == STATUS_COMMAND_NOT_FOUND
                          ? "linking needs a C compiler; install one as cc, or name it in CC"
                          : "the linker failed");
    return !linker->error->length;
}

// The linker writes in a new directory beside the executable, so that a rename can put its work in place.
// Once the directory is gone, a linker that has outlived an interruption cannot leave a file behind.
static bool link_and_rename(Linker *linker, const char *executable) {
    const char *slash = strrchr(executable, '/');
    Buffer directory = {0};
    buffer_printf(&directory, "%.*s./.jitawk-XXXXXX", slash ? (int)(slash + 1 - executable) : 0, executable);
    buffer_c_string(&directory);
    struct stat status;
    bool is_special = stat(executable, &status) == 0 && !S_ISREG(status.st_mode); // such as /dev/null
    if (is_special || !mkdtemp(directory.bytes)) { // and if the place is wrong, the linker says how
        buffer_free(&directory);
        return run_linker(linker, executable);
    }
    Buffer draft = {0};
    buffer_printf(&draft, "%s/executable", directory.bytes);
    if (run_linker(linker, buffer_c_string(&draft)) && rename(draft.bytes, executable) != 0)
        buffer_printf(linker->error, "cannot write %s: %s", executable, strerror(errno));
    unlink(draft.bytes);
    rmdir(directory.bytes);
    buffer_free(&directory);
    buffer_free(&draft);
    return !linker->error->length;
}

bool link_executable(Text object, const char *executable, Buffer *error) {
    Linker linker = {.error = error};
    const char *directory = getenv("TMPDIR");
    buffer_printf(&linker.object, "%s/jitawk-XXXXXX.o", directory && *directory ? directory : "/tmp");
    buffer_c_string(&linker.object);
    block_signals(&linker);
    bool is_linked = false;
    if (backend_find_file(JITAWK_LIBRARY_NAME, &linker.library, error)) {
        int descriptor = mkstemps(linker.object.bytes, sizeof ".o" - 1);
        if (descriptor >= 0 && write_and_close(descriptor, object))
            is_linked = link_and_rename(&linker, executable);
        else
            buffer_printf(error, "cannot write %s: %s", linker.object.bytes, strerror(errno));
        if (descriptor >= 0)
            unlink(linker.object.bytes);
    }
    buffer_free(&linker.library);
    buffer_free(&linker.object);
    pthread_sigmask(SIG_SETMASK, &linker.previous, NULL);
    if (linker.interruption)
        raise(linker.interruption);
    return is_linked;
}
