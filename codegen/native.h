// How compiled code is entered, from the interpreter or from the main function of an executable.
#pragma once

#include "codegen/ir/ir.h"
#include "runtime/runtime.h"

// Whatever is passed or returned fits in a word; only text needs a whole slot.
typedef uint64_t Word;

// For a function, `frame` holds the arguments, which it reads before it does anything else, and the word is
// its result. For a loop, `frame` holds the function's registers; the loop runs until it ends or takes a side
// exit, stores them back, and returns the instruction at which the function goes on.
// `function` is the callee's number, by which one entry can stand for every function that has no code yet.
typedef Word NativeEntry(Runtime *rt, Slot *globals, Slot *frame, uint32_t function);

typedef struct Image Image; // see engine/image.h

// What an executable's main function gives to standalone_main.
typedef struct Standalone {
    const Image *image;
    NativeEntry *const *code;    // for each of the image's units
    NativeEntry *_Atomic *slots; // by function: where compiled code finds the callees that may be replaced
    CodeMap *map;                // or NULL
    const char *assignments;     // from -F and -v when compiling; each ends in NUL, and the last is empty
    Settings settings;
} Standalone;

int standalone_main(int argc, char **argv, const Standalone *standalone);

// An executable's Resume.
Word standalone_side_exit(Runtime *rt, Slot *globals, Word exit, const Slot *values);
