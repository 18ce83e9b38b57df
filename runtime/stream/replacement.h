// The file that -i inplace writes, and that then takes the place of the original.
//
// It has no name while it is being written, so nothing is left behind however the process ends. Nothing here
// reports an error: -1 or false comes with errno set.
#pragma once

#include "runtime/stream/state.h"

// Returns the descriptor of an empty file in the folder of `path`, which is absolute.
int replacement_create(Streams *streams, const char *path);

// Gives that file the owner, mode and extended attributes of the one at `path`, and then its name. The
// original is kept as `backup`, unless that is NULL. The descriptor stays open.
bool replacement_install(Streams *streams, int descriptor, const char *path, const char *backup);
