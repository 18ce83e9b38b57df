// Compiles a whole program ahead of time, and prints it (--emit-llvm, --emit-asm) or links it (--compile).
#include "cli/run.h"

#include "cli/launch.h"
#include "codegen/opt/program.h"
#include "config.h"

#include <elf.h>
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STATUS_COMMAND_NOT_FOUND = 127 };

// The command goes through the shell so that CC may be several words, as it may for make.
static bool run_linker(const char *object, const char *library, const char *executable, Buffer *error) {
    const char *command[] = {"sh",   "-c",    "exec ${CC:-cc} \"$@\"", "jitawk", "-o", executable,
                             object, library, JITAWK_LINK_ARGUMENTS,   NULL};
    pid_t child = 0;
    int status = 0;
    int failure = posix_spawn(&child, "/bin/sh", NULL, NULL, (char **)command, environ);
    if (failure)
        buffer_printf(error, "cannot start the linker: %s", strerror(failure));
    else if (waitpid(child, &status, 0) != child || status != 0)
        buffer_printf(error, "%s",
                      WEXITSTATUS(status) == STATUS_COMMAND_NOT_FOUND
                          ? "linking needs a C compiler; install one as cc, or name it in CC"
                          : "the linker failed");
    return !error->length;
}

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

static bool write_and_close(int descriptor, Text contents) {
    FILE *file = fdopen(descriptor, "w");
    bool written = file && fwrite(contents.bytes, 1, contents.length, file) == contents.length;
    return file && fclose(file) == 0 && written;
}

static bool link_executable(Text object, const char *executable, Buffer *error) {
    const char *directory = getenv("TMPDIR");
    Buffer library = {0};
    Buffer path = {0};
    buffer_printf(&path, "%s/jitawk-XXXXXX.o", directory && *directory ? directory : "/tmp");
    buffer_c_string(&path);
    bool linked = false;
    if (backend_find_file(JITAWK_LIBRARY_NAME, &library, error)) {
        int descriptor = mkstemps(path.bytes, sizeof ".o" - 1);
        if (descriptor >= 0 && write_and_close(descriptor, object))
            linked = run_linker(path.bytes, buffer_c_string(&library), executable, error);
        else
            buffer_printf(error, "cannot write %s: %s", path.bytes, strerror(errno));
        if (descriptor >= 0)
            unlink(path.bytes);
    }
    buffer_free(&library);
    buffer_free(&path);
    return linked;
}

static OutputKind output_kind(Action action) {
    if (action == ACTION_EMIT_RAW_LLVM)
        return OUTPUT_RAW_LLVM;
    if (action == ACTION_EMIT_LLVM)
        return OUTPUT_LLVM;
    if (action == ACTION_EMIT_FULL_LLVM)
        return OUTPUT_FULL_LLVM;
    return action == ACTION_EMIT_ASM ? OUTPUT_ASSEMBLY : OUTPUT_OBJECT;
}

int emit_program(const IrProgram *ir, const Sources *sources, const Options *options) {
    Buffer assignments = {0};
    for (size_t i = 0; i < options->assignments.count; i++) {
        buffer_append_bytes(&assignments, options->assignments.items[i].bytes,
                            options->assignments.items[i].length);
        buffer_append_byte(&assignments, '\0');
    }
    OutputOptions output = {output_kind(options->action), options->cpu, options->settings,
                            buffer_text(&assignments), sources};

    Buffer code = {0};
    Buffer error = {0};
    signal(SIGCHLD, SIG_DFL); // if jitawk inherited SIG_IGN, the linker's exit status would be thrown away
    bool may_write = output.kind != OUTPUT_OBJECT ||
                     (spares_sources(options, &error) && spares_other_files(options->executable, &error));
    const Backend *backend = may_write ? backend_load(&error) : NULL;
    Optimiser *optimiser = optimiser_new(ir, NULL);
    if (output.kind == OUTPUT_RAW_LLVM || output.kind == OUTPUT_LLVM)
        optimiser_turn_off(optimiser, "inline"); // so that the reader finds each function under its name
    Batch batch = optimise_program(optimiser, ENTRY_SETUP, ENTRY_TEARDOWN);
    bool done = backend && backend->output(&batch, &output, &code, &error);
    batch_free(&batch);
    optimiser_free(optimiser);
    if (done && output.kind == OUTPUT_OBJECT)
        done = link_executable(buffer_text(&code), options->executable, &error);
    else if (done)
        fwrite(code.bytes, 1, code.length, stdout);
    if (!done)
        sources_say(NULL, NO_POSITION, SEVERITY_ERROR, "cannot compile: %s", buffer_c_string(&error));

    buffer_free(&assignments);
    buffer_free(&code);
    buffer_free(&error);
    return done ? launch_flush_stdio() : STATUS_FAILURE;
}
