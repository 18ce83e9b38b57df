// Makes a Reader for a file, a command or standard input, and supplies it with bytes. The work that goes with
// each read, such as waiting no longer than a timeout, is done here, once for each block.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/stream/state.h"

// The reader waits for input even if the descriptor is non-blocking. A read fails with ETIMEDOUT when
// PROCINFO["READ_TIMEOUT"] milliseconds pass, or else those of GAWK_READ_TIMEOUT in the environment.
Reader *supply_new_reader(Streams *streams, int descriptor, Text name);

// The same for a file. Under @load "readfile", all of it is one record if PROCINFO["readfile"] exists.
Reader *supply_file_reader(Streams *streams, int descriptor, Text name);

// The one reader of standard input, which the runtime owns.
Reader *supply_standard_input(Streams *streams);
