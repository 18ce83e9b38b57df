// Checks the IR's types and labels, and that each reference is given up exactly once on every path.
//
// Each function is checked in one pass. Every jump is forwards or goes back to a label already passed, so the
// set of registers that own a reference is known at each label by the time it matters, and all ways into a
// label must agree on it.
#include "codegen/ir/ir.h"

#include <stdlib.h>

// Registers, as a list that shares its tail with earlier states.
typedef struct Owners {
    Ref ref;
    size_t count;
    const struct Owners *rest;
} Owners;

// Variables start out owning, so a state lists the exceptions: temporaries that own, variables that do not.
typedef struct State {
    bool reached;
    const Owners *exceptions;
} State;

typedef struct Verifier {
    const IrProgram *ir;
    const IrFunction *function;
    const Instruction *instruction;
    Arena arena;
    State state;
    State *at_label;
    bool balances_globals; // false in setup and teardown
    bool failed;
} Verifier;

bool ir_report_first_fault(bool *failed, const char *fault, const char *place, const char *name) {
    if (*failed)
        return false;
    *failed = true;
    fprintf(stderr, "jitawk: internal error: %s, %s `%s`, at\n", fault, place, name);
    return true;
}

static void require(Verifier *v, bool holds, const char *fault) {
    if (!holds && ir_report_first_fault(&v->failed, fault, "in", v->function->name))
        ir_dump_instruction(v->ir, v->function, v->instruction, stderr);
}

static Storage storage_of(const Verifier *v, Ref ref) {
    return ir_storage(v->ir, v->function, ref);
}

// Ownership

static bool is_listed(const Owners *list, Ref ref) {
    while (list && !ref_equal(list->ref, ref))
        list = list->rest;
    return list;
}

static const Owners *with(Verifier *v, const Owners *list, Ref ref) {
    Owners *node = ARENA_NEW(&v->arena, Owners);
    *node = (Owners){ref, list ? list->count + 1 : 1, list};
    return node;
}

static const Owners *without(Verifier *v, const Owners *list, Ref ref) {
    if (!list)
        return NULL;
    return ref_equal(list->ref, ref) ? list->rest : with(v, without(v, list->rest, ref), list->ref);
}

static bool is_variable(const Verifier *v, Ref ref) {
    return ref.space == SPACE_GLOBAL || v->function->registers.items[ref.index].name;
}

static bool is_tracked(const Verifier *v, Ref ref) {
    return ref.space == SPACE_LOCAL || (ref.space == SPACE_GLOBAL && v->balances_globals);
}

static bool owns(const Verifier *v, Ref ref) {
    return is_listed(v->state.exceptions, ref) !=
           (is_variable(v, ref) && storage_is_counted(storage_of(v, ref)));
}

static void toggle(Verifier *v, Ref ref) {
    const Owners *list = v->state.exceptions;
    v->state.exceptions = is_listed(list, ref) ? without(v, list, ref) : with(v, list, ref);
}

static void read_operand(Verifier *v, Ref ref, Storage expected, bool takes) {
    require(v, storage_of(v, ref) == expected, "an operand has the wrong type");
    if (!v->state.reached || !is_tracked(v, ref))
        return;
    if (takes || (is_variable(v, ref) && storage_is_counted(expected)))
        require(v, owns(v, ref), "an operand owns no reference");
    if (takes)
        toggle(v, ref);
}

static void write_result(Verifier *v, Storage expected) {
    Ref ref = v->instruction->result;
    require(v, storage_of(v, ref) == expected && ref.space != SPACE_CONSTANT,
            "the result has the wrong type");
    if (!v->state.reached || !is_tracked(v, ref))
        return;
    require(v, !owns(v, ref), "a reference is overwritten");
    if (ir_gives_result(v->ir, v->instruction))
        toggle(v, ref);
}

// Control

