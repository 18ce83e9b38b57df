// Finds and reads program files. It adds each to the program's sources, and its text to the program's arena.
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
    LOAD_SKIPPED, // it was wanted once, and has been read already
    LOAD_FAILED,  // errno says why
} LoadResult;

// A name with no `/` is looked for along AWKPATH. If there is no such file, `.awk` is added to the name.
LoadResult load_file(Loader *loader, Program *program, const char *name, bool once);
void load_text(Program *program, Text name, Text text);
void loader_free(Loader *loader);
