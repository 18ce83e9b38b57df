#include "codegen/llvm/module.h"
#include "runtime/base/testing.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/BitReader.h>
#include <llvm-c/Linker.h>
#include <llvm-c/Target.h>
#include <llvm-c/Transforms/PassBuilder.h>

#include <assert.h>
#include <stdlib.h>

// Made from helpers.c at build time.
extern const unsigned char helper_bitcode[];
extern const size_t helper_bitcode_size;

__attribute__((visibility("default")))
const Backend jitawk_backend = {jit_open, jit_compile, jit_close, output_program};

// Compiling is half of a short race, so this is only the part of -O2 that awk programs gain from.
static const char PIPELINE[] =
    "function(mem2reg),"
    "always-inline,"
    "function(early-cse,simplifycfg,instcombine<no-verify-fixpoint>),"
    "cgscc(inline),"
    "function(jump-threading,loop-mssa(loop-rotate,licm),gvn,instcombine<no-verify-fixpoint>,simplifycfg),"
    "globaldce";

bool take_message(char *message, Buffer *error) {
    bool none = !message || !*message;
    if (!none)
        buffer_printf(error, "%s", message);
    LLVMDisposeMessage(message);
    return none;
}

bool take_error(LLVMErrorRef failure, Buffer *error) {
    if (!failure)
        return true;
    char *message = LLVMGetErrorMessage(failure);
    buffer_printf(error, "%s", message);
    LLVMDisposeErrorMessage(message);
    return false;
}

LLVMTargetMachineRef machine_new(const char *cpu, Buffer *error) {
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    LLVMInitializeNativeAsmParser();
    char *triple = LLVMGetDefaultTargetTriple();
    char *message = NULL;
    LLVMTargetRef target = NULL;
    LLVMTargetMachineRef machine = NULL;
    if (!LLVMGetTargetFromTriple(triple, &target, &message)) {
        bool native = cpu && strcmp(cpu, "native") == 0;
        char *name = native ? LLVMGetHostCPUName() : LLVMCreateMessage(cpu ? cpu : "");
        char *features = native ? LLVMGetHostCPUFeatures() : LLVMCreateMessage("");
        machine = LLVMCreateTargetMachine(target, triple, name, features, LLVMCodeGenLevelDefault,
                                          LLVMRelocPIC, LLVMCodeModelSmall);
        LLVMDisposeMessage(name);
        LLVMDisposeMessage(features);
    }
    take_message(message, error);
    LLVMDisposeMessage(triple);
    return machine;
}

static void choose_types(Module *module) {
    LLVMContextRef context = module->context;
    module->pointer = LLVMPointerTypeInContext(context, 0);
    module->int32 = LLVMInt32TypeInContext(context);
    module->int64 = LLVMInt64TypeInContext(context);
    for (size_t storage = 0; storage < STORAGE_COUNT; storage++)
        module->types[storage] = module->pointer;
    module->types[STORAGE_VOID] = LLVMVoidTypeInContext(context);
    module->types[STORAGE_BOOL] = LLVMInt1TypeInContext(context);
    module->types[STORAGE_INTEGER] = module->types[STORAGE_VALUE] = module->int64;
    module->types[STORAGE_NUMBER] = module->types[STORAGE_OPTIONAL] = LLVMDoubleTypeInContext(context);
    module->types[STORAGE_TEXT] =
        LLVMStructTypeInContext(context, (LLVMTypeRef[]){module->pointer, module->int64}, 2, false);
}

Module module_new(const IrProgram *ir, LLVMTargetMachineRef machine, bool keep_names) {
    Module module = {.ir = ir, .machine = machine, .context = LLVMContextCreate()};
    LLVMContextSetDiscardValueNames(module.context, !keep_names);
    LLVMMemoryBufferRef bitcode = LLVMCreateMemoryBufferWithMemoryRange(
        (const char *)helper_bitcode, helper_bitcode_size, "helpers", false);
    LLVMGetBitcodeModuleInContext2(module.context, bitcode, &module.helpers);
    assert(module.helpers); // the build uses a clang of LLVM's own version

    module.llvm = LLVMModuleCreateWithNameInContext("awk", module.context);
    LLVMSetTarget(module.llvm, LLVMGetTarget(module.helpers));
    LLVMSetDataLayout(module.llvm, LLVMGetDataLayoutStr(module.helpers));
    module.builder = LLVMCreateBuilderInContext(module.context);
    module.functions = (LLVMValueRef *)memory_allocate_zeroed(ir->functions.count, sizeof(LLVMValueRef));
    choose_types(&module);
    return module;
}

