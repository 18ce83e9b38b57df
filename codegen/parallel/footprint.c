#include "codegen/parallel/footprint.h"

#include "runtime/value/context.h"

bool is_release(const Instruction *instruction) {
    const OperationInfo *info = &operation_table[instruction->operation];
    return instruction->kind == IR_OPERATE && info->result == ROLE_VOID && info->operand_count == 1 &&
           role_is_owned(info->operands[0]) && !effects_written(info->effects);
}

bool takes_operand(const IrProgram *ir, const IrFunction *function, const Instruction *instruction,
                   size_t index) {
    if (instruction->kind == IR_OPERATE)
        return role_is_owned(operation_table[instruction->operation].operands[index]);
    if (instruction->kind != IR_CALL && instruction->kind != IR_RETURN)
        return instruction->kind == IR_MOVE;
    return storage_is_counted(ir_storage(ir, function, ir_operands(ir, function, instruction).items[index]));
}

bool gives_result(const IrProgram *ir, const Instruction *instruction) {
    if (instruction->kind == IR_OPERATE)
        return role_is_owned(operation_table[instruction->operation].result);
    if (instruction->kind == IR_CALL)
        return storage_is_counted(ir->functions.items[instruction->function]->result);
    return instruction->kind == IR_MOVE;
}

bool is_lookup(Operation operation) {
    const OperationInfo *info = &operation_table[operation];
    return (effects_written(info->effects) & STATE_BITS(ELEMENTS, SHAPE)) == STATE_BITS(SHAPE) &&
           info->result != ROLE_CELL;
}

static void add(Accesses *accesses, Spot spot, unsigned use) {
    VECTOR_PUSH(*accesses, (SpotAccess){spot, use});
}

// Operations

static bool has_operand(const OperationInfo *info, Role role) {
    return memchr(info->operands, (int)role, info->operand_count);
}

// Whether the operation discards all that the array held.
static bool refills(Operation operation, size_t index) {
    const OperationInfo *info = &operation_table[operation];
    if (info->operands[index] == ROLE_FILLED_ARRAY)
        return index > 0;
    bool counts_pieces = info->result == ROLE_COUNT && !has_operand(info, ROLE_SORTED_ARRAY) &&
                         !has_operand(info, ROLE_FILLED_ARRAY);
    return operation == OP_clear || counts_pieces;
}

// An operation that gives another name to an array or to one of its cells counts as writing it. So whatever
// is then done through that name is done on the same side as the operation.
static unsigned use_of_array(Operation operation, size_t index) {
    const OperationInfo *info = &operation_table[operation];
    unsigned written = effects_written(info->effects);
    Storage result = role_storage(info->result);
    if (written & STATE_BITS(ELEMENTS))
        return refills(operation, index) ? USE_WRITES | USE_REPLACES : USE_READS | USE_WRITES;
    if (result == STORAGE_CELL || result == STORAGE_ARRAY || operation == OP_box_array)
        return USE_READS | USE_WRITES;
    if (is_lookup(operation))
        return USE_READS | USE_LOOKS_UP;
    return written & STATE_BITS(LAYOUT) ? USE_READS | USE_WRITES : USE_READS;
}

// Workers get copies of the scalars that only an assignment can change.
static void add_special(Special special, Accesses *accesses) {
    if (special == SPECIAL_RSTART || special == SPECIAL_RLENGTH)
        add(accesses, SPOT_MATCH, USE_READS);
    else if (special == SPECIAL_ERRNO || special_table[special].is_array)
        add(accesses, SPOT_WORLD, USE_WRITES);
}

// An operation that names its buffer counts as using the register that holds it. So only the others need
// SPOT_SCRATCH. No register names the tuple.
static void add_buffers(const OperationInfo *info, Accesses *accesses) {
    unsigned read = effects_read(info->effects);
    bool writes = effects_written(info->effects) & STATE_BITS(BUFFERS);
    if ((read & STATE_BITS(BUFFERS)) && !has_operand(info, ROLE_BUFFER))
        add(accesses, SPOT_SCRATCH, writes ? USE_WRITES | USE_REPLACES : USE_READS);
    if ((read & STATE_BITS(TUPLE)) && has_operand(info, ROLE_ARRAY)) {
        add(accesses, SPOT_TUPLE, USE_READS);
        add(accesses, SPOT_TUPLE, USE_EMPTIES);
    } else if (read & STATE_BITS(TUPLE)) {
        add(accesses, SPOT_TUPLE, USE_WRITES);
    }
}

// Moving through the keys of a for-in counts as using the register that holds them, so it needs no spot.
static void add_control(Operation operation, Accesses *accesses) {
    const OperationInfo *info = &operation_table[operation];
    if (operation == OP_unwinding)
        add(accesses, SPOT_UNWINDING, USE_READS);
    else if (operation == OP_set_unwinding)
        add(accesses, SPOT_UNWINDING, USE_WRITES | USE_REPLACES);
    else if (operation == OP_push_argument)
        add(accesses, SPOT_ARGUMENTS, USE_WRITES);
    else if (operation == OP_format_arguments) {
        add(accesses, SPOT_ARGUMENTS, USE_READS);
        add(accesses, SPOT_ARGUMENTS, USE_EMPTIES);
    } else if ((effects_written(info->effects) & STATE_BITS(CONTROL)) && !has_operand(info, ROLE_KEYS))
        add(accesses, SPOT_WORLD, USE_WRITES);
}

