#include "codegen/ir/ir.h"

#include <stdlib.h>

void ir_function_free(IrFunction *function) {
    free(function->registers.items);
    free(function->code.items);
    free(function->labels.items);
    free(function->arguments.items);
}

void ir_free(IrProgram *ir) {
    for (size_t i = 0; i < ir->functions.count; i++)
        ir_function_free(ir->functions.items[i]);
    free((void *)ir->functions.items);
    free(ir->globals.items);
    free(ir->constants.items);
    free(ir->regions.items);
    arena_free(&ir->arena);
}

Storage ir_storage(const IrProgram *ir, const IrFunction *function, Ref ref) {
    switch ((Space)ref.space) {
    case SPACE_LOCAL: return function->registers.items[ref.index].storage;
    case SPACE_GLOBAL: return ir->globals.items[ref.index].storage;
    case SPACE_CONSTANT: return ir->constants.items[ref.index].storage;
    case SPACE_NONE: break;
    }
    return STORAGE_VOID;
}

Refs ir_operands(const IrProgram *ir, const IrFunction *function, const Instruction *instruction) {
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE:
        return (Refs){instruction->operands, operation_table[instruction->operation].operand_count};
    case IR_COPY:
    case IR_MOVE:
    case IR_BRANCH:
    case IR_RETURN: return (Refs){instruction->operands, instruction->operands[0].space != SPACE_NONE};
    case IR_CALL: {
        size_t count = ir->functions.items[instruction->function]->parameter_count;
        return (Refs){count ? &function->arguments.items[instruction->first_argument] : NULL, count};
    }
    case IR_LABEL:
    case IR_JUMP:
    case IR_LOOP: break;
    }
    return (Refs){NULL, 0};
}

bool ir_takes_operand(const IrProgram *ir, const Instruction *instruction, size_t index) {
    if (instruction->kind == IR_OPERATE)
        return role_is_owned(operation_table[instruction->operation].operands[index]);
    if (instruction->kind == IR_CALL)
        return storage_is_counted(ir->functions.items[instruction->function]->registers.items[index].storage);
    return instruction->kind == IR_MOVE;
}

bool ir_gives_result(const IrProgram *ir, const Instruction *instruction) {
    if (instruction->kind == IR_OPERATE)
        return role_is_owned(operation_table[instruction->operation].result);
    if (instruction->kind == IR_CALL)
        return storage_is_counted(ir->functions.items[instruction->function]->result);
    return instruction->kind == IR_MOVE;
}
