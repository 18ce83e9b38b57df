// Makes an executable from an object file, by running the system's C compiler as the linker.
#pragma once

#include "cli/options.h"

// False, with the reason in `error`, if options->executable names a file that must not be replaced.
bool link_may_replace(const Options *options, Buffer *error);

// The executable is replaced whole or not at all, and a signal that ends jitawk leaves no temporary file.
bool link_executable(Text object, const char *executable, Buffer *error);
