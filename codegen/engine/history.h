// A record of what the JIT has compiled and of the side exits in that code, for --profile and -d.
//
// The compiler only adds to it, and links an entry in once that is complete. So any thread may read it at any
// time, with no lock.
#pragma once

#include "codegen/engine/tiering.h"

// A unit that has been compiled.
typedef struct Compilation {
    Unit unit;
    Tier tier;
    double seconds;
    struct Compilation *_Atomic next;
} Compilation;

typedef struct History {
    Compilation *_Atomic first, *last;
    _Atomic size_t count;                 // of compilations
    SideExit *_Atomic exits;              // a list of all that have been made
    _Atomic double load_seconds, seconds; // loading LLVM, and all compiling with that included
} History;