// Whether an operation changes what workers rely on: it assigns a special variable, NR or FNR, or reads the
// main input. One that writes the world also lists SPECIALS, but only for PROCINFO, so that does not count.
static bool is_barrier(Effects effects) {
    unsigned written = effects_written(effects);
    bool on_world = written & STATE_BITS(WORLD);
    return written & (on_world ? STATE_BITS(RECORD, COUNTERS) : STATE_BITS(SPECIALS, COUNTERS));
}

_Static_assert(STATE_COUNT == 17, "add_state must know what a worker may do with each part of the state");

static void add_state(const Footprints *footprints, const Instruction *instruction, Accesses *accesses) {
    Operation operation = instruction->operation;
    const OperationInfo *info = &operation_table[operation];
    unsigned read = effects_read(info->effects);
    unsigned written = effects_written(info->effects);
    if ((info->effects & FAILS) || ((info->effects & LOCATED) && footprints->ir->has_subarrays))
        add(accesses, SPOT_FAILURE, USE_WRITES);

    if (is_barrier(info->effects)) {
        add(accesses, SPOT_BARRIER, USE_WRITES);
        if (operation == OP_call_named) // which may be `length`
            add(accesses, SPOT_RECORD, USE_READS);
    } else if (operation == OP_get_special) {
        add_special((Special)footprints->ir->constants.items[instruction->operands[0].index].value.integer,
                    accesses);
    } else if (operation == OP_standard_output) {
        add(accesses, SPOT_OUTPUT, USE_WRITES);
    } else if (read & STATE_BITS(STREAMS, WORLD, RANDOM, ERROR)) {
        if (operation != OP_commit) // which is on the side that its stream is
            add(accesses, SPOT_WORLD, USE_WRITES);
        if (read & STATE_BITS(RECORD))
            add(accesses, SPOT_RECORD, USE_READS);
    } else {
        if (read & STATE_BITS(RECORD))
            add(accesses, SPOT_RECORD, written & STATE_BITS(RECORD) ? USE_READS | USE_WRITES : USE_READS);
        if (read & STATE_BITS(MATCH))
            add(accesses, SPOT_MATCH, written & STATE_BITS(MATCH) ? USE_WRITES | USE_REPLACES : USE_READS);
        add_buffers(info, accesses);
        add_control(operation, accesses);
    }
}

// Instructions

// The global array that a temporary is another name for, or else no Ref.
static Ref array_behind(const IrProgram *ir, const IrFunction *function, const Instruction *user, Ref ref) {
    while (ref.space == SPACE_LOCAL && !function->registers.items[ref.index].name) {
        Storage storage = ir_storage(ir, function, ref);
        if (storage != STORAGE_ARRAY && storage != STORAGE_VALUE)
            break;
        while (user > function->code.items && !ref_equal((--user)->result, ref))
            ;
        bool renames = user->kind == IR_OPERATE
                           ? user->operation == OP_retain_array || user->operation == OP_box_array ||
                                 user->operation == OP_retain_value
                           : user->kind == IR_MOVE || user->kind == IR_COPY;
        ref = renames && ref_equal(user->result, ref) ? user->operands[0] : (Ref){0};
    }
    return ref.space == SPACE_GLOBAL && ir_storage(ir, function, ref) == STORAGE_ARRAY ? ref : (Ref){0};
}

void footprint_add(const Footprints *footprints, const Instruction *instruction, const IrFunction *function,
                   Accesses *accesses) {
    const IrProgram *ir = footprints->ir;
    Refs operands = ir_operands(ir, function, instruction);
    if (is_release(instruction) && operands.items[0].space == SPACE_GLOBAL)
        return;
    for (size_t i = 0; i < operands.count; i++) {
        Ref ref = operands.items[i];
        if (ref.space == SPACE_CONSTANT)
            continue;
        bool takes = takes_operand(ir, function, instruction, i);
        bool is_array = ref.space == SPACE_GLOBAL && ir_storage(ir, function, ref) == STORAGE_ARRAY;
        unsigned use = USE_READS;
        if (is_array)
            use = instruction->kind == IR_OPERATE ? use_of_array(instruction->operation, i)
                                                  : USE_READS | USE_WRITES;
        add(accesses, spot_of(footprints, ref), use | (takes ? USE_CONSUMES : 0));
        Ref array = ref.space == SPACE_LOCAL && !is_release(instruction)
                        ? array_behind(ir, function, instruction, ref)
                        : (Ref){0};
        if (array.space == SPACE_GLOBAL)
            add(accesses, spot_of(footprints, array), USE_READS | USE_WRITES);
        if (takes && ref.space == SPACE_GLOBAL && !ref_equal(ref, instruction->result))
            add(accesses, SPOT_BARRIER, USE_WRITES); // a side could not tell whether its copy owns anything
    }

    if (instruction->kind == IR_OPERATE) {
        add_state(footprints, instruction, accesses);
    } else if (instruction->kind == IR_CALL) {
        const Accesses *called = &footprints->functions[instruction->function];
        for (size_t i = 0; i < called->count; i++)
            VECTOR_PUSH(*accesses, called->items[i]);
    }
    if (instruction->result.space != SPACE_NONE)
        add(accesses, spot_of(footprints, instruction->result), USE_WRITES | USE_REPLACES | USE_RESULT);
}

