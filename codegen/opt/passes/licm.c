// Loop-invariant code motion: what is the same on every iteration of a loop is computed once, before it.
// Inner loops go first.
//
// A guard can move too, since leaving early is always right. It then uses the snapshot before the loop.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

enum { LARGEST_LOOP = 800 }; // from a larger one the values would only be spilled

typedef struct Hoister {
    Graph *graph;
    const Loop *loop;
    Nodes writers;
    bool may_meet_array; // the loop checks that a dynamic value is no array; its uses must wait for that
} Hoister;

static bool is_disturbed(const Hoister *h, Node *node) {
    FOR_EACH(writer, h->writers)
        if (node_disturbs(h->graph, writer, node))
            return true;
    return false;
}

static bool can_hoist_operation(const Hoister *h, Node *node) {
    if (node->rematerialised || !node_is_repeatable(h->graph, node) || node_may_fail(h->graph, node) ||
        node->storage == STORAGE_BUFFER || node->storage == STORAGE_STREAM)
        return false;
    bool is_native = node_effects(h->graph, node) & NATIVE;
    for (size_t i = 0; i < node->input_count; i++)
        if (!loop_invariant(h->loop, input(node, i)) ||
            (h->may_meet_array && !is_native && input(node, i)->storage == STORAGE_VALUE))
            return false;
    return !is_disturbed(h, node);
}

static bool is_on_kind(const Node *guard) {
    return guard->assumption == ASSUME_NUMBERS || guard->assumption == ASSUME_OPTIONALS;
}

// A guard that only some iterations reach may be false on the others, unless it is about a whole array.
static bool can_hoist_guard(const Hoister *h, const Node *guard) {
    return loop_invariant(h->loop, input(guard, GUARD_CONDITION)) &&
           loop_invariant(h->loop, input(guard, GUARD_VALUE)) &&
           (is_on_kind(guard) ||
            (loop_always_runs(h->loop, guard->block) && is_trusted(guard, ASSUME_INVARIANT))) &&
           snapshot_before(h->graph, h->loop->preheader->last);
}

static void hoist_from(Graph *graph, const Loop *loop) {
    Hoister h = {graph, loop};
    FOR_EACH_NODE(node, loop->blocks) {
        if (effects_written(node_effects(graph, node)))
            LIST_PUSH(graph, h.writers, node);
        h.may_meet_array |= node_is(node, OP_require_scalar);
    }
    Node *end = loop->preheader->last;
    FOR_EACH(block, loop->blocks) {
        if (block->loop != loop ||
            (block->frequency < loop->preheader->frequency && !loop_always_runs(loop, block)))
            continue;
        FOR_EACH_NODE_OF(node, block) {
            if (node->kind == NODE_OPERATE && can_hoist_operation(&h, node)) {
                node_move_before(end, node);
            } else if (node->kind == NODE_GUARD && can_hoist_guard(&h, node)) {
                node_move_before(end, node);
                node->inputs[GUARD_SNAPSHOT] = snapshot_before(graph, node);
                node->assumption = is_on_kind(node) ? node->assumption : ASSUME_INVARIANT;
            }
        }
    }
}

void pass_licm(Graph *graph) {
    FOR_EACH(loop, graph->loops)
        if (loop_size(loop) <= LARGEST_LOOP)
            hoist_from(graph, loop);
}
