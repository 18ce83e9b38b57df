// Shell commands. Each gets ENVIRON as the program has left it, the descriptors that jitawk itself
// inherited and no others, and none of jitawk's signal settings. All output is flushed before one starts.
#pragma once

#include "runtime/stream/state.h"

// system(): the command's status as command_wait gives it.
int64_t command_run(Streams *streams, Text command);

// A running command. The caller owns the descriptors, and an end that was not asked for is NO_DESCRIPTOR.
typedef struct Child {
    pid_t process;
    int to, from;
    bool terminal; // both are one pseudo-terminal, as PROCINFO["pty"] asked
} Child;

// Starts a command with the pipes that `kind` calls for. Returns 0 or an errno value.
int command_start(Streams *streams, Redirection kind, Text command, Child *child);

// The exit status, 256 + the signal, 512 + the signal after a core dump, or -1 with ERRNO set.
int64_t command_wait(Streams *streams, pid_t process);
