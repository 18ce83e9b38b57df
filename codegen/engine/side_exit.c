#include "codegen/engine/side_exit.h"

static const Frame *copy_frames(const Frame *frame, Arena *arena) {
    if (!frame)
        return NULL;
    uint32_t *registers = ARENA_ARRAY(arena, uint32_t, frame->register_count);
    memcpy(registers, frame->registers, frame->register_count * sizeof *registers);
    Frame *copy = ARENA_NEW(arena, Frame);
    *copy = *frame;
    copy->registers = registers;
    copy->caller = copy_frames(frame->caller, arena);
    return copy;
}

Word *side_exits_of(Graph *graph, UnitState *state, Version *version, Arena *arena, SideExit **list) {
    Word *exits = BY_NODE(graph, Word);
    const Frame **frames = BY_NODE(graph, const Frame *);
    FOR_EACH(snapshot, graph->exits)
        frames[snapshot->id] = copy_frames(snapshot->places.frame, arena);
    FOR_EACH_NODE(node, graph->blocks) {
        const Node *snapshot = side_exit_snapshot(node);
        if (!snapshot)
            continue;
        SideExit *exit = ARENA_NEW(arena, SideExit);
        *exit =
            (SideExit){frames[snapshot->id], state, node->assumption, version, node->origin, .next = *list};
        exits[node->id] = (uintptr_t)exit;
        *list = exit;
    }
    return exits;
}

// Threads may lose each other's counts, but one of them is sure to be the one that computes RECURRING_EXIT.
bool side_exit_blame(const Tiering *tiering, SideExit *exit) {
    RELAXED_ADD(exit->version->exits, 1);
    uint64_t count = RELAXED_LOAD(exit->count) + 1;
    RELAXED_STORE(exit->count, count);
    if (count != RECURRING_EXIT)
        return false;
    Site *sites = atomic_load(&tiering->profiles[exit->origin.function].sites);
    atomic_fetch_or(&sites[exit->origin.instruction].distrusted, (uint16_t)(1U << exit->assumption));
    RELAXED_STORE(exit->version->has_failed_often, true);
    return true;
}
