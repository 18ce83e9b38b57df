// Operands and operations in LLVM IR. Registers become allocas, for mem2reg. NATIVE operations become
// instructions, and the rest calls of their helpers, to be inlined.
#include "codegen/llvm/translator.h"

#include <math.h>

// Operands

LLVMValueRef slot_address(const Module *module, LLVMBuilderRef builder, LLVMValueRef slots, size_t index,
                          const char *name) {
    LLVMValueRef offset = LLVMConstInt(module->int64, index * sizeof(Slot), false);
    return LLVMBuildInBoundsGEP2(builder, LLVMInt8TypeInContext(module->context), slots, &offset, 1, name);
}

static const char *name_of(const Translator *t, Ref ref) {
    const Register *variable = ref.space == SPACE_GLOBAL ? &t->module->ir->globals.items[ref.index]
                                                         : &t->source->registers.items[ref.index];
    return variable->name ? variable->name : "";
}

LLVMTypeRef type_of(const Translator *t, Ref ref) {
    return t->module->types[ir_storage(t->module->ir, t->source, ref)];
}

// A loop on its own starts with each register as the interpreter left it.
LLVMValueRef address_of(Translator *t, Ref ref) {
    if (ref.space == SPACE_GLOBAL)
        return slot_address(t->module, t->builder, t->globals, ref.index, name_of(t, ref));
    LLVMValueRef *alloca = &t->registers[ref.index];
    if (!*alloca) {
        *alloca = LLVMBuildAlloca(t->prologue, type_of(t, ref), name_of(t, ref));
        if (t->frame) {
            LLVMValueRef slot = slot_address(t->module, t->prologue, t->frame, ref.index, "");
            LLVMBuildStore(t->prologue, LLVMBuildLoad2(t->prologue, type_of(t, ref), slot, name_of(t, ref)),
                           *alloca);
        }
    }
    return *alloca;
}

static LLVMValueRef build_asm(Translator *t, LLVMTypeRef result, const char *constraints,
                              LLVMValueRef operand, bool has_effects) {
    LLVMTypeRef parameter = LLVMTypeOf(operand);
    LLVMTypeRef type = LLVMFunctionType(result, &parameter, 1, false);
    LLVMValueRef code = LLVMGetInlineAsm(type, "", 0, constraints, strlen(constraints), has_effects, false,
                                         LLVMInlineAsmDialectATT, false);
    LLVMValueRef call = LLVMBuildCall2(t->builder, type, code, &operand, 1, "");
    if (!has_effects)
        LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                 module_attribute(t->module, "memory", 0));
    return call;
}

// Hides a number from the optimiser. Where it folds or rewrites arithmetic on NaN it picks the sign as it
// likes, and awk prints that sign.
static LLVMValueRef opaque(Translator *t, LLVMValueRef number) {
    LLVMValueRef bits = LLVMBuildBitCast(t->builder, number, t->module->int64, "");
    return LLVMBuildBitCast(t->builder, build_asm(t, t->module->int64, "=r,0", bits, false),
                            LLVMTypeOf(number), "");
}

static LLVMValueRef translate_constant(Translator *t, const Constant *constant) {
    static const double MAY_OVERFLOW = 1e50;
    Module *module = t->module;
    LLVMTypeRef type = module->types[constant->storage];
    if (constant->storage == STORAGE_TEXT) {
        LLVMValueRef members[] = {module_bytes(module, constant->value.text, "text"),
                                  LLVMConstInt(module->int64, constant->value.text.length, false)};
        return LLVMConstStructInContext(module->context, members, 2, false);
    }
    if (constant->storage == STORAGE_ARRAY)
        return LLVMConstNull(type);
    if (constant->storage == STORAGE_BOOL)
        return LLVMConstInt(type, constant->value.truth, false);
    LLVMValueRef value =
        LLVMConstBitCast(LLVMConstInt(module->int64, constant->value.value.bits, false), type);
    return constant->storage != STORAGE_INTEGER && fabs(constant->value.number) > MAY_OVERFLOW
               ? opaque(t, value)
               : value;
}

LLVMValueRef read_operand(Translator *t, Ref ref) {
    if (ref.space == SPACE_CONSTANT)
        return translate_constant(t, &t->module->ir->constants.items[ref.index]);
    return LLVMBuildLoad2(t->builder, type_of(t, ref), address_of(t, ref), name_of(t, ref));
}

void write_result(Translator *t, Ref ref, LLVMValueRef value) {
    if (ref.space == SPACE_NONE)
        return;
    if (LLVMIsAInstruction(value) && *name_of(t, ref))
        name_value(value, name_of(t, ref));
    LLVMBuildStore(t->builder, value, address_of(t, ref));
}

// Operations

