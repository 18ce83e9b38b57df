// From the IR to LLVM IR. Registers become allocas, for mem2reg. NATIVE operations become instructions, and
// the rest calls of their helpers, to be inlined.
//
// Every function takes the runtime and the globals. The second pointer is `noalias` and no helper is given
// it, so LLVM knows that only the program's own calls touch a global, and keeps them in registers elsewhere.
#include "codegen/llvm/module.h"

#include <math.h>
#include <stdlib.h>

enum { PARAMETER_RUNTIME, PARAMETER_GLOBALS, FIXED_PARAMETERS };
enum { PARAMETER_FRAME = FIXED_PARAMETERS }; // of a NativeEntry

typedef struct Translator {
    Module *module;
    LLVMBuilderRef builder;
    const IrFunction *source;
    Extent extent;
    LLVMValueRef function, rt, globals;
    LLVMValueRef frame;        // NULL unless this is a loop on its own
    LLVMValueRef *registers;   // each one's alloca; NULL until it is used
    LLVMBasicBlockRef *blocks; // by label; likewise
    LLVMBuilderRef prologue;   // adds to the entry block
    LLVMBasicBlockRef leave;   // where a loop on its own ends
    LLVMValueRef resume;       // and the phi there, of the label it ends at
    bool inlines;              // the helpers of the current instruction
} Translator;

static void add_attribute(const Module *module, LLVMValueRef function, int index, const char *name,
                          uint64_t value) {
    LLVMAddAttributeAtIndex(function, (LLVMAttributeIndex)index, module_attribute(module, name, value));
}

static void name_value(LLVMValueRef value, const char *name) {
    LLVMSetValueName2(value, name, strlen(name));
}

static LLVMValueRef add_function(Module *module, const char *name, LLVMTypeRef result,
                                 LLVMTypeRef *parameters, size_t count) {
    parameters[PARAMETER_RUNTIME] = parameters[PARAMETER_GLOBALS] = module->pointer;
    LLVMValueRef function =
        LLVMAddFunction(module->llvm, name, LLVMFunctionType(result, parameters, (unsigned)count, false));
    name_value(LLVMGetParam(function, PARAMETER_RUNTIME), "runtime");
    name_value(LLVMGetParam(function, PARAMETER_GLOBALS), "globals");
    add_attribute(module, function, LLVMAttributeFunctionIndex, "nounwind", 0);
    add_attribute(module, function, PARAMETER_RUNTIME + 1, "dereferenceable", sizeof(Runtime));
    add_attribute(module, function, PARAMETER_RUNTIME + 1, "align", _Alignof(Runtime));
    static const char *const promises[] = {"noalias", "nocapture", "writable"};
    for (size_t i = 0; i < COUNT_OF(promises); i++)
        add_attribute(module, function, PARAMETER_GLOBALS + 1, promises[i], 0);
    add_attribute(module, function, PARAMETER_GLOBALS + 1, "align", _Alignof(Slot));
    if (module->ir->globals.count)
        add_attribute(module, function, PARAMETER_GLOBALS + 1, "dereferenceable",
                      module->ir->globals.count * sizeof(Slot));
    return function;
}

// The prefix keeps the program's names apart from those of the runtime and libc.
static LLVMValueRef declare(Module *module, uint32_t number) {
    if (module->functions[number])
        return module->functions[number];
    const IrFunction *source = module->ir->functions.items[number];
    size_t count = FIXED_PARAMETERS + source->parameter_count;
    LLVMTypeRef *parameters = (LLVMTypeRef *)memory_allocate_zeroed(count, sizeof(LLVMTypeRef));
    for (size_t i = 0; i < source->parameter_count; i++)
        parameters[FIXED_PARAMETERS + i] = module->types[source->registers.items[i].storage];
    Buffer name = {0};
    buffer_printf(&name, "awk.%s", source->name);
    LLVMValueRef function =
        add_function(module, buffer_c_string(&name), module->types[source->result], parameters, count);
    buffer_free(&name);
    free((void *)parameters);

    LLVMSetLinkage(function, LLVMInternalLinkage);
    LLVMSetFunctionCallConv(function, LLVMFastCallConv);
    if (source->runs_once)
        add_attribute(module, function, LLVMAttributeFunctionIndex, "noinline", 0);
    VECTOR_PUSH(module->pending, number);
    return module->functions[number] = function;
}

