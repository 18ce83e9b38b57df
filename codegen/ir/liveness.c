#include "codegen/ir/liveness.h"

enum { MOST_RECORDED = 256 };

// A set of registers that is quick to clear and to list, after Briggs and Torczon. `members` lists them, and
// `positions` says where each one is in that list.
typedef struct SparseSet {
    uint32_t *members, *positions;
    uint32_t count;
} SparseSet;

static bool sparse_has(const SparseSet *set, uint32_t member) {
    return set->positions[member] < set->count && set->members[set->positions[member]] == member;
}

static void sparse_add(SparseSet *set, uint32_t member) {
    if (sparse_has(set, member))
        return;
    set->positions[member] = set->count;
    set->members[set->count++] = member;
}

static void sparse_remove(SparseSet *set, uint32_t member) {
    if (!sparse_has(set, member))
        return;
    uint32_t last = set->members[--set->count];
    set->members[set->positions[member]] = last;
    set->positions[last] = set->positions[member];
}

static void add_live_at(SparseSet *set, const IrFunction *function, const Live *live, Label label) {
    Live there = live[ir_label_instruction(function, label)];
    for (uint32_t i = 0; i < there.count; i++)
        sparse_add(set, there.registers[i]);
}

// Turns the set that is live after the instruction into the set that is live before it.
static void step_back(SparseSet *set, const IrProgram *ir, const IrFunction *function, const Live *live,
                      const Instruction *instruction) {
    InstructionKind kind = instruction->kind;
    if (kind == IR_JUMP || kind == IR_LOOP || kind == IR_BRANCH) {
        set->count = 0;
        add_live_at(set, function, live, instruction->target);
    }
    if (kind == IR_BRANCH)
        add_live_at(set, function, live, instruction->otherwise);
    if (instruction->result.space == SPACE_LOCAL)
        sparse_remove(set, instruction->result.index);
    Refs operands = ir_operands(ir, function, instruction);
    for (size_t i = 0; i < operands.count; i++)
        if (operands.items[i].space == SPACE_LOCAL)
            sparse_add(set, operands.items[i].index);
}

static Live record(const SparseSet *set, Arena *arena) {
    uint32_t *registers = ARENA_ARRAY(arena, uint32_t, set->count);
    memcpy(registers, set->members, set->count * sizeof *registers);
    return (Live){registers, set->count};
}

const Live *liveness_of(const IrProgram *ir, const IrFunction *function, Arena *arena) {
    Live *live = ARENA_ARRAY(arena, Live, function->code.count);
    SparseSet set = {ARENA_ARRAY(arena, uint32_t, function->registers.count),
                     ARENA_ARRAY(arena, uint32_t, function->registers.count), 0};

    // The sets at labels only grow. Once they have settled, a last walk records the others.
    for (bool settled = false, last = false; !last;) {
        last = settled;
        settled = true;
        set.count = 0;
        for (size_t at = function->code.count; at-- > 0;) {
            const Instruction *instruction = &function->code.items[at];
            step_back(&set, ir, function, live, instruction);
            if (instruction->kind != IR_LABEL) {
                if (last && set.count <= MOST_RECORDED)
                    live[at] = record(&set, arena);
            } else if (!live[at].registers || set.count > live[at].count) {
                live[at] = record(&set, arena);
                settled = false;
            }
        }
    }
    return live;
}
