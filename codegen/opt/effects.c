#include "codegen/opt/effects.h"

#include "codegen/opt/optimiser.h"

enum { SET_WORD_BITS = 64 };

// Functions

static void set_add(uint64_t *set, Ref ref) {
    if (ref.space == SPACE_GLOBAL)
        set[ref.index / SET_WORD_BITS] |= (uint64_t)1 << ref.index % SET_WORD_BITS;
}

static bool set_has(const uint64_t *set, uint32_t global) {
    return set[global / SET_WORD_BITS] >> global % SET_WORD_BITS & 1;
}

static void summarise_own_code(const IrProgram *ir, const IrFunction *function, Summary *summary) {
    for (size_t at = 0; at < function->code.count; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_OPERATE)
            summary->effects |= operation_table[instruction->operation].effects & ~(Effects)NATIVE;
        set_add(summary->writes, instruction->result);
        Refs operands = ir_operands(ir, function, instruction);
        for (size_t i = 0; i < operands.count; i++)
            set_add(summary->reads, operands.items[i]);
    }
}

// Returns whether the caller's summary grew.
static bool include(Summary *caller, const Summary *callee, size_t words) {
    uint64_t added = callee->effects & ~caller->effects;
    caller->effects |= callee->effects;
    for (size_t i = 0; i < words; i++) {
        added |= (callee->reads[i] & ~caller->reads[i]) | (callee->writes[i] & ~caller->writes[i]);
        caller->reads[i] |= callee->reads[i];
        caller->writes[i] |= callee->writes[i];
    }
    return added;
}

Summary *summarise_functions(const IrProgram *ir, Arena *arena) {
    size_t words = ir->globals.count / SET_WORD_BITS + 1;
    Summary *summaries = ARENA_ARRAY(arena, Summary, ir->functions.count);
    for (size_t i = 0; i < ir->functions.count; i++) {
        summaries[i] = (Summary){0, ARENA_ARRAY(arena, uint64_t, words), ARENA_ARRAY(arena, uint64_t, words)};
        summarise_own_code(ir, ir->functions.items[i], &summaries[i]);
    }
    // A callee is mostly numbered after its callers, so few rounds are needed in this order.
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = ir->functions.count; i-- > 0;) {
            const IrFunction *function = ir->functions.items[i];
            for (size_t at = 0; at < function->code.count; at++)
                if (function->code.items[at].kind == IR_CALL)
                    grew |= include(&summaries[i], &summaries[function->code.items[at].function], words);
        }
    }
    return summaries;
}

// Nodes

// A nest does no more than the function that it is a part of.
static const Summary *summary_of(const Graph *graph, const Node *node) {
    if (node->kind == NODE_CALL)
        return &graph->optimiser->summaries[node->index];
    return node->kind == NODE_NEST ? &graph->optimiser->summaries[node->nest->unit.function] : NULL;
}

Effects node_effects(const Graph *graph, const Node *node) {
    if (node->kind == NODE_OPERATE)
        return operation_table[node->operation].effects;
    const Summary *summary = summary_of(graph, node);
    return summary ? summary->effects : PURE;
}

bool global_is_fixed(const IrProgram *ir, uint32_t global) {
    const Register *variable = &ir->globals.items[global];
    return variable->storage == STORAGE_ARRAY || variable->is_literal;
}

bool node_reads_global(const Graph *graph, const Node *node, uint32_t global) {
    const Summary *summary = summary_of(graph, node);
    return (node_effects(graph, node) & REENTERS) || (summary && set_has(summary->reads, global));
}

bool node_writes_global(const Graph *graph, const Node *node, uint32_t global) {
    const Summary *summary = summary_of(graph, node);
    return ((node_effects(graph, node) & REENTERS) && !global_is_fixed(graph->ir, global)) ||
           (summary && set_has(summary->writes, global));
}

bool node_consumes(const Node *node, size_t index) {
    if (node->kind == NODE_OPERATE)
        return role_is_owned(operation_table[node->operation].operands[index]);
    return node->kind != NODE_CHECKPOINT && node->kind != NODE_CHECK &&
           storage_is_counted(input(node, index)->storage);
}

