// The ways out of speculative code. Each snapshot gets one stub, which all its guards share. The stub
// stores the globals that were being kept in registers, puts the live values in a buffer, and hands that on.
#include "codegen/llvm/translator.h"

static LLVMValueRef call_interpreter(Translator *t, LLVMValueRef exit) {
    Module *module = t->module;
    LLVMTypeRef parameters[] = {module->pointer, module->pointer, module->int64, module->pointer};
    LLVMTypeRef type = LLVMFunctionType(module->int64, parameters, COUNT_OF(parameters), false);
    LLVMValueRef arguments[] = {t->rt, t->globals, exit, buffer_of(t)};
    if (!module->resume)
        module->resume = module->batch->resume ? constant_address(module, (void *)module->batch->resume)
                                               : LLVMAddFunction(module->llvm, "standalone_side_exit", type);
    return LLVMBuildCall2(t->builder, type, module->resume, arguments, COUNT_OF(arguments), "");
}

static const Stub *stub_for(Translator *t, const Node *snapshot) {
    Module *module = t->module;
    Stub *stub = &t->stubs[snapshot->id];
    if (stub->block)
        return stub;
    LLVMBasicBlockRef current = LLVMGetInsertBlock(t->builder);
    stub->block = LLVMAppendBasicBlockInContext(module->context, t->function, "exit");
    LLVMPositionBuilderAtEnd(t->builder, stub->block);
    stub->exit = LLVMBuildPhi(t->builder, module->int64, "which");

    uint32_t registers = places_register_count(snapshot->places);
    for (uint32_t i = 0; i < snapshot->input_count; i++) {
        LLVMValueRef value = value_of(t, input(snapshot, i));
        if (i < registers)
            store_slot(module, buffer_of(t), i, value, "");
        else if (i - registers < snapshot->places.global_count)
            store_slot(module, t->globals, snapshot->places.globals[i - registers], value, "");
    }
    LLVMValueRef result = call_interpreter(t, stub->exit);
    if (t->body->is_direct)
        result = from_word(module, result, module->ir->functions.items[t->graph->unit.function]->result);
    result ? LLVMBuildRet(t->builder, result) : LLVMBuildRetVoid(t->builder);
    LLVMPositionBuilderAtEnd(t->builder, current);
    return stub;
}

// Returns the stub's block, which the current one must then branch to.
static LLVMBasicBlockRef leave_by(Translator *t, const Node *node, const Node *snapshot) {
    const Stub *stub = stub_for(t, snapshot);
    LLVMValueRef exit = constant_64(t->module, t->body->exits[node->id]);
    LLVMBasicBlockRef from = LLVMGetInsertBlock(t->builder);
    LLVMAddIncoming(stub->exit, &exit, &from, 1);
    return stub->block;
}

// Returns the new count.
static LLVMValueRef add_to_counter(Translator *t, LLVMValueRef counter, uint64_t amount) {
    LLVMValueRef old = LLVMBuildLoad2(t->builder, t->module->int64, counter, "");
    LLVMValueRef count = LLVMBuildAdd(t->builder, old, constant_64(t->module, amount), "");
    LLVMBuildStore(t->builder, count, counter);
    return count;
}

// For JITAWK_FAIL_CHECKS_AT: false the one time that the guard is to fail whatever its condition.
static LLVMValueRef is_spared(Translator *t) {
    Module *module = t->module;
    LLVMValueRef count = add_to_counter(t, module_add_global(module, "reached", constant_64(module, 0)), 1);
    return LLVMBuildICmp(t->builder, LLVMIntNE, count, constant_64(module, module->failing_guard), "");
}

void translate_guard(Translator *t, const Node *guard) {
    LLVMValueRef condition = value_of(t, input(guard, GUARD_CONDITION));
    if (t->module->failing_guard)
        condition = LLVMBuildAnd(t->builder, condition, is_spared(t), "");
    LLVMBasicBlockRef failed = leave_by(t, guard, input(guard, GUARD_SNAPSHOT));
    LLVMBasicBlockRef passed = LLVMCreateBasicBlockInContext(t->module->context, "guarded");
    LLVMInsertExistingBasicBlockAfterInsertBlock(t->builder, passed);
    weigh_branch(t, LLVMBuildCondBr(t->builder, condition, passed, failed), 1, 0);
    LLVMPositionBuilderAtEnd(t->builder, passed);
}

void translate_exit(Translator *t, const Node *exit) {
    LLVMBuildBr(t->builder, leave_by(t, exit, input(exit, 0)));
}

LLVMValueRef translate_hotness(Translator *t, const Node *hotness) {
    Module *module = t->module;
    add_to_counter(t, constant_address(module, &t->body->hotness->work), hotness->index);
    LLVMValueRef superseded =
        LLVMBuildLoad2(t->builder, module->byte, constant_address(module, &t->body->hotness->superseded), "");
    LLVMSetVolatile(superseded, true);
    return LLVMBuildICmp(t->builder, LLVMIntEQ, superseded, LLVMConstNull(module->byte), "");
}
