// --decompress: reading gzip, zstd, xz and bzip2 input as the text that it holds.
//
// An input is recognised by its first bytes, and any other passes through unchanged. Once a compressed input
// proves long, a second thread decodes each chunk while the program reads the one before, unless --threads=1.
// That thread works only on memory. The program's thread does all the reading, so timeouts, --progress and
// close() act as they do on a plain input.
#pragma once

#include "runtime/record/reader.h"

// Returns a supply of what `source` holds. A cut or corrupt input is fatal when the reading reaches the
// fault, even for getline, whose -1 most programs would take for the end.
Supply decompress_supply(Supply source, Context *cx);