// Operands

static LLVMValueRef slot_address(const Module *module, LLVMBuilderRef builder, LLVMValueRef slots,
                                 size_t index, const char *name) {
    LLVMValueRef offset = LLVMConstInt(module->int64, index * sizeof(Slot), false);
    return LLVMBuildInBoundsGEP2(builder, LLVMInt8TypeInContext(module->context), slots, &offset, 1, name);
}

static const char *name_of(const Translator *t, Ref ref) {
    const Register *variable = ref.space == SPACE_GLOBAL ? &t->module->ir->globals.items[ref.index]
                                                         : &t->source->registers.items[ref.index];
    return variable->name ? variable->name : "";
}

static LLVMTypeRef type_of(const Translator *t, Ref ref) {
    return t->module->types[ir_storage(t->module->ir, t->source, ref)];
}

// A loop on its own starts with each register as the interpreter left it.
static LLVMValueRef address_of(Translator *t, Ref ref) {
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

static LLVMValueRef read_operand(Translator *t, Ref ref) {
    if (ref.space == SPACE_CONSTANT)
        return translate_constant(t, &t->module->ir->constants.items[ref.index]);
    return LLVMBuildLoad2(t->builder, type_of(t, ref), address_of(t, ref), name_of(t, ref));
}

static void write_result(Translator *t, Ref ref, LLVMValueRef value) {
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

static void translate_operation(Translator *t, const Instruction *instruction) {
    const OperationInfo *info = &operation_table[instruction->operation];
    LLVMValueRef operands[MAX_OPERANDS] = {0};
    for (size_t i = 0; i < info->operand_count; i++)
        operands[i] = read_operand(t, instruction->operands[i]);
    LLVMValueRef result = info->effects & NATIVE
                              ? build_native(t, instruction->operation, operands[0], operands[1])
                              : call_helper(t, instruction, operands);
    write_result(t, instruction->result, result);
}

// `arguments` has room for the fixed parameters.
static LLVMValueRef build_call(Translator *t, uint32_t number, LLVMValueRef *arguments) {
    LLVMValueRef callee = declare(t->module, number);
    arguments[PARAMETER_RUNTIME] = t->rt;
    arguments[PARAMETER_GLOBALS] = t->globals;
    LLVMValueRef call = LLVMBuildCall2(t->builder, LLVMGlobalGetValueType(callee), callee, arguments,
                                       LLVMCountParams(callee), "");
    LLVMSetInstructionCallConv(call, LLVMFastCallConv);
    LLVMSetTailCallKind(call, LLVMTailCallKindNoTail); // endless recursion must reach the limit, not spin
    free((void *)arguments);
    return call;
}

static LLVMValueRef *new_arguments(size_t count) {
    return (LLVMValueRef *)memory_allocate_zeroed(FIXED_PARAMETERS + count, sizeof(LLVMValueRef));
}

static void translate_call(Translator *t, const Instruction *instruction) {
    Refs operands = ir_operands(t->module->ir, t->source, instruction);
    LLVMValueRef *arguments = new_arguments(operands.count);
    for (size_t i = 0; i < operands.count; i++)
        arguments[FIXED_PARAMETERS + i] = read_operand(t, operands.items[i]);
    write_result(t, instruction->result, build_call(t, instruction->function, arguments));
}

// Control

// A label outside the loop that is being translated gets a block that leaves it.
static LLVMBasicBlockRef block_of(Translator *t, Label label) {
    if (t->blocks[label])
        return t->blocks[label];
    const LabelInfo *info = &t->source->labels.items[label];
    LLVMBasicBlockRef block = t->blocks[label] =
        LLVMAppendBasicBlockInContext(t->module->context, t->function, info->name);
    if (info->instruction < t->extent.first || info->instruction >= t->extent.end) {
        LLVMBasicBlockRef current = LLVMGetInsertBlock(t->builder);
        LLVMPositionBuilderAtEnd(t->builder, block);
        LLVMBuildBr(t->builder, t->leave);
        LLVMValueRef number = LLVMConstInt(t->module->int32, label, false);
        LLVMAddIncoming(t->resume, &number, &block, 1);
        LLVMPositionBuilderAtEnd(t->builder, current);
    }
    return block;
}

static bool is_terminated(const Translator *t) {
    return LLVMGetBasicBlockTerminator(LLVMGetInsertBlock(t->builder));
}

static void translate_label(Translator *t, Label label) {
    LLVMBasicBlockRef block = block_of(t, label);
    if (!is_terminated(t))
        LLVMBuildBr(t->builder, block);
    LLVMMoveBasicBlockAfter(block, LLVMGetInsertBlock(t->builder));
    LLVMPositionBuilderAtEnd(t->builder, block);
}

static void translate_instruction(Translator *t, const Instruction *instruction) {
    if (instruction->kind != IR_LABEL && is_terminated(t))
        return;
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE: translate_operation(t, instruction); break;
    case IR_COPY:
    case IR_MOVE: {
        LLVMValueRef value = read_operand(t, instruction->operands[0]);
        LLVMBuildStore(t->builder, value, address_of(t, instruction->result));
        break;
    }
    case IR_CALL: translate_call(t, instruction); break;
    case IR_LABEL: translate_label(t, instruction->target); break;
    case IR_JUMP:
    case IR_LOOP: LLVMBuildBr(t->builder, block_of(t, instruction->target)); break;
    case IR_BRANCH: {
        LLVMValueRef condition = read_operand(t, instruction->condition);
        LLVMBasicBlockRef then = block_of(t, instruction->target);
        LLVMBuildCondBr(t->builder, condition, then, block_of(t, instruction->otherwise));
        break;
    }
    case IR_RETURN:
        if (t->source->result == STORAGE_VOID)
            LLVMBuildRetVoid(t->builder);
        else
            LLVMBuildRet(t->builder, read_operand(t, instruction->operands[0]));
        break;
    }
}

// Code that runs once calls its helpers, which is much quicker to compile than inlining them.
static void translate_code(Translator *t) {
    const Instruction *code = t->source->code.items;
    bool *starts_loop = memory_allocate_zeroed(t->source->labels.count, sizeof(bool));
    for (size_t at = t->extent.first; at < t->extent.end; at++)
        if (code[at].kind == IR_LOOP)
            starts_loop[code[at].target] = true;

    size_t depth = 0;
    for (size_t at = t->extent.first; at < t->extent.end; at++) {
        depth += code[at].kind == IR_LABEL && starts_loop[code[at].target];
        t->inlines = depth > 0 || !t->source->runs_once;
        translate_instruction(t, &code[at]);
        depth -= code[at].kind == IR_LOOP;
    }
    free(starts_loop);
}

// Functions

static Translator start_translator(Module *module, Part part, LLVMValueRef function) {
    const IrFunction *source = module->ir->functions.items[part.function];
    Translator t = {module,
                    module->builder,
                    source,
                    part_extent(module->ir, part),
                    function,
                    .rt = LLVMGetParam(function, PARAMETER_RUNTIME),
                    .globals = LLVMGetParam(function, PARAMETER_GLOBALS)};
    t.registers = (LLVMValueRef *)memory_allocate_zeroed(source->registers.count, sizeof(LLVMValueRef));
    t.blocks = (LLVMBasicBlockRef *)memory_allocate_zeroed(source->labels.count, sizeof(LLVMBasicBlockRef));

    LLVMBasicBlockRef entry = LLVMAppendBasicBlockInContext(module->context, function, "entry");
    LLVMBasicBlockRef start = LLVMAppendBasicBlockInContext(module->context, function, "start");
    t.prologue = LLVMCreateBuilderInContext(module->context);
    LLVMPositionBuilderAtEnd(t.prologue, entry);
    LLVMPositionBuilderBefore(t.prologue, LLVMBuildBr(t.prologue, start));
    LLVMPositionBuilderAtEnd(t.builder, start);
    return t;
}

static void finish_translator(Translator *t) {
    LLVMDisposeBuilder(t->prologue);
    free((void *)t->registers);
    free((void *)t->blocks);
}

static void define_function(Module *module, uint32_t number) {
    Translator t = start_translator(module, (Part){number, WHOLE_FUNCTION}, module->functions[number]);
    for (uint32_t i = 0; i < t.source->parameter_count; i++) {
        LLVMValueRef parameter = LLVMGetParam(t.function, FIXED_PARAMETERS + i);
        name_value(parameter, t.source->registers.items[i].name);
        LLVMBuildStore(t.builder, parameter, address_of(&t, ref_to(SPACE_LOCAL, i)));
    }
    translate_code(&t);
    finish_translator(&t);
}

static void define_loop_entry(Translator *t) {
    t->frame = LLVMGetParam(t->function, PARAMETER_FRAME);
    LLVMBasicBlockRef start = LLVMGetInsertBlock(t->builder);
    t->leave = LLVMAppendBasicBlockInContext(t->module->context, t->function, "leave");
    LLVMPositionBuilderAtEnd(t->builder, t->leave);
    t->resume = LLVMBuildPhi(t->builder, t->module->int32, "resume");
    LLVMPositionBuilderAtEnd(t->builder, start);
    translate_code(t);

    LLVMPositionBuilderAtEnd(t->builder, t->leave);
    for (size_t i = 0; i < t->source->registers.count; i++)
        if (t->registers[i] && t->source->registers.items[i].name)
            LLVMBuildStore(t->builder, read_operand(t, ref_to(SPACE_LOCAL, i)),
                           slot_address(t->module, t->builder, t->frame, i, ""));
    LLVMBuildRet(t->builder, t->resume);
    if (!LLVMCountIncoming(t->resume)) { // the loop has no way out
        LLVMReplaceAllUsesWith(t->resume, LLVMGetPoison(t->module->int32));
        LLVMInstructionEraseFromParent(t->resume);
    }
}

static void define_function_entry(Translator *t, uint32_t number) {
    LLVMValueRef frame = LLVMGetParam(t->function, PARAMETER_FRAME);
    LLVMValueRef *arguments = new_arguments(t->source->parameter_count);
    for (size_t i = 0; i < t->source->parameter_count; i++) {
        LLVMValueRef slot = slot_address(t->module, t->builder, frame, i, "");
        arguments[FIXED_PARAMETERS + i] =
            LLVMBuildLoad2(t->builder, type_of(t, ref_to(SPACE_LOCAL, i)), slot, "");
    }
    LLVMValueRef result = build_call(t, number, arguments);
    LLVMAddCallSiteAttribute(result, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                             module_attribute(t->module, "noinline", 0));
    if (t->source->result == STORAGE_BOOL)
        result = LLVMBuildZExt(t->builder, result, LLVMInt8TypeInContext(t->module->context), "");
    if (t->source->result != STORAGE_VOID)
        LLVMBuildStore(t->builder, result, frame);
    LLVMBuildRet(t->builder, LLVMConstNull(t->module->int32));
}

LLVMValueRef module_add_entry(Module *module, Part part, const char *name) {
    LLVMTypeRef parameters[] = {[PARAMETER_FRAME] = module->pointer};
    LLVMValueRef entry = add_function(module, name, module->int32, parameters, COUNT_OF(parameters));
    name_value(LLVMGetParam(entry, PARAMETER_FRAME), "frame");
    Translator t = start_translator(module, part, entry);
    if (part.loop == WHOLE_FUNCTION)
        define_function_entry(&t, part.function);
    else
        define_loop_entry(&t);
    finish_translator(&t);

    for (size_t next = 0; next < module->pending.count; next++)
        define_function(module, module->pending.items[next]);
    module->pending.count = 0;
    return entry;
}
