#include "codegen/parallel/footprint.h"

#include "runtime/value/context.h"

bool is_release(const Instruction *instruction) {
    const OperationInfo *info = &operation_table[instruction->operation];
    return instruction->kind == IR_OPERATE && info->result == ROLE_VOID && info->operand_count == 1 &&
           role_is_owned(info->operands[0]) && !effects_written(info->effects);
}

bool is_free_release(const Instruction *instruction) {
    return is_release(instruction) && (operation_table[instruction->operation].effects & NATIVE);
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

static void add(Accesses *accesses, LocationId location, unsigned use) {
    VECTOR_PUSH(*accesses, (LocationAccess){location, use});
}

// Operations

// An operation that gives another name to an array or to one of its cells counts as writing it. So whatever
// is then done through that name is done on the same side as the operation.
static unsigned use_of_array(Operation operation, size_t index) {
    const OperationInfo *info = &operation_table[operation];
    unsigned written = effects_written(info->effects);
    Storage result = role_storage(info->result);
    if ((info->effects & CLEARS) || (info->operands[index] == ROLE_FILLED_ARRAY && index > 0))
        return USE_WRITES | USE_REPLACES;
    if (result == STORAGE_CELL || result == STORAGE_ARRAY || (info->effects & ALIASES))
        return USE_READS | USE_WRITES;
    if (is_lookup(operation))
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
static void add_pile(const OperationInfo *info, LocationId pile, Accesses *accesses) {
    if (operation_has_operand(info, ROLE_ARRAY) || operation_has_operand(info, ROLE_BUFFER)) {
        add(accesses, pile, USE_READS);
        add(accesses, pile, USE_EMPTIES);
    } else {
        add(accesses, pile, USE_WRITES);
    }
}

// Adds the use that an operation makes of one part of the state, which it reads and perhaps `writes`.
static void add_state(const OperationInfo *info, StateNumber state, bool writes, Accesses *accesses) {
    unsigned replaces = writes ? USE_WRITES | USE_REPLACES : USE_READS;
    switch (state) {
    case STATE_RECORD: add(accesses, LOCATION_RECORD, writes ? USE_READS | USE_WRITES : USE_READS); break;
    case STATE_MATCH: add(accesses, LOCATION_MATCH, replaces); break;
    case STATE_UNWINDING: add(accesses, LOCATION_UNWINDING, replaces); break;
    case STATE_TUPLE: add_pile(info, LOCATION_TUPLE, accesses); break;
    case STATE_ARGUMENTS: add_pile(info, LOCATION_ARGUMENTS, accesses); break;
    case STATE_BUFFERS: // one that is an operand goes with the register that holds it
        if (!operation_has_operand(info, ROLE_BUFFER) && !(info->effects & READS(STREAMS)))
            add(accesses, LOCATION_SCRATCH, replaces);
        break;
    case STATE_CONTROL: // and so do the keys of a for-in
        if (writes && !operation_has_operand(info, ROLE_KEYS))
            add(accesses, LOCATION_WORLD, USE_WRITES);
        break;
    case STATE_STREAMS:
    case STATE_WORLD:
    case STATE_RANDOM:
    case STATE_ERROR:
        if (!(info->effects & OWN_STREAM))
            add(accesses, LOCATION_WORLD, USE_WRITES);
        break;
    case STATE_ELEMENTS: // these four go with an operand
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

static void add_effects(const IrProgram *ir, const Instruction *instruction, Accesses *accesses) {
    const OperationInfo *info = &operation_table[instruction->operation];
    if ((info->effects & FAILS) || ((info->effects & LOCATED) && ir->has_subarrays))
        add(accesses, LOCATION_FAILURE, USE_WRITES);
    if (info->result == ROLE_STREAM && !effects_read(info->effects))
        add(accesses, LOCATION_OUTPUT, USE_WRITES); // the one stream that needs no opening

    unsigned read = effects_read(info->effects);
    if (is_barrier(info->effects)) {
        add(accesses, LOCATION_BARRIER, USE_WRITES);
        if ((info->effects & REENTERS) && (info->effects & READS(RECORD)))
            add(accesses, LOCATION_RECORD, USE_READS);
        return;
    }
    if (info->operands[0] == ROLE_SPECIAL) {
        Special special = (Special)ir->constants.items[instruction->operands[0].index].value.integer;
        read = 1U << (special_table[special].is_array ? STATE_WORLD : special_state(special));
    }
    for (StateNumber state = 0; state < STATE_COUNT; state++)
        if (read >> state & 1)
            add_state(info, state, effects_written(info->effects) >> state & 1, accesses);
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
        bool renames = user->kind == IR_OPERATE ? operation_table[user->operation].effects & ALIASES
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
        add(accesses, location_of(footprints, ref), use | (takes ? USE_CONSUMES : 0));
        Ref array = ref.space == SPACE_LOCAL && !is_release(instruction)
                        ? array_behind(ir, function, instruction, ref)
                        : (Ref){0};
        if (array.space == SPACE_GLOBAL)
            add(accesses, location_of(footprints, array), USE_READS | USE_WRITES);
        if (takes && ref.space == SPACE_GLOBAL && !ref_equal(ref, instruction->result))
            add(accesses, LOCATION_BARRIER,
                USE_WRITES); // a side could not tell whether its copy owns anything
    }

    if (instruction->kind == IR_OPERATE) {
        add_effects(ir, instruction, accesses);
    } else if (instruction->kind == IR_CALL) {
        const Accesses *called = &footprints->functions[instruction->function];
        for (size_t i = 0; i < called->count; i++)
            VECTOR_PUSH(*accesses, called->items[i]);
    }
    if (instruction->result.space != SPACE_NONE)
        add(accesses, location_of(footprints, instruction->result), USE_WRITES | USE_REPLACES | USE_RESULT);
}

// Functions

typedef struct Summariser {
    size_t locations;
    Arena arena;
    uint8_t
        *replaced; // for each location, whether every path to here has replaced it; NULL if there is no path
    uint8_t **replaced_at; // the same for each label
} Summariser;

static void flow_to(Summariser *s, Label label) {
    uint8_t **known = &s->replaced_at[label];
    if (s->replaced && !*known)
        *known = memcpy(arena_allocate(&s->arena, s->locations), s->replaced, s->locations);
    for (size_t location = 0; s->replaced && location < s->locations; location++)
        (*known)[location] &= s->replaced[location];
}

// One pass is enough, since going round a loop can only replace more.
void footprint_summarise(const Footprints *footprints, const IrFunction *function, size_t first, size_t end,
                         uint8_t *uses) {
    Summariser s = {footprints->shared_locations};
    s.replaced = arena_allocate(&s.arena, s.locations);
    s.replaced_at = ARENA_ARRAY(&s.arena, uint8_t *, function->labels.count);
    Accesses accesses = {0};
    for (const Instruction *at = function->code.items + first; at < function->code.items + end; at++) {
        accesses.count = 0;
        if (s.replaced)
            footprint_add(footprints, at, function, &accesses);
        if (s.replaced && is_free_release(at)) // which relies on what the global holds, as a read does
            add(&accesses, location_of(footprints, at->operands[0]), USE_READS);
        FOR_EACH_ITEM(access, accesses) {
            if (access->location >= s.locations)
                continue;
            unsigned seen = USE_WRITES | USE_LOOKS_UP | (s.replaced[access->location] ? 0 : USE_READS);
            uses[access->location] |= (uint8_t)(access->use & seen);
            s.replaced[access->location] |= (access->use & USE_REPLACES) != 0;
        }

        if (at->kind == IR_BRANCH)
            flow_to(&s, at->otherwise);
        if (at->kind == IR_BRANCH || at->kind == IR_JUMP || at->kind == IR_LABEL)
            flow_to(&s, at->target);
        if (at->kind == IR_BRANCH || at->kind == IR_JUMP || at->kind == IR_LABEL || at->kind == IR_LOOP)
            s.replaced = at->kind == IR_LABEL ? s.replaced_at[at->target] : NULL;
    }
    for (size_t location = 0; s.replaced && location < s.locations; location++)
        uses[location] |= s.replaced[location] ? USE_REPLACES : 0;
    free(accesses.items);
    arena_free(&s.arena);
}

// Returns whether the summary has grown. It leaves out the scratch state, which no caller reads afterwards.
static bool summarise_function(Footprints *footprints, size_t index, uint8_t *uses) {
    const IrFunction *function = footprints->ir->functions.items[index];
    Accesses *summary = &footprints->functions[index];
    size_t before = 0;
    memset(uses, 0, footprints->shared_locations);
    for (size_t i = 0; i < summary->count; i++)
        before += uses[summary->items[i].location] = (uint8_t)summary->items[i].use;
    footprint_summarise(footprints, function, 0, function->code.count, uses);
    uses[LOCATION_SCRATCH] = uses[LOCATION_TUPLE] = uses[LOCATION_ARGUMENTS] = 0;

    size_t after = summary->count = 0;
    for (LocationId location = 0; location < footprints->shared_locations; location++) {
        after += uses[location];
        if (uses[location])
            add(summary, location, uses[location]);
    }
    return after != before;
}

Footprints footprints_new(const IrProgram *ir) {
    Footprints footprints = {ir, FIRST_GLOBAL_LOCATION + ir->globals.count,
                             memory_allocate_zeroed(ir->functions.count, sizeof(Accesses))};
    uint8_t *uses = memory_allocate(footprints.shared_locations);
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
