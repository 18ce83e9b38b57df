// Globals: awk programs use globals as other languages use locals, so they too become SSA values.
//
// A load is replaced by the value last loaded or stored, unless a call may have assigned the global since. In
// a loop the value goes round in a phi. An innermost loop does not even store: its snapshots list the
// value, and the store moves to the ways out.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"

enum {
    LARGEST_LOOP = 600,      // in a larger one the values would only be spilled
    LARGEST_TABLE = 4 << 20, // of blocks by globals
};

typedef enum Use {
    USE_LOADED = 1 << 0,
    USE_STORED = 1 << 1,
    USE_CALL_READS = 1 << 2,
    USE_CALL_WRITES = 1 << 3,
} Use;

typedef struct Promoter {
    Graph *graph;
    LIST(Node *) examples; // a load or store of each global that the graph uses; an index here is a `slot`
    uint32_t *slots;       // by global: one more than its slot
    Node ***at_end;        // by block and slot: the value that the global then has, if known
    uint8_t **uses;        // by header and slot: a set of Use
    Node ***phis;          // by header and slot
} Promoter;

static bool touches_global(const Node *node) {
    return node->kind == NODE_LOAD || node->kind == NODE_STORE;
}

static uint32_t global_in(const Promoter *p, uint32_t slot) {
    return p->examples.items[slot]->index;
}

static uint8_t *find_uses(Promoter *p, const Loop *loop) {
    uint8_t *uses = ARENA_ARRAY(&p->graph->arena, uint8_t, p->examples.count);
    FOR_EACH_NODE(node, loop->blocks) {
        if (touches_global(node)) {
            uint32_t slot = p->slots[node->index] - 1;
            if (node->kind == NODE_LOAD && !(uses[slot] & USE_LOADED))
                p->examples.items[slot] = node;
            uses[slot] |= node->kind == NODE_LOAD ? USE_LOADED : USE_STORED;
        }
        for (uint32_t slot = 0; node_may_run_program(p->graph, node) && slot < p->examples.count; slot++)
            uses[slot] |= (node_reads_global(p->graph, node, global_in(p, slot)) ? USE_CALL_READS : 0) |
                          (node_writes_global(p->graph, node, global_in(p, slot)) ? USE_CALL_WRITES : 0);
    }
    return uses;
}

// Whether the loop keeps the global out of memory.
static bool is_sunk(const Promoter *p, const Loop *loop, uint32_t slot) {
    const uint8_t *uses = loop && loop->innermost ? p->uses[loop->header->id] : NULL;
    return uses && (uses[slot] & ~USE_LOADED) == USE_STORED;
}

// Adds a load of the global, or a phi of its values, before `place`. It has the global's name and range, and
// the origin of one of the program's uses of it.
static Node *add_value(const Promoter *p, Node *place, NodeKind kind, uint32_t slot) {
    const Register *variable = &p->graph->ir->globals.items[global_in(p, slot)];
    size_t input_count = kind == NODE_PHI ? place->block->predecessors.count : 0;
    Node *node = node_new_before(p->graph, place, kind, variable->storage, input_count, NULL);
    node->origin = p->examples.items[slot]->origin;
    node->name = variable->name;
    if (variable->has_range && node->storage == STORAGE_INTEGER)
        node->range = (Interval){variable->low, variable->high};
    return node;
}

static Node *value_at_end(Promoter *p, Block *block, uint32_t slot) {
    Node **value = &p->at_end[block->id][slot];
    if (!*value) {
        *value = add_value(p, block->last, NODE_LOAD, slot);
        (*value)->index = global_in(p, slot);
    }
    return *value;
}

static void enter_loop(Promoter *p, const Loop *loop, Node **values) {
    if (loop_size(loop) > LARGEST_LOOP)
        return;
    uint8_t *uses = p->uses[loop->header->id] = find_uses(p, loop);
    Node **phis = p->phis[loop->header->id] = ARENA_ARRAY(&p->graph->arena, Node *, p->examples.count);
    for (uint32_t slot = 0; slot < p->examples.count; slot++) {
        if (uses[slot] & USE_CALL_WRITES)
            continue;
        if (!(uses[slot] & USE_STORED)) {
            values[slot] = uses[slot] & USE_LOADED ? value_at_end(p, loop->preheader, slot)
                                                   : p->at_end[loop->preheader->id][slot];
        } else if ((uses[slot] & USE_LOADED) || is_sunk(p, loop, slot)) {
            values[slot] = phis[slot] = add_value(p, loop->header->first, NODE_PHI, slot);
            phis[slot]->inputs[0] = value_at_end(p, loop->preheader, slot);
        }
    }
}

