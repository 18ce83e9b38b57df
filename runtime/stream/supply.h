// Where a Reader's bytes come from. Whatever has to happen around a read happens here, once for each block.
#pragma once

#include "runtime/record/reader.h"
#include "runtime/stream/state.h"

// A reader that is patient with a non-blocking descriptor. A read fails with ETIMEDOUT when
// PROCINFO["READ_TIMEOUT"] milliseconds pass.
Reader *supply_new_reader(Streams *streams, int descriptor, Text name);

// The same for a file, all of which is one record if PROCINFO["readfile"] exists and that extension is
// loaded.
Reader *supply_file_reader(Streams *streams, int descriptor, Text name);

// The one reader of standard input, which the runtime owns.
Reader *supply_standard_input(Streams *streams);
