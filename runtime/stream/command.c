#include "runtime/stream/command.h"
#include "runtime/base/arena.h"
#include "runtime/stream/status.h"

#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/base/thread.h"
#include "runtime/stream/descriptor.h"
#include "runtime/stream/preference.h"
#include "runtime/stream/progress.h"
#include "runtime/stream/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

enum { STATUS_SIGNALLED = 256, STATUS_DUMPED_CORE = 512, TERMINAL_NAME_SIZE = 64 };

// What the shell is given in place of jitawk's own standard input and output.
typedef struct Wiring {
    int input, output;                 // or NO_DESCRIPTOR
    char terminal[TERMINAL_NAME_SIZE]; // if not empty, this is both, and the controlling terminal
    sigset_t restored;                 // signals that jitawk ignores and the command should not
} Wiring;

static Wiring plain_wiring(void) {
    Wiring wiring = {.input = NO_DESCRIPTOR, .output = NO_DESCRIPTOR};
    sigemptyset(&wiring.restored);
    sigaddset(&wiring.restored, SIGPIPE);
    sigaddset(&wiring.restored, SIGXFSZ);
    return wiring;
}

// ENVIRON in the form of `environ`, allocated from the arena.
static char **exported_environment(Streams *streams, Arena *arena) {
    if (!(streams->cx->usage & USES_ENVIRON) || streams->cx->settings.posix)
        return environ;
    Array *variables = special_array(streams->cx, SPECIAL_ENVIRON);
    char **entries = ARENA_ARRAY(arena, char *, array_length(variables) + 1);
    size_t count = 0;
    Keys *keys = keys_of(&streams->cx->heap, variables);
    Buffer entry = {0};
    while (keys_remain(keys)) {
        String *name = keys_next(streams->cx, keys);
        Value value = element_text_get(streams->cx, variables, string_text(name));
        if (!value_is_array(value)) {
            buffer_append(buffer_clear(&entry), string_text(name));
            buffer_append_byte(&entry, '=');
            value_append(streams->cx, &entry, value, SPECIAL_CONVFMT);
            entries[count++] = memcpy(arena_allocate(arena, entry.length + 1), entry.bytes, entry.length);
        }
        string_release(&streams->cx->heap, name);
    }
    buffer_free(&entry);
    keys_free(&streams->cx->heap, keys);
    return entries;
}

// Recording an action fails only for want of memory.
static void require(int error) {
    if (error)
        memory_exhausted();
}

static void plan_descriptors(posix_spawn_file_actions_t *actions, const Wiring *wiring) {
    require(posix_spawn_file_actions_init(actions));
    if (wiring->terminal[0]) {
        require(posix_spawn_file_actions_addopen(actions, STDIN_FILENO, wiring->terminal, O_RDWR, 0));
        require(posix_spawn_file_actions_adddup2(actions, STDIN_FILENO, STDOUT_FILENO));
        return;
    }
    if (wiring->input != NO_DESCRIPTOR)
        require(posix_spawn_file_actions_adddup2(actions, wiring->input, STDIN_FILENO));
    if (wiring->output != NO_DESCRIPTOR)
        require(posix_spawn_file_actions_adddup2(actions, wiring->output, STDOUT_FILENO));
}

static int spawn(Streams *streams, Text command, const Wiring *wiring, pid_t *process) {
    if (memchr(command.bytes, '\0', command.length))
        return EINVAL;
    signal(SIGCHLD, SIG_DFL); // if jitawk inherited SIG_IGN, exit statuses would be thrown away

    posix_spawn_file_actions_t actions;
    plan_descriptors(&actions, wiring);
    posix_spawnattr_t attributes;
    require(posix_spawnattr_init(&attributes));
    posix_spawnattr_setsigdefault(&attributes, &wiring->restored);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGDEF | (wiring->terminal[0] ? POSIX_SPAWN_SETSID : 0));

    Arena arena = {0};
    char *script = memcpy(arena_allocate(&arena, command.length + 1), command.bytes, command.length);
    char *arguments[] = {"sh", "-c", script, NULL};
    thread_reserve_stack();
    int error = posix_spawn(process, "/bin/sh", &actions, &attributes, arguments,
                            exported_environment(streams, &arena));
    arena_free(&arena);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static bool wire_pipes(Streams *streams, Redirection kind, Wiring *wiring, Child *child) {
    int to[2] = {NO_DESCRIPTOR, NO_DESCRIPTOR};
    int from[2] = {NO_DESCRIPTOR, NO_DESCRIPTOR};
    bool made = (kind == REDIRECT_FROM_PIPE || descriptor_pipe(streams, to)) &&
                (kind == REDIRECT_TO_PIPE || descriptor_pipe(streams, from));
    wiring->input = to[0];
    child->to = to[1];
    child->from = from[0];
    wiring->output = from[1];
    return made;
}

