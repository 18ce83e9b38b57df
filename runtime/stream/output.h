// print and printf only fill a stream's buffer. This module writes that buffer to its file or command, and
// decides whether a failed write ends the program.
#pragma once

#include "runtime/stream/state.h"

// Empties the stream's buffer, whether or not it could be written. Returns 0 or an errno value.
int output_write(Streams *streams, Stream *stream);

// Writes the buffer. False after a failure that PROCINFO["NONFATAL"] excuses; any other is fatal.
bool output_flush(Streams *streams, Stream *stream);

// Flushes and closes the write end, with the same result.
bool output_close(Streams *streams, Stream *stream);

// Called before jitawk may block on input, so that a command is not kept waiting for lines already printed.
void output_flush_commands(Streams *streams);

// Fails with "cannot <action> <name>: <error>", unless PROCINFO["NONFATAL"] says only to set ERRNO.
COLD void output_fail(Streams *streams, const char *action, Text name, int error);
