// How compiled code is entered, from the interpreter or from the main function of an executable.
#pragma once

#include "codegen/ir/ir.h"
#include "runtime/runtime.h"

// For a function, `frame` holds the arguments, and its first slot receives the result. For a loop it holds
// all the function's registers; the loop runs until it ends, stores the variables back, and returns the Label
// at which the function goes on.
typedef Label NativeEntry(Runtime *rt, Slot *globals, Slot *frame);

// What an executable's main function gives to standalone_main.
typedef struct Standalone {
    NativeEntry *entries[ENTRY_COUNT];
    size_t global_count;
    const char *assignments; // from -F and -v when compiling; each ends in NUL, and the last is empty
    Settings settings;
} Standalone;

int standalone_main(int argc, char **argv, const Standalone *program);