static LLVMValueRef build_native(Translator *t, Operation operation, LLVMValueRef a, LLVMValueRef b) {
    static const struct {
        LLVMOpcode opcode;
        int predicate;
    } natives[OPERATION_COUNT] = {
        [OP_add] = {LLVMFAdd},
        [OP_subtract] = {LLVMFSub},
        [OP_multiply] = {LLVMFMul},
        [OP_divide_nonzero] = {LLVMFDiv},
        [OP_negate] = {LLVMFNeg},
        [OP_add_integers] = {LLVMAdd},
        [OP_subtract_integers] = {LLVMSub},
        [OP_multiply_integers] = {LLVMMul},
        [OP_invert] = {LLVMXor},
        [OP_less] = {LLVMFCmp, LLVMRealOLT},
        [OP_at_most] = {LLVMFCmp, LLVMRealOLE},
        [OP_equal] = {LLVMFCmp, LLVMRealOEQ},
        [OP_number_is_true] = {LLVMFCmp, LLVMRealUNE},
        [OP_less_integers] = {LLVMICmp, LLVMIntSLT},
        [OP_at_most_integers] = {LLVMICmp, LLVMIntSLE},
        [OP_equal_integers] = {LLVMICmp, LLVMIntEQ},
        [OP_integer_is_true] = {LLVMICmp, LLVMIntNE},
        [OP_bool_to_integer] = {LLVMZExt},
        [OP_integer_to_number] = {LLVMSIToFP},
        [OP_number_as_integer] = {LLVMFPToSI},
    };
    LLVMOpcode opcode = natives[operation].opcode;
    LLVMTypeRef result = t->module->types[role_storage(operation_table[operation].result)];
    LLVMValueRef right = b ? b : LLVMConstNull(LLVMTypeOf(a));
    if (!opcode) // the same bits, seen another way
        return operation == OP_forget ? NULL : LLVMBuildBitCast(t->builder, a, result, "");
    if (opcode == LLVMFCmp)
        return LLVMBuildFCmp(t->builder, (LLVMRealPredicate)natives[operation].predicate, a, right, "");
    if (opcode == LLVMICmp)
        return LLVMBuildICmp(t->builder, (LLVMIntPredicate)natives[operation].predicate, a, right, "");
    if (opcode == LLVMFNeg)
        return LLVMBuildFNeg(t->builder, a, "");
    if (opcode == LLVMXor)
        return LLVMBuildNot(t->builder, a, "");
    if (!b)
        return LLVMBuildCast(t->builder, opcode, a, result, "");
    LLVMValueRef value = LLVMBuildBinOp(t->builder, opcode, a, b, "");
    if (result == t->module->int64 && LLVMIsAInstruction(value))
        LLVMSetNSW(value, true);
    return value;
}

// Tells LLVM that the globals may be read and written here.
static void expose_globals(Translator *t) {
    LLVMValueRef call = build_asm(t, t->module->types[STORAGE_VOID], "r,~{memory}", t->globals, true);
    LLVMAddCallSiteAttribute(call, 1, module_attribute(t->module, "nocapture", 0));
}

static LLVMValueRef call_helper(Translator *t, const Instruction *instruction, const LLVMValueRef *operands) {
    const OperationInfo *info = &operation_table[instruction->operation];
    LLVMValueRef arguments[2 + 2 * MAX_OPERANDS] = {
        t->rt, LLVMConstInt(t->module->int32, instruction->position, false)};
    unsigned count = 2;
    for (size_t i = 0; i < info->operand_count; i++) {
        if (role_storage(info->operands[i]) == STORAGE_TEXT) {
            arguments[count++] = LLVMBuildExtractValue(t->builder, operands[i], 0, "bytes");
            arguments[count++] = LLVMBuildExtractValue(t->builder, operands[i], 1, "length");
        } else {
            arguments[count++] = operands[i];
        }
    }
    if (info->effects & REENTERS)
        expose_globals(t);
    LLVMValueRef helper = module_helper(t->module, instruction->operation);
    LLVMValueRef call =
        LLVMBuildCall2(t->builder, LLVMGlobalGetValueType(helper), helper, arguments, count, "");
    LLVMSetInstructionCallConv(call, LLVMSwiftCallConv);
    bool inlines = t->inlines || instruction->operation == OP_check_depth;
    LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                             module_attribute(t->module, inlines ? "alwaysinline" : "noinline", 0));
    if (info->effects & REENTERS)
        expose_globals(t);
    return call;
}

void translate_operation(Translator *t, const Instruction *instruction) {
    if (t->is_copy && instruction->operation == OP_check_depth)
        return;
    const OperationInfo *info = &operation_table[instruction->operation];
    LLVMValueRef operands[MAX_OPERANDS] = {0};
    for (size_t i = 0; i < info->operand_count; i++)
        operands[i] = read_operand(t, instruction->operands[i]);
    LLVMValueRef result = info->effects & NATIVE
                              ? build_native(t, instruction->operation, operands[0], operands[1])
                              : call_helper(t, instruction, operands);
    write_result(t, instruction->result, result);
}
