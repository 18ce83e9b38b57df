#include "codegen/parallel/footprint.h"

#include "codegen/opt/analysis/alias.h"

typedef struct FootprintBuilder {
    Graph *graph;
    Node *node;
    Footprint footprint;
} FootprintBuilder;

bool node_is_release(const Node *node) {
    return node->kind == NODE_OPERATE && node->storage == STORAGE_VOID && node->input_count == 1 &&
           node_consumes(node, 0) && !effects_written(operation_table[node->operation].effects);
}

bool node_is_lookup(const Node *node) {
    unsigned written = effects_written(operation_table[node->operation].effects);
    return node->kind == NODE_OPERATE && node->storage != STORAGE_CELL &&
           (written & STATE_BITS(ELEMENTS, SHAPE)) == STATE_BITS(SHAPE);
}

unsigned footprint_use(Footprint footprint, LocationId location) {
    unsigned use = 0;
    FOR_EACH_ITEM(access, footprint)
        use |= access->location == location ? access->use : 0;
    return use;
}

static void add(FootprintBuilder *b, LocationId location, unsigned use) {
    LIST_PUSH(b->graph, b->footprint, (LocationAccess){location, use, b->node});
}

// An operation that gives another name to an array or to one of its cells counts as writing it. So whatever
// is then done through that name is done on the same side as the operation.
static unsigned use_of_array(const Node *node, size_t index) {
    const OperationInfo *info = &operation_table[node->operation];
    unsigned written = effects_written(info->effects);
    Storage result = role_storage(info->result);
    if ((info->effects & CLEARS) || (info->operands[index] == ROLE_FILLED_ARRAY && index > 0))
        return USE_WRITES | USE_REPLACES;
    if (result == STORAGE_CELL || result == STORAGE_ARRAY || (info->effects & ALIASES))
        return USE_READS | USE_WRITES;
    if (node_is_lookup(node))
        return USE_READS | USE_LOOKS_UP;
    return written & STATE_BITS(ELEMENTS, LAYOUT) ? USE_READS | USE_WRITES : USE_READS;
}

// Whether an operation changes what workers rely on: it assigns a special variable, NR or FNR, or reads the
// main input. One that writes the world also lists SPECIALS, but only for PROCINFO, so that does not count.
static bool is_barrier(Effects effects) {
    unsigned written = effects_written(effects);
    bool on_world = written & STATE_BITS(WORLD);
    return written & (on_world ? STATE_BITS(RECORD, COUNTERS) : STATE_BITS(SPECIALS, COUNTERS));
}

// A tuple's parts and a format's arguments pile up, until an operation on an array or a buffer uses them up.
static void add_pile(FootprintBuilder *b, const OperationInfo *info, LocationId pile) {
    if (operation_has_operand(info, ROLE_ARRAY) || operation_has_operand(info, ROLE_BUFFER))
        add(b, pile, USE_READS | USE_EMPTIES);
    else
        add(b, pile, USE_WRITES);
}

// Adds the use that an operation makes of one part of the state, which it reads and perhaps `writes`.
static void add_state(FootprintBuilder *b, const OperationInfo *info, StateNumber state, bool writes) {
    unsigned replaces = writes ? USE_WRITES | USE_REPLACES : USE_READS;
    switch (state) {
    case STATE_RECORD: add(b, LOCATION_RECORD, writes ? USE_READS | USE_WRITES : USE_READS); break;
    case STATE_MATCH: add(b, LOCATION_MATCH, replaces); break;
    case STATE_UNWINDING: add(b, LOCATION_UNWINDING, replaces); break;
    case STATE_TUPLE: add_pile(b, info, LOCATION_TUPLE); break;
    case STATE_ARGUMENTS: add_pile(b, info, LOCATION_ARGUMENTS); break;
    case STATE_BUFFERS: // a buffer that is an operand is tracked as that value
        if (!operation_has_operand(info, ROLE_BUFFER) && !(info->effects & READS(STREAMS)))
            add(b, LOCATION_SCRATCH, replaces);
        break;
    case STATE_CONTROL: // and so do the keys of a for-in
        if (writes && !operation_has_operand(info, ROLE_KEYS))
            add(b, LOCATION_WORLD, USE_WRITES);
        break;
    case STATE_STREAMS:
    case STATE_WORLD:
    case STATE_RANDOM:
    case STATE_ERROR:
        if (!(info->effects & OWN_STREAM))
            add(b, LOCATION_WORLD, USE_WRITES);
        break;
    case STATE_ELEMENTS: // these five go with an operand
    case STATE_SHAPE:
    case STATE_LAYOUT:
    case STATE_SUBARRAYS:
    case STATE_KINDS:
    case STATE_COUNTERS: // each thread has its own copy of the rest
    case STATE_SPECIALS:
    case STATE_REGEXES:
    case STATE_LOG:
    case STATE_COUNT: break;
    }
}

