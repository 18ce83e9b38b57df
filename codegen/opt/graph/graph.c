#include "codegen/opt/graph/graph.h"

#include "codegen/opt/graph/interval.h"

#include <assert.h>

enum { CONSTANT_BUCKETS = 1024, LEAST_CAPACITY = 2 };

Graph *graph_new(void) {
    Graph *graph = memory_allocate_zeroed(1, sizeof *graph);
    graph->constants = ARENA_ARRAY(&graph->arena, Nodes, CONSTANT_BUCKETS);
    return graph;
}

void graph_free(Graph *graph) {
    arena_free(&graph->arena);
    free(graph);
}

void *graph_grow(Graph *graph, void *items, uint32_t count, uint32_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = count ? count * 2 : LEAST_CAPACITY;
    void *grown = arena_allocate(&graph->arena, *capacity * size);
    return count ? memcpy(grown, items, count * size) : grown;
}

// Constants

static uint64_t constant_key(Storage storage, Slot value) {
    if (storage == STORAGE_BOOL)
        return value.truth;
    if (storage != STORAGE_TEXT)
        return value.value.bits;
    uint64_t hash = 0;
    for (size_t i = 0; i < value.text.length; i++)
        hash = hash * 31 + (unsigned char)value.text.bytes[i];
    return hash;
}

static bool is_same_constant(const Node *node, Storage storage, Slot value) {
    if (node->storage != storage)
        return false;
    if (storage != STORAGE_TEXT)
        return constant_key(storage, node->constant) == constant_key(storage, value);
    return node->constant.text.length == value.text.length &&
           (!value.text.length ||
            memcmp(node->constant.text.bytes, value.text.bytes, value.text.length) == 0);
}

Node *graph_constant(Graph *graph, Storage storage, Slot value) {
    uint64_t hash = constant_key(storage, value) * 0x9E3779B97F4A7C15U >> 54;
    Nodes *bucket = &graph->constants[hash % CONSTANT_BUCKETS];
    FOR_EACH(constant, *bucket)
        if (is_same_constant(constant, storage, value))
            return constant;

    Node *node = node_new(graph, NODE_CONSTANT, storage, 0, NULL);
    node->constant = value;
    if (storage == STORAGE_INTEGER)
        node->range = (Interval){value.integer, value.integer};
    LIST_PUSH(graph, *bucket, node);
    return node;
}

Node *graph_integer(Graph *graph, int64_t integer) {
    return graph_constant(graph, STORAGE_INTEGER, (Slot){.integer = integer});
}

Node *graph_number(Graph *graph, double number) {
    return graph_constant(graph, STORAGE_NUMBER, (Slot){.number = number});
}

Node *graph_bool(Graph *graph, bool truth) {
    return graph_constant(graph, STORAGE_BOOL, (Slot){.truth = truth});
}

// Nodes

Node *node_new(Graph *graph, NodeKind kind, Storage storage, size_t input_count, Node *const *inputs) {
    Node *node = ARENA_NEW(&graph->arena, Node);
    *node = (Node){kind, storage, .id = graph->node_count++, .range = EVERY_INTEGER};
    node->input_count = node->input_capacity = (uint32_t)input_count;
    node->inputs = ARENA_ARRAY(&graph->arena, Node *, input_count);
    for (size_t i = 0; inputs && i < input_count; i++)
        node->inputs[i] = inputs[i];
    return node;
}

void node_add_input(Graph *graph, Node *node, Node *value) {
    node->inputs = (Node **)graph_grow(graph, (void *)node->inputs, node->input_count, &node->input_capacity,
                                       sizeof(Node *));
    node->inputs[node->input_count++] = value;
}

Node *node_new_before(Graph *graph, Node *place, NodeKind kind, Storage storage, size_t input_count,
                      Node *const *inputs) {
    Node *node = node_new(graph, kind, storage, input_count, inputs);
    node->origin = place->origin;
    node_insert_before(place, node);
    return node;
}

Node *phi_new(Graph *graph, Block *block, Storage storage, const Node *model) {
    Node *phi = node_new_before(graph, block->first, NODE_PHI, storage, block->predecessors.count, NULL);
    phi->origin = model->origin;
    phi->name = model->name;
    return phi;
}

Node *operate_before(Graph *graph, Node *place, Operation operation, Node *const *operands) {
    const OperationInfo *info = &operation_table[operation];
    Node *node = node_new_before(graph, place, NODE_OPERATE, role_storage(info->result), info->operand_count,
                                 operands);
    node->operation = operation;
    interval_refine(node);
    return node;
}

void node_append(Block *block, Node *node) {
    node->block = block;
    node->previous = block->last;
    node->next = NULL;
    *(block->last ? &block->last->next : &block->first) = node;
    block->last = node;
}