// Functions

typedef struct Summariser {
    size_t spots;
    Arena arena;
    uint8_t *replaced; // for each spot, whether every path to here has replaced it; NULL if there is no path
    uint8_t **replaced_at; // the same for each label
} Summariser;

static void flow_to(Summariser *s, Label label) {
    uint8_t **known = &s->replaced_at[label];
    if (s->replaced && !*known)
        *known = memcpy(arena_allocate(&s->arena, s->spots), s->replaced, s->spots);
    for (size_t spot = 0; s->replaced && spot < s->spots; spot++)
        (*known)[spot] &= s->replaced[spot];
}

// One pass is enough, since going round a loop can only replace more.
void footprint_summarise(const Footprints *footprints, const IrFunction *function, size_t first, size_t end,
                         uint8_t *uses) {
    Summariser s = {footprints->shared_spots};
    s.replaced = arena_allocate(&s.arena, s.spots);
    s.replaced_at = ARENA_ARRAY(&s.arena, uint8_t *, function->labels.count);
    Accesses accesses = {0};
    for (const Instruction *at = function->code.items + first; at < function->code.items + end; at++) {
        accesses.count = 0;
        if (s.replaced)
            footprint_add(footprints, at, function, &accesses);
        // `forget` relies on what the global holds, as a read does.
        if (s.replaced && at->kind == IR_OPERATE && at->operation == OP_forget)
            add(&accesses, spot_of(footprints, at->operands[0]), USE_READS);
        FOR_EACH_ITEM(access, accesses) {
            if (access->spot >= s.spots)
                continue;
            unsigned seen = USE_WRITES | USE_LOOKS_UP | (s.replaced[access->spot] ? 0 : USE_READS);
            uses[access->spot] |= (uint8_t)(access->use & seen);
            s.replaced[access->spot] |= (access->use & USE_REPLACES) != 0;
        }

        if (at->kind == IR_BRANCH)
            flow_to(&s, at->otherwise);
        if (at->kind == IR_BRANCH || at->kind == IR_JUMP || at->kind == IR_LABEL)
            flow_to(&s, at->target);
        if (at->kind == IR_BRANCH || at->kind == IR_JUMP || at->kind == IR_LABEL || at->kind == IR_LOOP)
            s.replaced = at->kind == IR_LABEL ? s.replaced_at[at->target] : NULL;
    }
    for (size_t spot = 0; s.replaced && spot < s.spots; spot++)
        uses[spot] |= s.replaced[spot] ? USE_REPLACES : 0;
    free(accesses.items);
    arena_free(&s.arena);
}

// Returns whether the summary has grown. It leaves out the scratch state, which no caller reads afterwards.
static bool summarise_function(Footprints *footprints, size_t index, uint8_t *uses) {
    const IrFunction *function = footprints->ir->functions.items[index];
    Accesses *summary = &footprints->functions[index];
    size_t before = 0;
    memset(uses, 0, footprints->shared_spots);
    for (size_t i = 0; i < summary->count; i++)
        before += uses[summary->items[i].spot] = (uint8_t)summary->items[i].use;
    footprint_summarise(footprints, function, 0, function->code.count, uses);
    uses[SPOT_SCRATCH] = uses[SPOT_TUPLE] = uses[SPOT_ARGUMENTS] = 0;

    size_t after = summary->count = 0;
    for (Spot spot = 0; spot < footprints->shared_spots; spot++) {
        after += uses[spot];
        if (uses[spot])
            add(summary, spot, uses[spot]);
    }
    return after != before;
}

Footprints footprints_new(const IrProgram *ir) {
    Footprints footprints = {ir, FIRST_GLOBAL_SPOT + ir->globals.count,
                             memory_allocate_zeroed(ir->functions.count, sizeof(Accesses))};
    uint8_t *uses = memory_allocate(footprints.shared_spots);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t index = ir->functions.count; index--;) // a function is mostly numbered after its caller
            changed |= summarise_function(&footprints, index, uses);
    }
    free(uses);
    return footprints;
}

void footprints_free(Footprints *footprints) {
    for (size_t i = 0; i < footprints->ir->functions.count; i++)
        free(footprints->functions[i].items);
    free(footprints->functions);
}
