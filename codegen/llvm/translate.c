// From the IR to LLVM IR: functions, their control flow, and the entries to them.
//
// Every function takes the runtime and the globals. The second pointer is `noalias` and no helper is given
// it, so LLVM knows that only the program's own calls touch a global, and keeps them in registers elsewhere.
#include "codegen/llvm/translator.h"

#include <stdlib.h>

static void add_attribute(const Module *module, LLVMValueRef function, int index, const char *name,
                          uint64_t value) {
    LLVMAddAttributeAtIndex(function, (LLVMAttributeIndex)index, module_attribute(module, name, value));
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
static LLVMValueRef add_body(Module *module, uint32_t number) {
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
    return function;
}

static LLVMValueRef declare(Module *module, uint32_t number) {
    if (!module->functions[number]) {
        module->functions[number] = add_body(module, number);
        VECTOR_PUSH(module->pending, number);
    }
    return module->functions[number];
}

// Calls

// `arguments` has room for the fixed parameters.
static LLVMValueRef build_call(Translator *t, uint32_t number, LLVMValueRef *arguments) {
    LLVMValueRef callee = t->recursion && t->module->ir->functions.items[number] == t->source
                              ? t->recursion
                              : declare(t->module, number);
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

// LLVM never inlines a function into itself, yet in a small recursive one the calls are most of the work.
// Returns how many levels of copies stay within a budget.
static size_t recursion_levels(const IrFunction *function, uint32_t number) {
    enum { UNROLLED_INSTRUCTIONS = 320, MOST_LEVELS = 3 };
    size_t calls = 0;
    for (size_t at = 0; at < function->code.count; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_LOOP)
            return 0;
        calls += instruction->kind == IR_CALL && instruction->function == number;
    }
    size_t levels = 0;
    size_t size = function->code.count * (1 + calls);
    for (; calls && levels < MOST_LEVELS && size <= UNROLLED_INSTRUCTIONS; levels++)
        size = function->code.count + calls * size;
    return levels;
}

static void define_function(Module *module, uint32_t number, LLVMValueRef function, size_t levels) {
    LLVMValueRef copy = levels ? add_body(module, number) : NULL;
    if (copy) {
        add_attribute(module, copy, LLVMAttributeFunctionIndex, "alwaysinline", 0);
        define_function(module, number, copy, levels - 1);
    }
    Translator t = start_translator(module, (Part){number, WHOLE_FUNCTION}, function);
    t.recursion = copy;
    t.is_copy = function != module->functions[number];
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

    for (size_t next = 0; next < module->pending.count; next++) {
        uint32_t number = module->pending.items[next];
        define_function(module, number, module->functions[number],
                        recursion_levels(module->ir->functions.items[number], number));
    }
    module->pending.count = 0;
    return entry;
}