// A value is known after a join if it is known on every way in.
static Node *joined(Promoter *p, Block *block, uint32_t slot) {
    Node *first = p->at_end[block->predecessors.items[0]->id][slot];
    bool differ = false;
    FOR_EACH(from, block->predecessors) {
        if (!p->at_end[from->id][slot])
            return NULL;
        differ |= p->at_end[from->id][slot] != first;
    }
    if (!differ)
        return first;
    Node *phi = add_value(p, block->first, NODE_PHI, slot);
    for (uint32_t i = 0; i < phi->input_count; i++)
        phi->inputs[i] = p->at_end[block->predecessors.items[i]->id][slot];
    return phi;
}

static void list_sunk_globals(Promoter *p, Node *snapshot, Node **values) {
    Places *places = &snapshot->places;
    const Loop *loop = snapshot->block->loop;
    if (!places->frame || !loop || !loop->innermost)
        return;
    LIST(uint32_t) globals = {0};
    for (uint32_t slot = 0; slot < p->examples.count; slot++) {
        if (is_sunk(p, loop, slot)) {
            LIST_PUSH(p->graph, globals, global_in(p, slot));
            node_add_input(p->graph, snapshot, values[slot]);
        }
    }
    places->globals = globals.items;
    places->global_count = globals.count;
}

static void promote_in(Promoter *p, Block *block) {
    Node **values = p->at_end[block->id] = ARENA_ARRAY(&p->graph->arena, Node *, p->examples.count);
    if (block_heads_loop(block))
        enter_loop(p, block->loop, values);
    else if (block->predecessors.count && !block_starts_cycle(block))
        for (uint32_t slot = 0; slot < p->examples.count; slot++)
            values[slot] = joined(p, block, slot);

    FOR_EACH_NODE_OF(node, block) {
        uint32_t slot = touches_global(node) ? p->slots[node->index] - 1 : 0;
        if (node->kind == NODE_LOAD && values[slot]) {
            node_replace(node, node_current(values[slot]));
        } else if (touches_global(node)) {
            values[slot] = node->kind == NODE_LOAD ? node : input(node, 0);
            if (is_sunk(p, block->loop, slot))
                node_remove(node);
        } else if (node->kind == NODE_SNAPSHOT) {
            list_sunk_globals(p, node, values);
        } else if (node_may_run_program(p->graph, node)) {
            for (slot = 0; slot < p->examples.count; slot++)
                if (node_writes_global(p->graph, node, global_in(p, slot)))
                    values[slot] = NULL;
        }
    }
}

// An exit through a snapshot inside the loop stores the globals itself.
static void store_on_exit_edge(Promoter *p, const Loop *loop, Block *from, size_t edge) {
    if (!loop_is_left_by(loop, from, edge))
        return;
    Block *middle = NULL;
    for (uint32_t slot = 0; slot < p->examples.count; slot++) {
        if (!is_sunk(p, loop, slot))
            continue;
        if (!middle)
            middle = block_split_edge(p->graph, from, edge);
        Node *store =
            node_new_before(p->graph, middle->last, NODE_STORE, STORAGE_VOID, 1, &p->at_end[from->id][slot]);
        store->index = global_in(p, slot);
    }
}

static void close_phis(Promoter *p, const Loop *loop) {
    Node **phis = p->phis[loop->header->id];
    for (uint32_t slot = 0; phis && slot < p->examples.count; slot++)
        if (phis[slot])
            phis[slot]->inputs[1] = value_at_end(p, loop->latch, slot);
}

void pass_globals(Graph *graph) {
    Promoter p = {graph, .slots = ARENA_ARRAY(&graph->arena, uint32_t, graph->ir->globals.count),
                  BY_BLOCK(graph, Node **), BY_BLOCK(graph, uint8_t *), BY_BLOCK(graph, Node **)};
    FOR_EACH_NODE(node, graph->blocks) {
        if (touches_global(node) && !p.slots[node->index]) {
            LIST_PUSH(graph, p.examples, node);
            p.slots[node->index] = p.examples.count;
        }
    }
    if (!p.examples.count || (size_t)p.examples.count * graph->blocks.count > LARGEST_TABLE)
        return;
    FOR_EACH(block, graph->blocks)
        promote_in(&p, block);
    FOR_EACH(loop, graph->loops)
        close_phis(&p, loop);
    FOR_EACH(loop, graph->loops)
        FOR_EACH(block, loop->blocks)
            for (size_t edge = 0; loop->innermost && edge < COUNT_OF(block->successors); edge++)
                store_on_exit_edge(&p, loop, block, edge);
}
