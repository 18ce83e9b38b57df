// --progress: one line on the terminal that says how much of the main input has been read.
// It is advanced once for each block, so a record costs nothing.
#pragma once

#include "runtime/stream/state.h"

// `total` is in bytes, or 0 if it is not known.
void progress_start(Progress *progress, int64_t total);
void progress_advance(Progress *progress, size_t bytes);

// Clears the line, before anything else is written to the terminal. It comes back at the next update.
void progress_erase(Progress *progress);
