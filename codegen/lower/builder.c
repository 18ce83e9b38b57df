// Builds IR, and keeps the list of temporaries that own a reference. It knows none of awk's rules.
#include "codegen/lower/lowering.h"

#include <assert.h>

// Registers

Ref new_variable(Lowering *l, const char *name, Storage storage) {
    VECTOR_PUSH(l->function->registers, (Register){name, storage});
    return ref_to(SPACE_LOCAL, l->function->registers.count - 1);
}

Ref new_global(Lowering *l, const char *name, Storage storage) {
    VECTOR_PUSH(l->ir.globals, (Register){name, storage});
    return ref_to(SPACE_GLOBAL, l->ir.globals.count - 1);
}

Register variable_register(const char *name, const VariableType *variable) {
    Register result = {name, variable_storage(variable)};
    Type type = variable_type(variable);
    if (result.storage == STORAGE_INTEGER && type_is_integer(type)) {
        result.has_range = true;
        result.low = (int64_t)type.low;
        result.high = (int64_t)type.high;
    }
    return result;
}

// Temporaries are reused from one statement to the next, which keeps frames small.
inline Operand new_temporary(Lowering *l, Storage storage, Type type) {
    uint32_t index = l->temporaries.in_use[storage]++;
    if (index == l->pools[storage].count)
        VECTOR_PUSH(l->pools[storage], new_variable(l, NULL, storage));
    return (Operand){.ref = l->pools[storage].items[index], .storage = storage, .type = type};
}

bool is_temporary(const Lowering *l, Ref ref) {
    return ref.space == SPACE_LOCAL && !l->function->registers.items[ref.index].name;
}

// Constants

static Operand constant(Lowering *l, Storage storage, Slot value, Type type) {
    VECTOR_PUSH(l->ir.constants, (Constant){value, storage});
    return (Operand){
        .ref = ref_to(SPACE_CONSTANT, l->ir.constants.count - 1), .storage = storage, .type = type};
}

Operand integer_constant(Lowering *l, int64_t integer) {
    Type type = {KIND_INTEGER, (double)integer, (double)integer};
    if (integer < 0 || integer >= SMALL_INTEGERS)
        return constant(l, STORAGE_INTEGER, (Slot){.integer = integer}, type);
    Ref *shared = &l->small_integers[integer];
    if (shared->space == SPACE_NONE)
        *shared = constant(l, STORAGE_INTEGER, (Slot){.integer = integer}, type).ref;
    return (Operand){.ref = *shared, .storage = STORAGE_INTEGER, .type = type};
}

Operand number_constant(Lowering *l, double number) {
    return constant(l, STORAGE_NUMBER, (Slot){.number = number}, type_of_number(number));
}

Operand bool_constant(Lowering *l, bool truth) {
    return constant(l, STORAGE_BOOL, (Slot){.truth = truth}, type_of_number(truth));
}

Operand text_constant(Lowering *l, Text text) {
    return constant(l, STORAGE_TEXT, (Slot){.text = text}, type_of_kinds(KIND_STRING));
}

Operand unset_constant(Lowering *l) {
    return constant(l, STORAGE_OPTIONAL, (Slot){.value = VALUE_UNSET}, type_of_kinds(KIND_UNSET));
}

Operand constant_in(Lowering *l, Operand operand, Storage storage) {
    return constant(l, storage, constant_value(l, operand), operand.type);
}

Operand literal(Lowering *l, Operand text, Storage storage) {
    Ref global = new_global(l, storage == STORAGE_REGEX ? "regex." : "string.", storage);
    l->ir.globals.items[global.index].is_literal = true;
    VECTOR_PUSH(l->literals, (Literal){global, text});
    return operand_of(l, global, text.type);
}

// Ownership

bool is_owned(const Lowering *l, Ref ref) {
    return ref.space == SPACE_LOCAL && ref.index < l->ranks.count && l->ranks.items[ref.index];
}

void mark_owned(Lowering *l, Ref ref) {
    if (!is_temporary(l, ref))
        return;
    VECTOR_PUSH(l->owned, ref);
    while (l->ranks.count <= ref.index)
        VECTOR_PUSH(l->ranks, 0);
    l->ranks.items[ref.index] = l->owned.count;
}

void mark_unowned(Lowering *l, Ref ref) {
    if (!is_owned(l, ref))
        return;
    l->owned.items[l->ranks.items[ref.index] - 1] = (Ref){0};
    l->ranks.items[ref.index] = 0;
    while (l->owned.count && l->owned.items[l->owned.count - 1].space == SPACE_NONE)
        l->owned.count--;
}

// An instruction is put together where it will stay. To build it elsewhere and copy it stalls the processor.
#define append(l, ...) VECTOR_PUSH((l)->function->code, (Instruction){.position = (l)->position, __VA_ARGS__})

void emit_release(Lowering *l, Ref ref) {
    static const Operation releases[STORAGE_COUNT] = {
        [STORAGE_STRING] = OP_release_string, [STORAGE_VALUE] = OP_release_value,
        [STORAGE_ARRAY] = OP_release_array,   [STORAGE_KEYS] = OP_release_keys,
        [STORAGE_REGEX] = OP_release_regex,
    };
    Operation release = releases[ir_storage(&l->ir, l->function, ref)];
    if (release)
        append(l, .kind = IR_OPERATE, .operation = (uint16_t)release, .operands = {ref});
}