// The terminal neither echoes what is sent nor adds carriage returns to what comes back.
static bool wire_terminal(Streams *streams, Wiring *wiring, Child *child) {
    int master = descriptor_terminal(streams);
    child->from = master;
    child->terminal = true;
    struct termios modes;
    if (master < 0 || grantpt(master) < 0 || unlockpt(master) < 0 || tcgetattr(master, &modes) < 0 ||
        ptsname_r(master, wiring->terminal, sizeof wiring->terminal) != 0)
        return false;
    modes.c_lflag &= ~(tcflag_t)ECHO;
    modes.c_oflag &= ~(tcflag_t)OPOST;
    child->to = descriptor_duplicate(streams, master);
    return child->to >= 0 && tcsetattr(master, TCSANOW, &modes) == 0;
}

static void prepare(Streams *streams) {
    if (streams->cx->settings.safe)
        report_fatal(&streams->cx->reporter, "-safe does not allow running a command");
    streams_flush_all(streams);
    progress_erase(&streams->input.progress);
}

int command_start(Streams *streams, Redirection kind, Text command, Child *child) {
    prepare(streams);
    *child = (Child){.to = NO_DESCRIPTOR, .from = NO_DESCRIPTOR};
    Wiring wiring = plain_wiring();
    bool wired = kind == REDIRECT_COPROCESS && preference_number(streams->cx, command, "pty") != 0
                     ? wire_terminal(streams, &wiring, child)
                     : wire_pipes(streams, kind, &wiring, child);
    int error = wired ? spawn(streams, command, &wiring, &child->process) : errno;
    descriptor_discard(wiring.input);
    descriptor_discard(wiring.output);
    if (error) {
        descriptor_discard(child->to);
        descriptor_discard(child->from);
    }
    return error;
}

int64_t command_wait(Streams *streams, pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0) {
        if (errno != EINTR) {
            special_set_errno(streams->cx, errno);
            return -1;
        }
    }
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    return WTERMSIG(status) + (WCOREDUMP(status) ? STATUS_DUMPED_CORE : STATUS_SIGNALLED);
}

// As with system(3), the keyboard's signals go to the command alone, whose status then reports them.
int64_t command_run(Streams *streams, Text command) {
    static const int keyboard[] = {SIGINT, SIGQUIT};
    prepare(streams);
    if (!command.length)
        return 0;

    Wiring wiring = plain_wiring();
    struct sigaction saved[COUNT_OF(keyboard)];
    for (size_t i = 0; i < COUNT_OF(keyboard); i++) {
        sigaction(keyboard[i], &(struct sigaction){.sa_handler = SIG_IGN}, &saved[i]);
        if (saved[i].sa_handler != SIG_IGN)
            sigaddset(&wiring.restored, keyboard[i]);
    }
    pid_t process = 0;
    int error = spawn(streams, command, &wiring, &process);
    int64_t status = error ? -1 : command_wait(streams, process);
    for (size_t i = 0; i < COUNT_OF(keyboard); i++)
        sigaction(keyboard[i], &saved[i], NULL);
    if (error) {
        special_set_errno(streams->cx, error);
        report_warning(&streams->cx->reporter, "cannot start a command: %s", strerror(error));
    }
    return status;
}