static void flow_to(Verifier *v, Label label) {
    require(v, label < v->function->labels.count, "there is no such label");
    if (v->failed)
        return;
    const Instruction *placed = &v->function->code.items[ir_label_instruction(v->function, label)];
    require(v, placed->kind == IR_LABEL && placed->target == label, "the label is not placed");
    if (!v->state.reached)
        return;
    State *known = &v->at_label[label];
    if (!known->reached)
        *known = v->state;
    const Owners *mine = v->state.exceptions;
    bool same = (mine ? mine->count : 0) == (known->exceptions ? known->exceptions->count : 0);
    for (; same && mine && mine != known->exceptions; mine = mine->rest)
        same = is_listed(known->exceptions, mine->ref);
    require(v, same, "two ways into a label differ in what they own");
}

static void verify_return(Verifier *v) {
    const IrFunction *function = v->function;
    require(v, v->instruction == &function->code.items[function->code.count - 1], "return is not last");
    read_operand(v, v->instruction->operands[0], function->result, storage_is_counted(function->result));
    if (!v->state.reached)
        return;
    for (uint32_t i = 0; i < function->registers.count; i++)
        require(v, !owns(v, ref_to(SPACE_LOCAL, i)), "a reference is never released");
    for (const Owners *list = v->state.exceptions; list; list = list->rest)
        require(v, list->ref.space == SPACE_LOCAL, "a global is left without its reference");
}

static void verify_instruction(Verifier *v) {
    const Instruction *instruction = v->instruction;
    Refs operands = ir_operands(v->ir, v->function, instruction);
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE: {
        const OperationInfo *info = &operation_table[instruction->operation];
        for (size_t i = 0; i < operands.count; i++)
            read_operand(v, operands.items[i], role_storage(info->operands[i]),
                         ir_takes_operand(v->ir, instruction, i));
        write_result(v, role_storage(info->result));
        break;
    }
    case IR_COPY:
    case IR_MOVE: {
        Storage storage = storage_of(v, instruction->result);
        read_operand(v, instruction->operands[0], storage, instruction->kind == IR_MOVE);
        write_result(v, storage);
        break;
    }
    case IR_CALL: {
        const IrFunction *callee = v->ir->functions.items[instruction->function];
        for (size_t i = 0; i < operands.count; i++)
            read_operand(v, operands.items[i], callee->registers.items[i].storage,
                         ir_takes_operand(v->ir, instruction, i));
        write_result(v, callee->result);
        break;
    }
    case IR_LABEL:
        flow_to(v, instruction->target);
        v->state = v->at_label[instruction->target];
        break;
    case IR_BRANCH:
        read_operand(v, instruction->condition, STORAGE_BOOL, false);
        flow_to(v, instruction->otherwise);
        __attribute__((fallthrough));
    case IR_JUMP:
    case IR_LOOP:
        flow_to(v, instruction->target);
        v->state.reached = false;
        break;
    case IR_RETURN: verify_return(v); break;
    }
}

static bool verify_function(const IrProgram *ir, size_t index) {
    const IrFunction *function = ir->functions.items[index];
    Verifier v = {ir, function, .state.reached = true};
    v.balances_globals = index != ENTRY_SETUP && index != ENTRY_TEARDOWN;
    v.at_label = ARENA_ARRAY(&v.arena, State, function->labels.count);
    for (uint32_t i = function->parameter_count; i < function->registers.count; i++)
        if (function->registers.items[i].name && storage_is_counted(function->registers.items[i].storage))
            toggle(&v, ref_to(SPACE_LOCAL, i));

    for (size_t at = 0; at < function->code.count && !v.failed; at++) {
        v.instruction = &function->code.items[at];
        verify_instruction(&v);
    }
    require(&v, v.instruction && v.instruction->kind == IR_RETURN, "the function does not end in return");
    arena_free(&v.arena);
    return !v.failed;
}

bool ir_verify(const IrProgram *ir) {
    for (size_t i = 0; i < ir->functions.count; i++)
        if (!verify_function(ir, i))
            return false;
    return true;
}
