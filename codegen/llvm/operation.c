// Constants and operations in LLVM IR. An operation that is not NATIVE becomes a call of its helper.
#include "codegen/llvm/translator.h"

#include <math.h>

// The constraints of inline assembly that leaves a double where it is.
#if defined(__x86_64__)
#define SAME_NUMBER_REGISTER "=x,0"
#elif defined(__aarch64__)
#define SAME_NUMBER_REGISTER "=w,0"
#else
#define SAME_NUMBER_REGISTER "=r,0"
#endif

static LLVMValueRef build_asm(Translator *t, LLVMBuilderRef builder, LLVMTypeRef result,
                              const char *constraints, LLVMValueRef operand) {
    bool has_effects = result == t->module->types[STORAGE_VOID];
    LLVMTypeRef parameter = LLVMTypeOf(operand);
    LLVMTypeRef type = LLVMFunctionType(result, &parameter, 1, false);
    LLVMValueRef code = LLVMGetInlineAsm(type, "", 0, constraints, strlen(constraints), has_effects, false,
                                         LLVMInlineAsmDialectATT, false);
    return LLVMBuildCall2(builder, type, code, &operand, 1, "");
}

// Hides a constant from LLVM. Where LLVM folds or rewrites arithmetic that gives NaN it picks the sign as it
// likes, and awk prints that sign. The hiding is done once, as the function starts, so it slows no loop.
LLVMValueRef opaque(Translator *t, LLVMValueRef constant) {
    Module *module = t->module;
    bool is_number = LLVMTypeOf(constant) == module->types[STORAGE_NUMBER];
    LLVMValueRef hidden =
        build_asm(t, t->prologue, LLVMTypeOf(constant), is_number ? SAME_NUMBER_REGISTER : "=r,0", constant);
    module_add_attribute(module, hidden, LLVMAttributeFunctionIndex, "memory", 0);
    return hidden;
}

// LLVM turns a product with -1, or a difference from -0, into a negation, and may fold a huge constant into
// a NaN. Either can change a NaN's sign.
static bool invites_rewriting(double number) {
    static const double MAY_OVERFLOW = 1e50;
    return number == -1 || (number == 0 && signbit(number)) || fabs(number) > MAY_OVERFLOW;
}

LLVMValueRef translate_constant(Translator *t, const Node *constant) {
    Module *module = t->module;
    LLVMTypeRef type = module->types[constant->storage];
    Slot value = constant->constant;
    if (constant->storage == STORAGE_TEXT) {
        LLVMValueRef members[] = {module_bytes(module, value.text, "text"),
                                  constant_64(module, value.text.length)};
        return LLVMConstStructInContext(module->context, members, 2, false);
    }
    if (type == module->pointer || constant->storage == STORAGE_CELL)
        return LLVMConstNull(type);
    if (constant->storage == STORAGE_BOOL)
        return LLVMConstInt(type, value.truth, false);
    LLVMValueRef bits = LLVMConstBitCast(constant_64(module, value.value.bits), type);
    return constant->storage != STORAGE_INTEGER && invites_rewriting(value.number) ? opaque(t, bits) : bits;
}

// Tells LLVM that the globals may be read and written here.
static void expose_globals(Translator *t) {
    build_asm(t, t->builder, t->module->types[STORAGE_VOID], "r,~{memory}", t->globals);
}

// The check of the stack's depth is a single comparison, and a call would cost more than the rest of it.
static bool is_inlined(const Translator *t, const Node *node) {
    Module *module = t->module;
    if (node->operation == OP_check_depth)
        return module->inlining_frequency < INFINITY;
    if (operation_table[node->operation].effects & BULKY)
        return false;
    bool is_hot = !node->rematerialised && node->block->frequency >= module->inlining_frequency &&
                  module->inlinings_left;
    module->inlinings_left -= is_hot;
    return is_hot;
}

static LLVMValueRef call_helper(Translator *t, const Node *node, const LLVMValueRef *operands) {
    Module *module = t->module;
    const OperationInfo *info = &operation_table[node->operation];
    bool is_located = (info->effects & FAILS) || ((info->effects & LOCATED) && module->ir->has_subarrays);
    Position position = is_located ? node->origin.position : NO_POSITION;
    // A misplaced `next` is reported only after the calls around it have returned, so none is listed.
    if (is_located && node->operation != OP_set_unwinding)
        position = position_for_errors(t, node->origin);
    LLVMValueRef arguments[2 + 2 * MAX_OPERANDS] = {t->rt, LLVMConstInt(module->int32, position, false)};
    unsigned count = 2;
    for (size_t i = 0; i < info->operand_count; i++) {
        if (storage_is_pair(role_storage(info->operands[i]))) {
            bool is_text = role_storage(info->operands[i]) == STORAGE_TEXT;
            arguments[count++] =
                LLVMBuildExtractValue(t->builder, operands[i], 0, is_text ? "bytes" : "address");
            arguments[count++] =
                LLVMBuildExtractValue(t->builder, operands[i], 1, is_text ? "length" : "window");
        } else {
            arguments[count++] = operands[i];
        }
    }
    if (info->effects & REENTERS)
        expose_globals(t);
    LLVMValueRef helper = module_helper(module, node->operation, is_inlined(t, node));
    LLVMValueRef call = module_call(module, helper, arguments, count);
    for (unsigned i = 0; i < count; i++)
        if (LLVMTypeOf(arguments[i]) == module->types[STORAGE_BOOL])
            module_add_attribute(module, call, (int)i + 1, "zeroext", 0);
    if (info->effects & REENTERS)
        expose_globals(t);
    return call;
}

LLVMValueRef translate_operation(Translator *t, const Node *node) {
    LLVMValueRef operands[MAX_OPERANDS] = {0};
    for (size_t i = 0; i < node->input_count; i++)
        operands[i] = value_of(t, input(node, i));
    return operation_table[node->operation].effects & NATIVE ? translate_native(t, node, operands)
                                                             : call_helper(t, node, operands);
}
