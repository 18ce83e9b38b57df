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

// Whether the instruction may give its operand another name: a register, a parameter or a dynamic value.
static bool renames(const Instruction *instruction) {
    return instruction->kind != IR_OPERATE || instruction->operation == OP_retain_array ||
           instruction->operation == OP_box_array;
}

const uint64_t *find_renamed_globals(const IrProgram *ir, Arena *arena) {
    size_t words = ir->globals.count / SET_WORD_BITS + 1;
    uint64_t *renamed = ARENA_ARRAY(arena, uint64_t, words);
    FOR_EACH_ITEM(function, ir->functions) {
        FOR_EACH_ITEM(instruction, (*function)->code) {
            Refs operands = ir_operands(ir, *function, instruction);
            for (size_t i = 0; i < operands.count && renames(instruction); i++)
                set_add(renamed, operands.items[i]);
            if (instruction->kind == IR_OPERATE &&
                (instruction->operation == OP_get_symbol || instruction->operation == OP_refresh_symbols))
                memset(renamed, UINT8_MAX, words * sizeof *renamed);
        }
    }
    return renamed;
}

// Nodes

static const Summary *summary_of(const Graph *graph, const Node *node) {
    return node->kind == NODE_CALL ? &graph->optimiser->summaries[node->index] : NULL;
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
    case NODE_RETURN:
    case NODE_EXIT: return false;
    case NODE_CONSTANT:
    case NODE_PARAMETER:
    case NODE_PHI:
    case NODE_LOAD:
    case NODE_CHECKPOINT:
    case NODE_CHECK:
    case NODE_METER:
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

// Whether the node is a global array that the program reaches by its name alone.
static bool is_private(const Graph *graph, const Node *array) {
    return array && array->kind == NODE_LOAD && !set_has(graph->optimiser->renamed_globals, array->index);
}

// The array that the node is, or reaches into; NULL if that cannot be told. Only `globals` makes a phi of a
// private array, and then every input is that array.
static const Node *array_behind(const Graph *graph, Node *node) {
    while (node) {
        node = node_unchecked(node);
        if (node->storage == STORAGE_ARRAY && node->kind == NODE_PHI) {
            const Node *first = array_behind(graph, input(node, 0));
            return is_private(graph, first) ? first : node;
        }
        if (node->storage == STORAGE_ARRAY && !node_is(node, OP_retain_array))
            return node;
        node = array_input(node);
    }
    return NULL;
}

// Whether the array is a global or a new one. Any other may be a special one, such as PROCINFO.
static bool is_known(const Node *array) {
    return array && (array->kind == NODE_LOAD || node_is(array, OP_new_array));
}

static bool may_be_same(const Graph *graph, const Node *a, const Node *b) {
    if (is_known(a) && is_known(b))
        return a == b || (a->kind == NODE_LOAD && b->kind == NODE_LOAD && a->index == b->index);
    return !a || !b || (!is_private(graph, a) && !is_private(graph, b));
}

// Whether the node's effects on arrays may be on this one.
static bool may_use(const Graph *graph, Node *node, const Node *array) {
    if (node->kind != NODE_OPERATE)
        return !is_private(graph, array) || node_reads_global(graph, node, array->index);
    return (node_effects(graph, node) & REENTERS) ||
           may_be_same(graph, array_behind(graph, array_input(node)), array);
}

bool arrays_may_alias(const Graph *graph, Node *a, Node *b) {
    return may_be_same(graph, array_behind(graph, a), array_behind(graph, b));
}

static bool reaches(const Graph *graph, unsigned states, unsigned wanted, Node *node, const Node *array) {
    return ((states & wanted) && may_use(graph, node, array)) ||
           (!is_known(array) && (states & STATE_BITS(WORLD)));
}

bool node_may_change_array(const Graph *graph, Node *node, Node *part) {
    unsigned written = effects_written(node_effects(graph, node));
    const Node *array = array_behind(graph, part);
    return reaches(graph, written, STATE_BITS(ELEMENTS, SHAPE, LAYOUT), node, array) ||
           (!is_known(array) && (written & STATE_BITS(SPECIALS)));
}

bool node_may_read_elements(const Graph *graph, Node *node, Node *part) {
    return reaches(graph, effects_read(node_effects(graph, node)), STATE_BITS(ELEMENTS, SHAPE), node,
                   array_behind(graph, part));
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
    const Node *array = array_behind(graph, array_input(reader));
    return (!is_known(array) && (written & STATE_BITS(SPECIALS, ERROR))) ||
           ((written & read) && may_use(graph, writer, array));
}
