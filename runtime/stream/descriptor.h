// File descriptors, of which a program may want more than the system allows.
//
// A regular file needs its descriptor only while its buffer is emptied or filled. So when descriptors run
// out, the file that was used least recently gives up its own, and is reopened when it next needs one.
//
// Every descriptor made here is close-on-exec and above standard error, even if jitawk was started with one
// of the standard three closed. Nothing here reports an error: -1 or false comes with errno set.
#pragma once

#include "runtime/stream/state.h"

// N for /dev/fd/N, 0 to 2 for /dev/stdin, /dev/stdout and /dev/stderr, `dash` for "-", or NO_DESCRIPTOR.
int descriptor_named(Text name, int dash);

// open(2), except that a directory is refused and /dev/fd/N is a copy of the inherited descriptor N.
// The name is NUL-terminated.
int descriptor_open(Streams *streams, Text name, int flags);
int descriptor_duplicate(Streams *streams, int descriptor);
bool descriptor_pipe(Streams *streams, int ends[2]);

// Creates a file as mkstemp(3) does.
int descriptor_temporary(Streams *streams, char *pattern);

// Does nothing with NO_DESCRIPTOR, and keeps errno.
void descriptor_discard(int descriptor);

// The master side of a new pseudo-terminal.
int descriptor_terminal(Streams *streams);

// Closing a command frees descriptors, so files may hold more again.
void descriptor_forget_shortage(Streams *streams);

// Before a change of directory: notes where each open file is, in case it has to be reopened.
bool descriptor_remember_paths(Streams *streams);

// These manage stream->descriptor.
bool descriptor_attach(Streams *streams, Stream *stream, int flags); // opens the stream's file
bool descriptor_claim(Streams *streams, Stream *stream);             // reopens it, if it was taken away
bool descriptor_release(Streams *streams, Stream *stream);           // closes it
