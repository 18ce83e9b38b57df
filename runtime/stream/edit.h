// Editing files in place (-i inplace): what the program prints while it reads a file replaces that file.
//
// Standard output, that of commands too, goes to a replacement (replacement.h), which takes the file's place
// in one rename. Until then the file is untouched.
#pragma once

#include "runtime/stream/state.h"

// Does nothing without -i inplace, or while inplace::enable is false. `source` is the open file. Anything but
// a regular file is only read, with a warning.
void edit_begin(Streams *streams, const char *name, int source);

// These do nothing unless an edit is under way. Cancelling never allocates or fails.
void edit_commit(Streams *streams);
void edit_cancel(Streams *streams);