void node_insert_before(Node *place, Node *node) {
    node->block = place->block;
    node->previous = place->previous;
    node->next = place;
    *(place->previous ? &place->previous->next : &place->block->first) = node;
    place->previous = node;
}

void node_remove(Node *node) {
    *(node->previous ? &node->previous->next : &node->block->first) = node->next;
    *(node->next ? &node->next->previous : &node->block->last) = node->previous;
    node->block = NULL;
}

void node_move_before(Node *place, Node *node) {
    node_remove(node);
    node_insert_before(place, node);
}

void node_replace(Node *node, Node *replacement) {
    assert(node != replacement && node->storage == replacement->storage);
    node_remove(node);
    node->replacement = replacement;
    if (replacement->kind == NODE_CONSTANT)
        return;
    replacement->seen |= node->seen;
    if (!replacement->name)
        replacement->name = node->name;
}

Node *operate_instead(Graph *graph, Node *node, Operation operation, Node *const *operands) {
    Node *place = node;
    while (place->kind == NODE_PHI)
        place = place->next;
    Node *replacement = operate_before(graph, place, operation, operands);
    node_replace(node, replacement);
    return replacement;
}

// Blocks

size_t block_predecessor_index(const Block *block, const Block *predecessor) {
    size_t index = 0;
    while (block->predecessors.items[index] != predecessor)
        index++;
    return index;
}

Block *block_new(Graph *graph, const char *name, double frequency) {
    graph->flow_is_current = false;
    Block *block = ARENA_NEW(&graph->arena, Block);
    *block = (Block){name, graph->block_count++, .frequency = frequency};
    LIST_PUSH(graph, graph->blocks, block);
    return block;
}

void block_link(Graph *graph, Block *from, size_t edge, Block *to) {
    graph->flow_is_current = false;
    from->successors[edge] = to;
    LIST_PUSH(graph, to->predecessors, from);
}

static void drop_item(void **items, uint32_t *count, size_t index) {
    memmove((void *)&items[index], (void *)&items[index + 1], (--*count - index) * sizeof *items);
}

void block_unlink(Graph *graph, Block *from, size_t edge) {
    graph->flow_is_current = false;
    Block *to = from->successors[edge];
    size_t index = block_predecessor_index(to, from);
    drop_item((void **)to->predecessors.items, &to->predecessors.count, index);
    for (Node *phi = to->first; phi && phi->kind == NODE_PHI; phi = phi->next)
        drop_item((void **)phi->inputs, &phi->input_count, index);
    from->successors[edge] = NULL;
}

static void append_jump(Graph *graph, Block *block, const Node *like) {
    Node *jump = node_new(graph, NODE_JUMP, STORAGE_VOID, 0, NULL);
    if (like)
        jump->origin = like->origin;
    node_append(block, jump);
}

void block_end_with_jump(Graph *graph, Block *from, Block *to) {
    append_jump(graph, from, from->last);
    block_link(graph, from, 0, to);
}

void block_end_with_branch(Graph *graph, Block *from, const Node *like, Node *condition, Block *if_true,
                           Block *if_false) {
    Node *branch = node_new(graph, NODE_BRANCH, STORAGE_VOID, 1, &condition);
    branch->origin = like->origin;
    node_append(from, branch);
    block_link(graph, from, 0, if_true);
    if (if_false)
        block_link(graph, from, 1, if_false);
}

Block *block_split_edge(Graph *graph, Block *from, size_t edge) {
    Block *to = from->successors[edge];
    Block *middle =
        block_new(graph, to->name, to->frequency < from->frequency ? to->frequency : from->frequency);
    to->predecessors.items[block_predecessor_index(to, from)] = middle;
    middle->successors[0] = to;
    append_jump(graph, middle, from->last);
    block_link(graph, from, edge, middle);
    return middle;
}

static void take_successors(Block *to, Block *from) {
    for (size_t edge = 0; edge < COUNT_OF(from->successors); edge++) {
        Block *successor = to->successors[edge] = from->successors[edge];
        if (successor)
            successor->predecessors.items[block_predecessor_index(successor, from)] = to;
        from->successors[edge] = NULL;
    }
}

static void take_nodes(Block *to, Node *first) {
    for (Node *node = first, *next; node; node = next) {
        next = node->next;
        node_remove(node);
        node_append(to, node);
    }
}

Block *block_split_after(Graph *graph, Node *node) {
    Block *rest = block_new(graph, "returned", node->block->frequency);
    take_nodes(rest, node->next);
    take_successors(rest, node->block);
    return rest;
}

void block_absorb(Graph *graph, Block *to, Block *from) {
    graph->flow_is_current = false;
    to->hides_branch |= from->hides_branch;
    take_nodes(to, from->first);
    take_successors(to, from);
    from->predecessors.count = 0;
}
