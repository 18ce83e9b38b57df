// The loader finds and reads the files of a program, for -f, -i and @include. It adds each to the program's
// sources, with its text in the program's arena, and remembers which it has read so that a library is
// included only once.
#pragma once

#include "frontend/ast.h"
#include "runtime/base/buffer.h"

#include <sys/types.h>

typedef struct FileIdentity {
    dev_t device;
    ino_t inode;
} FileIdentity;

// All zeroes is a loader that has read nothing.
typedef struct Loader {
    VECTOR(FileIdentity) loaded;
    Buffer path, contents;
} Loader;

typedef enum LoadResult {
    LOAD_DONE,    // it is now the last of the program's sources
    LOAD_SKIPPED, // it is a library that has been read already, or is built in
    LOAD_FAILED,  // errno says why
} LoadResult;

// A name with no `/` is looked for along AWKPATH. If there is no such file, `.awk` is added to the name.
// `once` is for a library, which is skipped if it has been read before.
LoadResult load_file(Loader *loader, Program *program, const char *name, bool once);
void load_text(Program *program, Text name, Text text);
void loader_free(Loader *loader);
