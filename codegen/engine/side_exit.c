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

SideExit **side_exits_of(Graph *graph, UnitState *state, Version *version, Arena *arena, SideExit **list) {
    SideExit **exits = BY_NODE(graph, SideExit *);
    const Frame **frames = BY_NODE(graph, const Frame *);
    FOR_EACH(snapshot, graph->exits)
        frames[snapshot->id] = copy_frames(snapshot->places.frame, arena);
    FOR_EACH_NODE(node, graph->blocks) {
        if (node->kind != NODE_GUARD && node->kind != NODE_EXIT)
            continue;
        const Node *snapshot = input(node, node->kind == NODE_GUARD ? GUARD_SNAPSHOT : 0);
        SideExit *exit = exits[node->id] = ARENA_NEW(arena, SideExit);
        *exit =
            (SideExit){frames[snapshot->id], state, version, node->origin, node->assumption, .next = *list};
        *list = exit;
    }
    return exits;
}
