#include "codegen/llvm/module.h"
#include "runtime/base/testing.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/BitReader.h>
#include <llvm-c/Linker.h>
#include <llvm-c/Support.h>
#include <llvm-c/Target.h>
#include <llvm-c/Transforms/PassBuilder.h>

#include <assert.h>
#include <stdlib.h>

// Made from helpers.c at build time.
extern const unsigned char helper_bitcode[];
extern const size_t helper_bitcode_size;

__attribute__((visibility("default")))
const Backend jitawk_backend = {jit_open, jit_compile, jit_close, output_program};

// jitawk's optimiser has done what is special to awk, and in a short run compiling is much of the time. So
// these are only the parts of -O2 that are still of use, and each runs only in a module that has work for it.
static const char INLINING[] = "always-inline,";
static const char SCALAR[] =
    "function(early-cse<memssa>,simplifycfg,instcombine<no-verify-fixpoint>,jump-threading,"
    "loop-mssa(loop-rotate,licm),simplifycfg),";
static const char VECTORS[] =
    "function(loop-vectorize<vectorize-forced-only;interleave-forced-only>,slp-vectorizer,"
    "instcombine<no-verify-fixpoint>,simplifycfg),";
static const char UNROLLING[] = "function(loop-unroll<O1;no-partial;no-runtime;no-peeling>),";
static const char CLEANING[] = "globaldce";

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

// LLVM's peephole pass can recurse without end when it follows a copy round a cycle of phis. Its
// vectoriser would take a request to vectorise a loop as leave to reorder a sum.
static void avoid_known_faults(void) {
    static const char *const OPTIONS[] = {"jitawk", "-rewrite-phi-limit=0", "-hints-allow-reordering=false"};
    LLVMParseCommandLineOptions(COUNT_OF(OPTIONS), OPTIONS, NULL);
}