bool node_may_fail(const Graph *graph, const Node *node) {
    return node_effects(graph, node) & (graph->ir->has_subarrays ? FAILS | LOCATED : FAILS);
}

static bool counts_references(const OperationInfo *info) {
    bool owned = role_is_owned(info->result);
    for (size_t i = 0; i < info->operand_count; i++)
        owned |= role_is_owned(info->operands[i]);
    return owned && !(info->effects & NATIVE);
}

bool node_is_repeatable(const Graph *graph, const Node *node) {
    switch (node->kind) {
    case NODE_OPERATE: {
        Effects effects = node_effects(graph, node);
        return node->deferred || (!effects_written(effects) && !(effects & ALLOCATES) &&
                                  !counts_references(&operation_table[node->operation]));
    }
    case NODE_STORE:
    case NODE_CALL:
    case NODE_NEST:
    case NODE_RETURN:
    case NODE_EXIT: return false;
    case NODE_CONSTANT:
    case NODE_PARAMETER:
    case NODE_PHI:
    case NODE_LOAD:
    case NODE_CHECKPOINT:
    case NODE_CHECK:
    case NODE_METER:
    case NODE_NEST_VALUE:
    case NODE_JUMP:
    case NODE_BRANCH: break;
    }
    return true;
}

// Aliases

static bool leads_into_array(const Node *node) {
    return node->storage == STORAGE_ARRAY || node->storage == STORAGE_WINDOW || node->storage == STORAGE_CELL;
}

// The only input of an operation that is an array or a part of one; NULL if it has none, or several.
static Node *array_input(const Node *node) {
    Node *found = NULL;
    for (size_t i = 0; node->kind == NODE_OPERATE && i < node->input_count; i++) {
        if (!leads_into_array(input(node, i)))
            continue;
        if (found)
            return NULL;
        found = input(node, i);
    }
    return found;
}

// The node that names the array in question, if it is a global or a new one. Otherwise NULL.
static const Node *known_array(Node *node) {
    while (node) {
        node = node_unchecked(node);
        if (node->storage == STORAGE_ARRAY && !node_is(node, OP_retain_array))
            return node->kind == NODE_LOAD || node_is(node, OP_new_array) ? node : NULL;
        node = array_input(node);
    }
    return NULL;
}

static bool may_be_same(const Node *a, const Node *b) {
    return !a || !b || a == b || (a->kind == NODE_LOAD && b->kind == NODE_LOAD && a->index == b->index);
}

static const Node *array_used_by(Node *node) {
    return known_array(node->kind == NODE_OPERATE && array_input(node) ? array_input(node) : NULL);
}

bool arrays_may_alias(Node *a, Node *b) {
    return may_be_same(known_array(a), known_array(b));
}

// An array that is not known may be a special one, such as PROCINFO.
static bool reaches(unsigned states, unsigned wanted, Node *node, Node *part) {
    const Node *array = known_array(part);
    return ((states & wanted) && may_be_same(array_used_by(node), array)) ||
           (!array && (states & STATE_BITS(WORLD)));
}

bool node_may_change_array(const Graph *graph, Node *node, Node *part) {
    unsigned written = effects_written(node_effects(graph, node));
    return reaches(written, STATE_BITS(ELEMENTS, SHAPE, LAYOUT), node, part) ||
           (!known_array(part) && (written & STATE_BITS(SPECIALS)));
}

bool node_may_read_elements(const Graph *graph, Node *node, Node *part) {
    return reaches(effects_read(node_effects(graph, node)), STATE_BITS(ELEMENTS, SHAPE), node, part);
}

bool node_disturbs(const Graph *graph, Node *writer, Node *reader) {
    static const unsigned ARRAY_STATES = STATE_BITS(ELEMENTS, SHAPE, LAYOUT, SUBARRAYS);
    unsigned written = effects_written(node_effects(graph, writer));
    unsigned read = effects_read(node_effects(graph, reader));
    if (!written || !read)
        return false;
    if (written & read & ~ARRAY_STATES)
        return true;
    if (!(read & ARRAY_STATES))
        return false;
    const Node *array = array_used_by(reader);
    bool may_be_special = !array;
    return (may_be_special && (written & STATE_BITS(SPECIALS, ERROR))) ||
           ((written & read) && may_be_same(array_used_by(writer), array));
}
