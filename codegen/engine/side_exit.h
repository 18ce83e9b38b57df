// A side exit leaves compiled code when a check fails, and lets the interpreter take over. A SideExit holds
// what that needs to know, since the graph with the check has been freed by then.
#pragma once

#include "codegen/engine/tiering.h"

struct SideExit {
    const Frame *frame; // the innermost call in progress; compiled code passes the registers of each in turn
    UnitState *state;
    Version *version;
    Origin origin; // of the instruction that is to blame
    Assumption assumption;
    _Atomic uint64_t count;
    struct SideExit *next; // of all that have been made
};

// Makes one for each check and exit of the graph, in the arena, and adds them to the list.
// Returns them by the id of their node, in the graph's own arena.
SideExit **side_exits_of(Graph *graph, UnitState *state, Version *version, Arena *arena, SideExit **list);