void module_free(Module *module) {
    free((void *)module->functions);
    free(module->pending.items);
    LLVMDisposeBuilder(module->builder);
    LLVMContextDispose(module->context); // and its modules
}

LLVMAttributeRef module_attribute(const Module *module, const char *name, uint64_t value) {
    return LLVMCreateEnumAttribute(module->context, LLVMGetEnumAttributeKindForName(name, strlen(name)),
                                   value);
}

// The signature comes from the bitcode.
LLVMValueRef module_helper(Module *module, Operation operation) {
    if (!module->declared[operation]) {
        char name[sizeof "helper_" + sizeof operation_table->name];
        snprintf(name, sizeof name, "helper_%s", operation_table[operation].name);
        LLVMValueRef original = LLVMGetNamedFunction(module->helpers, name);
        module->declared[operation] = LLVMAddFunction(module->llvm, name, LLVMGlobalGetValueType(original));
        LLVMSetFunctionCallConv(module->declared[operation], LLVMSwiftCallConv);
    }
    return module->declared[operation];
}

LLVMValueRef module_bytes(Module *module, Text bytes, const char *name) {
    char *padded = memory_allocate_zeroed(bytes.length + TEXT_PADDING, 1);
    memcpy(padded, bytes.bytes, bytes.length);
    LLVMValueRef contents =
        LLVMConstStringInContext2(module->context, padded, bytes.length + TEXT_PADDING, true);
    free(padded);
    LLVMValueRef global = LLVMAddGlobal(module->llvm, LLVMTypeOf(contents), name);
    LLVMSetInitializer(global, contents);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
    LLVMSetAlignment(global, 1);
    return global;
}

static bool is_helper(LLVMValueRef function) {
    return LLVMGetFunctionCallConv(function) == LLVMSwiftCallConv;
}

// The linker reads and copies a link-once function only if it is used.
bool module_link_helpers(Module *module, Buffer *error) {
    for (LLVMValueRef function = LLVMGetFirstFunction(module->helpers); function;
         function = LLVMGetNextFunction(function))
        if (is_helper(function))
            LLVMSetLinkage(function, LLVMLinkOnceODRLinkage);
    bool failed = LLVMLinkModules2(module->llvm, module->helpers);
    module->helpers = NULL;
    if (failed) {
        buffer_printf(error, "the runtime's bitcode does not link");
        return false;
    }
    static const char *const target_attributes[] = {"target-cpu", "target-features", "tune-cpu"};
    for (LLVMValueRef function = LLVMGetFirstFunction(module->llvm); function;
         function = LLVMGetNextFunction(function)) {
        if (is_helper(function))
            LLVMSetLinkage(function, LLVMInternalLinkage);
        for (size_t i = 0; i < COUNT_OF(target_attributes); i++) // so that all follow the machine
            LLVMRemoveStringAttributeAtIndex(function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                             target_attributes[i], (unsigned)strlen(target_attributes[i]));
    }
    return true;
}

bool module_optimise(Module *module, Buffer *error) {
    char *message = NULL;
    if (checking_is_on()) {
        LLVMVerifyModule(module->llvm, LLVMReturnStatusAction, &message);
        if (!take_message(message, error))
            return false;
    }
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();

    LLVMErrorRef failure = LLVMRunPasses(module->llvm, PIPELINE, module->machine, options);
    LLVMDisposePassBuilderOptions(options);
    return take_error(failure, error);
}

LLVMMemoryBufferRef module_generate(Module *module, LLVMCodeGenFileType kind, Buffer *error) {
    char *message = NULL;
    LLVMMemoryBufferRef code = NULL;
    LLVMTargetMachineEmitToMemoryBuffer(module->machine, module->llvm, kind, &message, &code);
    take_message(message, error);
    return code;
}