LLVMTargetMachineRef machine_new(const char *cpu, Tier tier, Buffer *error) {
    avoid_known_faults();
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
        machine = LLVMCreateTargetMachine(target, triple, name, features,
                                          tier == TIER_QUICK ? LLVMCodeGenLevelNone : LLVMCodeGenLevelDefault,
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
    module->byte = LLVMInt8TypeInContext(context);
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
    module->types[STORAGE_CELL] =
        LLVMStructTypeInContext(context, (LLVMTypeRef[]){module->pointer, module->pointer}, 2, false);
    LLVMTypeRef parameters[] = {module->pointer, module->pointer, module->pointer, module->int32};
    module->entry_type = LLVMFunctionType(module->int64, parameters, COUNT_OF(parameters), false);
}

// LLVM would print a warning for each loop that it was asked to vectorise and could not.
static void heed_errors(LLVMDiagnosticInfoRef diagnostic, __attribute__((unused)) void *context) {
    if (LLVMGetDiagInfoSeverity(diagnostic) != LLVMDSError)
        return;
    char *description = LLVMGetDiagInfoDescription(diagnostic);
    fprintf(stderr, "jitawk: internal error in LLVM: %s\n", description);
    abort();
}

Module module_new(const Batch *batch, LLVMTargetMachineRef machine, bool keep_names) {
    Module module = {batch,
                     batch->ir,
                     batch->bodies[0].graph->tier,
                     machine,
                     LLVMContextCreate(),
                     .marks_calls = true,
                     .failing_guard = test_setting_number(TEST_FAIL_CHECKS_AT, 0)};
    LLVMContextSetDiscardValueNames(module.context, !keep_names);
    LLVMContextSetDiagnosticHandler(module.context, heed_errors, NULL);
    module.llvm = LLVMModuleCreateWithNameInContext("awk", module.context);
    char *triple = LLVMGetTargetMachineTriple(machine);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(machine);
    LLVMSetTarget(module.llvm, triple);
    LLVMSetModuleDataLayout(module.llvm, layout);
    LLVMDisposeTargetData(layout);
    LLVMDisposeMessage(triple);

    module.builder = LLVMCreateBuilderInContext(module.context);
    module.functions = ARENA_ARRAY(&module.arena, LLVMValueRef, module.ir->functions.count);
    module.bodies = ARENA_ARRAY(&module.arena, LLVMValueRef, batch->count);
    module.entries = ARENA_ARRAY(&module.arena, LLVMValueRef, batch->count);
    choose_types(&module);
    return module;
}

void module_free(Module *module) {
    arena_free(&module->arena);
    free(module->inlined.items);
    LLVMDisposeBuilder(module->builder);
    LLVMContextDispose(module->context); // and its modules
}

void module_add_attribute(const Module *module, LLVMValueRef function_or_call, int index, const char *name,
                          uint64_t value) {
    LLVMAttributeRef attribute =
        LLVMCreateEnumAttribute(module->context, LLVMGetEnumAttributeKindForName(name, strlen(name)), value);
    (LLVMIsAFunction(function_or_call) ? LLVMAddAttributeAtIndex : LLVMAddCallSiteAttribute)(
        function_or_call, (LLVMAttributeIndex)index, attribute);
}

// Builds a call, by the function's own type and calling convention.
LLVMValueRef module_call(const Module *module, LLVMValueRef function, LLVMValueRef *arguments,
                         unsigned count) {
    LLVMValueRef call =
        LLVMBuildCall2(module->builder, LLVMGlobalGetValueType(function), function, arguments, count, "");
    LLVMSetInstructionCallConv(call, LLVMGetFunctionCallConv(function));
    return call;
}

// The signature follows from the operation's row, as it does in helpers.c.
LLVMValueRef module_helper(Module *module, Operation operation, bool inlined) {
    LLVMValueRef *helper = &module->helpers[inlined][operation];
    if (*helper)
        return *helper;
    const OperationInfo *info = &operation_table[operation];
    LLVMTypeRef parameters[2 + 2 * MAX_OPERANDS] = {module->pointer, module->int32};
    unsigned count = 2;
    for (size_t i = 0; i < info->operand_count; i++) {
        Storage storage = role_storage(info->operands[i]);
        LLVMTypeRef type = module->types[storage];
        if (storage_is_pair(storage))
            parameters[count++] = module->pointer;
        parameters[count++] = storage_is_pair(storage) ? LLVMStructGetTypeAtIndex(type, 1) : type;
    }
    char name[sizeof "inline." + sizeof info->name];
    snprintf(name, sizeof name, "%s.%s", inlined ? "inline" : "op", info->name);
    *helper = LLVMAddFunction(
        module->llvm, name,
        LLVMFunctionType(module->types[role_storage(info->result)], parameters, count, false));
    LLVMSetFunctionCallConv(*helper, LLVMSwiftCallConv);
    for (unsigned i = 0; i < count; i++)
        if (parameters[i] == module->types[STORAGE_BOOL])
            module_add_attribute(module, *helper, (int)i + 1, "zeroext", 0);
    module->has_inlined_helpers |= inlined;
    return *helper;
}

LLVMValueRef module_add_global(Module *module, const char *name, LLVMValueRef contents) {
    LLVMValueRef global = LLVMAddGlobal(module->llvm, LLVMTypeOf(contents), name);
    LLVMSetInitializer(global, contents);
    LLVMSetLinkage(global, LLVMInternalLinkage);
    return global;
}

LLVMValueRef module_bytes(Module *module, Text bytes, const char *name) {
    char *padded = memory_allocate_zeroed(bytes.length + TEXT_PADDING, 1);
    if (bytes.length)
        memcpy(padded, bytes.bytes, bytes.length);
    LLVMValueRef global = module_add_global(
        module, name, LLVMConstStringInContext2(module->context, padded, bytes.length + TEXT_PADDING, true));
    free(padded);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
    LLVMSetAlignment(global, 1);
    return global;
}

static bool is_inlined_helper(LLVMValueRef function) {
    return text_starts_with(text_of(name_of_value(function)), "inline.");
}

// The bitcode is read lazily, and the linker copies only the functions that are declared here.
static bool link_helpers(Module *module, Buffer *error) {
    LLVMMemoryBufferRef bitcode = LLVMCreateMemoryBufferWithMemoryRange(
        (const char *)helper_bitcode, helper_bitcode_size, "helpers", false);
    LLVMModuleRef helpers = NULL;
    LLVMGetBitcodeModuleInContext2(module->context, bitcode, &helpers);
    assert(helpers); // the build uses a clang of LLVM's own version
    LLVMSetTarget(helpers, LLVMGetTarget(module->llvm));
    FOR_EACH_FUNCTION(function, helpers)
        if (is_inlined_helper(function))
            LLVMSetLinkage(function, LLVMLinkOnceODRLinkage);
    if (LLVMLinkModules2(module->llvm, helpers)) {
        buffer_printf(error, "the runtime's bitcode does not link");
        return false;
    }
    static const char *const target_attributes[] = {"target-cpu", "target-features", "tune-cpu"};
    FOR_EACH_FUNCTION(function, module->llvm) {
        if (is_inlined_helper(function)) {
            LLVMSetLinkage(function, LLVMInternalLinkage);
            module_add_attribute(module, function, LLVMAttributeFunctionIndex, "alwaysinline", 0);
        }
        for (size_t i = 0; i < COUNT_OF(target_attributes); i++) // so that all follow the machine
            LLVMRemoveStringAttributeAtIndex(function, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                                             target_attributes[i], (unsigned)strlen(target_attributes[i]));
    }
    return true;
}

bool module_optimise(Module *module, Buffer *error) {
    if (module->has_inlined_helpers && !link_helpers(module, error))
        return false;
    char *message = NULL;
    if (checking_is_on()) {
        LLVMVerifyModule(module->llvm, LLVMReturnStatusAction, &message);
        if (!take_message(message, error))
            return false;
    }
    if (module->tier == TIER_QUICK)
        return true;

    char pipeline[sizeof INLINING + sizeof SCALAR + sizeof VECTORS + sizeof UNROLLING + sizeof CLEANING];
    snprintf(pipeline, sizeof pipeline, "%s%s%s%s%s", module->has_inlined_helpers ? INLINING : "", SCALAR,
             module->has_vector_loops ? VECTORS : "", module->has_unrolled_loops ? UNROLLING : "", CLEANING);
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef failure = LLVMRunPasses(module->llvm, pipeline, module->machine, options);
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
