// @load "readdir" lets a directory be read as input. Each entry is a record,
// "inode/name/type", whatever RS is.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/stream/state.h"

// Call it when a file could not be opened, with errno still set. If that was because it is a directory, and
// the extension is loaded, this returns a reader that already holds all the entries and has no descriptor.
// Otherwise it returns NULL, and errno says why. The name is NUL-terminated.
Reader *directory_open_instead(Streams *streams, Text name);
