// A side exit leaves compiled code when a guard fails, and lets the interpreter take over. A SideExit holds
// what that needs to know, since the graph with the guard has been freed by then.
#pragma once

#include "codegen/engine/tiering.h"

enum { RECURRING_EXIT = 3 }; // failures of one guard, after which the JIT distrusts its assumption

struct SideExit {
    const Frame *frame; // the innermost call in progress; compiled code passes the registers of each in turn
    UnitState *state;
    Assumption assumption;

    // In an executable these are zero, and the count is thrown away.
    Version *version;
    Origin origin; // of the instruction that is to blame
    _Atomic uint64_t count;
    struct SideExit *next; // of all that have been made
};

// The snapshot through which a node may leave compiled code, or NULL.
static inline const Node *side_exit_snapshot(const Node *node) {
    return node->kind == NODE_GUARD  ? input(node, GUARD_SNAPSHOT)
           : node->kind == NODE_EXIT ? input(node, 0)
                                     : NULL;
}

// Makes one for each guard and exit of the graph, in the arena, and adds them to the list.
// Returns their addresses, as Body.exits has them, in the graph's own arena.
Word *side_exits_of(Graph *graph, UnitState *state, Version *version, Arena *arena, SideExit **list);

// Counts a failure against code that the JIT made from the profile. If the exit has now recurred, it marks
// its assumption in the profile as distrusted, and returns true.
bool side_exit_blame(const Tiering *tiering, SideExit *exit);
