// Where a Reader's bytes come from. Whatever has to happen around a read happens here, once for each block.
#pragma once

#include "runtime/record/reader.h"

// As read(2), but never interrupted, and patient with a non-blocking descriptor. It fails with ETIMEDOUT
// when PROCINFO["READ_TIMEOUT"] milliseconds pass.
ssize_t supply_read(Runtime *rt, Reader *reader, char *bytes, size_t size);

// The one reader of standard input, which the runtime owns.
Reader *supply_standard_input(Runtime *rt);
