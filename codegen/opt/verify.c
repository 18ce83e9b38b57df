#include "codegen/opt/verify.h"

#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/graph/dump.h"

enum { LONGEST_BORROWING = 2000 }; // in nodes; a longer one is followed only this far

typedef struct GraphVerifier {
    Graph *graph;
    const char *pass;
    Properties properties;
    uint32_t *places; // by node: its position in its block, from 1; 0 if it is not in the graph
    const Node *node;
    bool failed;
} GraphVerifier;

static void require(GraphVerifier *v, bool holds, const char *fault) {
    if (holds || !ir_report_first_fault(&v->failed, fault, "after the pass", v->pass))
        return;
    graph_dump_node(v->graph, v->node, stderr);
    graph_dump(v->graph, stderr);
}

// Structure and types

static size_t successors_wanted(NodeKind kind) {
    return kind == NODE_BRANCH ? 2 : kind == NODE_JUMP;
}

static void verify_place(GraphVerifier *v, const Node *node) {
    const Block *block = node->block;
    require(v, (node->kind >= NODE_JUMP) == (node == block->last), "a block does not end with its only jump");
    if (node == block->last)
        require(v, block_successor_count(block) == successors_wanted(node->kind),
                "a block has the wrong successors");
    if (node->kind == NODE_PHI) {
        require(v, !node->previous || node->previous->kind == NODE_PHI,
                "a phi is not at the top of its block");
        require(v, node->input_count == block->predecessors.count, "a phi does not match its block's edges");
    }
}

static Storage storage_at_snapshot(const IrProgram *ir, Places places, size_t index) {
    for (const Frame *frame = places.frame; frame; index -= frame->register_count, frame = frame->caller)
        if (index < frame->register_count)
            return ir->functions.items[frame->function]->registers.items[frame->registers[index]].storage;
    return index < places.global_count ? ir->globals.items[places.globals[index]].storage : STORAGE_VOID;
}

static Storage storage_wanted(const Graph *graph, const Node *node, size_t index) {
    const IrProgram *ir = graph->ir;
    switch (node->kind) {
    case NODE_PHI: return node->storage;
    case NODE_OPERATE: return role_storage(operation_table[node->operation].operands[index]);
    case NODE_STORE: return ir->globals.items[node->index].storage;
    case NODE_CALL: return ir->functions.items[node->index]->registers.items[index].storage;
    case NODE_SNAPSHOT: return storage_at_snapshot(ir, node->places, index);
    case NODE_GUARD:
        return index == GUARD_VALUE ? node->storage : index == GUARD_CONDITION ? STORAGE_BOOL : STORAGE_VOID;
    case NODE_BRANCH: return STORAGE_BOOL;
    case NODE_RETURN: return ir->functions.items[graph->unit.function]->result;
    case NODE_CONSTANT:
    case NODE_PARAMETER:
    case NODE_LOAD:
    case NODE_HOTNESS:
    case NODE_JUMP:
    case NODE_EXIT: break;
    }
    return STORAGE_VOID;
}

// Definition before use

static bool comes_before(const GraphVerifier *v, const Node *value, const Node *use) {
    if (value->kind == NODE_CONSTANT)
        return true;
    if (!v->places[value->id])
        return false;
    return value->block == use->block ? v->places[value->id] < v->places[use->id]
                                      : block_dominates(value->block, use->block);
}

// Borrowed text

typedef struct Borrow {
    Node *text;
    const Node *owner; // the string or value that it is a view of, or NULL
    bool is_kept;      // none of the nodes visited so far frees or overwrites its bytes
} Borrow;

static bool keeps_borrow(const Graph *graph, const Node *node, const Borrow *borrow) {
    static const unsigned LENDERS = STATE_BITS(RECORD, BUFFERS, STREAMS);
    if (effects_read(node_effects(graph, borrow->text)) & effects_written(node_effects(graph, node)) &
        LENDERS)
        return false;
    // These hand the reference on, and leave the bytes as they are.
    if (node->kind != NODE_OPERATE || node->operation == OP_give_string)
        return true;
    for (size_t i = 0; i < node->input_count; i++)
        if (node_consumes(node, i) && input(node, i) == borrow->owner)
            return false;
    return true;
}

static bool follow_borrow(const Graph *graph, Node *node, void *context) {
    Borrow *borrow = context;
    borrow->is_kept = keeps_borrow(graph, node, borrow);
    return borrow->is_kept;
}

// A constant is never freed, whatever consumes it, and a boxed number has nothing to free.
static bool lends_text(const Node *node) {
    if (node_is(node, OP_give_number) || node_is(node, OP_give_optional))
        return false;
    return node->kind != NODE_CONSTANT && (node->storage == STORAGE_TEXT || node->storage == STORAGE_STRING ||
                                           node->storage == STORAGE_VALUE);
}

// Follows the text back through the views that it is a part of, to whatever owns the bytes.
static void verify_borrow(GraphVerifier *v, Node *text, const Node *use) {
    for (Node *view = text;
         view && view->kind == NODE_OPERATE && !role_is_owned(operation_table[view->operation].result);) {
        Node *lender = view->input_count && lends_text(input(view, 0)) ? input(view, 0) : NULL;
        Borrow borrow = {view, lender, true};
        flow_all_between(v->graph, view, use, LONGEST_BORROWING, follow_borrow, &borrow);
        require(v, borrow.is_kept, "borrowed text outlives its owner");
        view = lender;
    }
}

// Contracts

static void verify_properties(GraphVerifier *v, const Node *node) {
    if (v->properties & GLOBALS_IN_MEMORY)
        require(v, node->kind != NODE_SNAPSHOT || !node->places.global_count, "GLOBALS_IN_MEMORY is lost");
    if ((v->properties & GUARDED_ADDRESSES) && node_is(node, OP_address_at))
        require(v, input(node, 1)->kind == NODE_GUARD, "GUARDED_ADDRESSES is lost");
    if (v->properties & COMPUTED_IN_PLACE)
        require(v, !node->rematerialised, "COMPUTED_IN_PLACE is lost");
}

static void verify_node(GraphVerifier *v, const Node *node) {
    v->node = node;
    verify_place(v, node);
    verify_properties(v, node);
    for (size_t i = 0; i < node->input_count && !v->failed; i++) {
        Node *value = input(node, i);
        const Node *use = node->kind == NODE_PHI ? node->block->predecessors.items[i]->last : node;
        require(v, value->storage == storage_wanted(v->graph, node, i), "an input has the wrong type");
        require(v, comes_before(v, value, use), "a value is used where it may not be defined");
        bool stores_conversion = node->kind == NODE_STORE && node_effects(v->graph, value) == NATIVE;
        require(v,
                !value->rematerialised || node->rematerialised || node->kind == NODE_SNAPSHOT ||
                    stores_conversion,
                "a rematerialised value is used");
        if (value->storage == STORAGE_TEXT && node->kind != NODE_SNAPSHOT && !v->failed)
            verify_borrow(v, value, use);
    }
}

bool graph_verify(Graph *graph, const char *pass, Properties properties) {
    GraphVerifier v = {graph, pass, properties, BY_NODE(graph, uint32_t), graph->blocks.items[0]->first};
    require(&v, graph->flow_is_current, "FLOW is lost");
    FOR_EACH_NODE(node, graph->blocks)
        v.places[node->id] = node->previous ? v.places[node->previous->id] + 1 : 1;
    FOR_EACH_NODE(node, graph->blocks)
        if (!v.failed)
            verify_node(&v, node);
    return !v.failed;
}