static void add_effects(FootprintBuilder *b) {
    const OperationInfo *info = &operation_table[b->node->operation];
    if (node_may_fail(b->graph, b->node))
        add(b, LOCATION_FAILURE, USE_WRITES);
    if (info->result == ROLE_STREAM && !effects_read(info->effects))
        add(b, LOCATION_OUTPUT, USE_WRITES); // the one stream that needs no opening

    unsigned read = effects_read(info->effects);
    if (is_barrier(info->effects)) {
        add(b, LOCATION_BARRIER, USE_WRITES);
        if ((info->effects & REENTERS) && (info->effects & READS(RECORD)))
            add(b, LOCATION_RECORD, USE_READS);
        return;
    }
    if (info->operands[0] == ROLE_SPECIAL) {
        Special special = (Special)input(b->node, 0)->constant.integer;
        read = 1U << (special_table[special].is_array ? STATE_WORLD : special_state(special));
    }
    for (StateNumber state = 0; state < STATE_COUNT; state++)
        if (read >> state & 1)
            add_state(b, info, state, effects_written(info->effects) >> state & 1);
}

static void add_input(FootprintBuilder *b, size_t index) {
    Node *value = input(b->node, index);
    const Node *source = node_unaliased(value);
    if (source->kind != NODE_LOAD)
        return;
    LocationId global = FIRST_GLOBAL_LOCATION + source->index;
    if (source->storage == STORAGE_ARRAY)
        add(b, global,
            source == value && b->node->kind == NODE_OPERATE ? use_of_array(b->node, index)
                                                             : USE_READS | USE_WRITES);
    else if (node_is_operand(b->graph, value))
        add(b, global, USE_READS);
}

// The graph leaves out `forget`, which comes just before the assignment. Such a store releases nothing, and
// so relies on the old value being a number.
static bool forgets_old_value(const Graph *graph, const Node *store) {
    const Instruction *code = graph->ir->functions.items[store->origin.function]->code.items;
    const Instruction *before = &code[store->origin.instruction - (store->origin.instruction > 0)];
    return before->kind == IR_OPERATE && before->operation == OP_forget;
}

Footprint footprint_of(Graph *graph, Node *node, const uint8_t *callee) {
    FootprintBuilder b = {graph, node};
    if (node_is_operand(graph, node) || node_is_release(node))
        return b.footprint;
    for (size_t i = 0; i < node->input_count; i++)
        add_input(&b, i);
    if (node->kind == NODE_OPERATE)
        add_effects(&b);
    else if (node->kind == NODE_LOAD)
        add(&b, FIRST_GLOBAL_LOCATION + node->index, USE_READS);
    else if (node->kind == NODE_STORE)
        add(&b, FIRST_GLOBAL_LOCATION + node->index,
            USE_WRITES | USE_REPLACES | (forgets_old_value(graph, node) ? USE_FORGETS : 0));
    for (LocationId location = 0; callee && location < location_count(graph->ir); location++)
        if (callee[location])
            add(&b, location, callee[location]);
    return b.footprint;
}