void release_since(Lowering *l, size_t owned) {
    while (l->owned.count > owned) {
        Ref last = l->owned.items[l->owned.count - 1];
        emit_release(l, last);
        mark_unowned(l, last);
    }
}

void emit_exit(Lowering *l, Exit exit) {
    for (size_t i = l->owned.count; i-- > exit.owned;)
        if (l->owned.items[i].space != SPACE_NONE)
            emit_release(l, l->owned.items[i]);
    emit_jump(l, exit.label);
}

// Instructions

void emit_into(Lowering *l, Ref result, Operation operation, const Ref *operands) {
    const OperationInfo *info = &operation_table[operation];
    append(l, .kind = IR_OPERATE, .operation = (uint16_t)operation, .result = result);
    Instruction *instruction = &l->function->code.items[l->function->code.count - 1];
    for (size_t i = 0; i < info->operand_count; i++) {
        instruction->operands[i] = operands[i];
        if (role_is_owned(info->operands[i]))
            mark_unowned(l, operands[i]);
    }
    if (role_is_owned(info->result))
        mark_owned(l, result);
}

Operand emit(Lowering *l, Operation operation, const Ref *operands) {
    Role role = operation_table[operation].result;
    Storage storage = role_storage(role);
    Ref result = role == ROLE_VOID ? (Ref){0} : new_temporary(l, storage, (Type){0}).ref;
    emit_into(l, result, operation, operands);
    return (Operand){.ref = result, .storage = storage, .type = type_of_role(role)};
}

void emit_transfer(Lowering *l, Ref to, Operand from) {
    bool counted = storage_is_counted(from.storage);
    if (counted) {
        mark_unowned(l, from.ref);
        mark_owned(l, to);
    }
    size_t count = l->function->code.count;
    Instruction *last = count ? &l->function->code.items[count - 1] : NULL;
    if (last && ref_equal(last->result, from.ref) && is_temporary(l, from.ref) && !from.is_shared)
        last->result = to;
    else
        append(l, .kind = counted ? IR_MOVE : IR_COPY, .result = to, .operands = {from.ref});
}

Operand emit_call(Lowering *l, uint32_t function, const Operand *arguments, Type type) {
    const IrFunction *callee = l->ir.functions.items[function];
    Instruction call = {.kind = IR_CALL, .position = l->position};
    call.function = function;
    call.first_argument = (uint32_t)l->function->arguments.count;
    for (size_t i = 0; i < callee->parameter_count; i++) {
        VECTOR_PUSH(l->function->arguments, arguments[i].ref);
        mark_unowned(l, arguments[i].ref);
    }
    Operand result = callee->result == STORAGE_VOID ? (Operand){0} : new_temporary(l, callee->result, type);
    if (storage_is_counted(callee->result))
        mark_owned(l, result.ref);
    call.result = result.ref;
    VECTOR_PUSH(l->function->code, call);
    return result;
}

void emit_return(Lowering *l, Ref value) {
    assert(l->owned.count == 0);
    append(l, .kind = IR_RETURN, .operands = {value});
}

// Control

Label new_label(Lowering *l, const char *name) {
    VECTOR_PUSH(l->function->labels, (LabelInfo){.name = name});
    return (Label)l->function->labels.count - 1;
}

void place_label(Lowering *l, Label label) {
    l->function->labels.items[label].instruction = (uint32_t)l->function->code.count;
    append(l, .kind = IR_LABEL, .target = label);
}

void emit_jump(Lowering *l, Label label) {
    append(l, .kind = IR_JUMP, .target = label);
}

void emit_loop(Lowering *l, Label label, Position position) {
    l->position = position;
    append(l, .kind = IR_LOOP, .target = label);
}

void emit_branch(Lowering *l, Operand condition, Label then, Label otherwise) {
    append(l, .kind = IR_BRANCH, .condition = condition.ref, .target = then, .otherwise = otherwise);
}

void emit_jump_if(Lowering *l, Operand condition, Label then, const char *otherwise_name) {
    Label otherwise = new_label(l, otherwise_name);
    emit_branch(l, condition, then, otherwise);
    place_label(l, otherwise);
}

Label emit_if(Lowering *l, Operand condition, const char *then_name, const char *end_name) {
    Label then = new_label(l, then_name);
    Label end = new_label(l, end_name);
    emit_branch(l, condition, then, end);
    place_label(l, then);
    return end;
}

// Profiling

void enter_region(Lowering *l, int64_t region) {
    l->region = region;
    if (l->options.profile)
        EMIT(l, OP_enter_region, integer_constant(l, region).ref);
}

void enter_new_region(Lowering *l, const char *what, Position position) {
    if (!l->options.profile)
        return;
    VECTOR_PUSH(l->ir.regions, (Region){what, position});
    enter_region(l, (int64_t)l->ir.regions.count - 1);
}
