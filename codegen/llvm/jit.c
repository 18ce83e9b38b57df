// Each batch is compiled to an object file in memory, which ORC links against this process.
#include "codegen/llvm/module.h"

#include <llvm-c/ErrorHandling.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Object.h>
#include <llvm-c/Support.h>

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

// How many helpers are inlined in one batch. Each costs about a tenth of a millisecond.
enum { UNIT_INLINING_BUDGET = 100, PROGRAM_INLINING_BUDGET = 400 };

struct Jit {
    LLVMTargetMachineRef machines[TIER_FULL + 1];
    LLVMOrcLLJITRef orc;
    FILE *perf_map;
    unsigned entry_count;
    Buffer report; // what ORC last complained of
};

static void note_report(void *jit, LLVMErrorRef failure) {
    take_error(failure, buffer_clear(&((Jit *)jit)->report));
}

// perf looks for this file to name the addresses of a process.
static FILE *open_perf_map(void) {
    char path[sizeof "/tmp/perf-4294967295.map"];
    snprintf(path, sizeof path, "/tmp/perf-%u.map", (unsigned)getpid());
    unlink(path);
    return fopen(path, "wxe");
}

// These passes of the code generator take a fifth of its time, and a processor that runs instructions out of
// order gains nothing from them that could be measured. An option that LLVM does not know is ignored.
static void trim_code_generator(void) {
    static const char *const OPTIONS[] = {
        "jitawk",
        "-enable-misched=false",
        "-disable-post-ra",
        "-disable-postra-machine-licm",
        "-disable-postra-machine-sink",
        "-disable-machine-cse",
        "-disable-early-taildup",
        "-enable-epilogue-vectorization=false",
    };
    LLVMParseCommandLineOptions(COUNT_OF(OPTIONS), OPTIONS, NULL);
}

Jit *jit_open(JitOptions options, Buffer *error) {
    trim_code_generator();
    LLVMInstallFatalErrorHandler(options.on_fatal_error);
    Jit *jit = memory_allocate_zeroed(1, sizeof *jit);
    jit->machines[TIER_QUICK] = machine_new("native", TIER_QUICK, error);
    if (jit->machines[TIER_QUICK])
        jit->machines[TIER_FULL] = machine_new("native", TIER_FULL, error);
    if (!jit->machines[TIER_FULL] || !take_error(LLVMOrcCreateLLJIT(&jit->orc, NULL), error)) {
        jit_close(jit);
        return NULL;
    }
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(jit->orc), note_report, jit);
    if (options.perf_map)
        jit->perf_map = open_perf_map();
    return jit;
}

void jit_close(Jit *jit) {
    call_stack_forget_code();
    if (jit->orc)
        LLVMConsumeError(LLVMOrcDisposeLLJIT(jit->orc));
    for (size_t i = 0; i < COUNT_OF(jit->machines); i++)
        if (jit->machines[i])
            LLVMDisposeTargetMachine(jit->machines[i]);
    if (jit->perf_map)
        fclose(jit->perf_map);
    buffer_free(&jit->report);
    free(jit);
}

// The functions share a section, so the entry's address gives those of all the others.
static void write_perf_map(Jit *jit, LLVMMemoryBufferRef object, const char *entry_name,
                           uint64_t entry_address) {
    char *message = NULL;
    LLVMBinaryRef binary = LLVMCreateBinary(object, NULL, &message);
    LLVMDisposeMessage(message);
    uint64_t base = 0;
    for (int pass = 0; binary && pass < 2; pass++) {
        LLVMSymbolIteratorRef symbol = LLVMObjectFileCopySymbolIterator(binary);
        for (; !LLVMObjectFileIsSymbolIteratorAtEnd(binary, symbol); LLVMMoveToNextSymbol(symbol)) {
            const char *name = LLVMGetSymbolName(symbol);
            if (pass == 0 && strcmp(name, entry_name) == 0)
                base = entry_address - LLVMGetSymbolAddress(symbol);
            if (pass == 1 && text_starts_with(text_of(name), "awk."))
                fprintf(jit->perf_map, "%" PRIx64 " %" PRIx64 " %s\n", base + LLVMGetSymbolAddress(symbol),
                        LLVMGetSymbolSize(symbol), name);
        }
        LLVMDisposeSymbolIterator(symbol);
    }
    fflush(jit->perf_map);
    if (binary)
        LLVMDisposeBinary(binary);
}

static void *look_up(Jit *jit, LLVMValueRef global, Buffer *error) {
    LLVMOrcExecutorAddress address = 0;
    bool found = take_error(LLVMOrcLLJITLookup(jit->orc, &address, name_of_value(global)), error);
    return found ? (void *)address : NULL;
}

static bool load_object(Jit *jit, const Module *module, LLVMMemoryBufferRef object, Buffer *error) {
    const Batch *batch = module->batch;
    const char *name = module->entries[0] ? name_of_value(module->entries[0]) : NULL;
    LLVMMemoryBufferRef copy = LLVMCreateMemoryBufferWithMemoryRangeCopy(LLVMGetBufferStart(object),
                                                                         LLVMGetBufferSize(object), name);
    bool loaded =
        take_error(LLVMOrcLLJITAddObjectFile(jit->orc, LLVMOrcLLJITGetMainJITDylib(jit->orc), copy), error);
    for (size_t i = 0; loaded && i < batch->count; i++)
        loaded = !module->entries[i] ||
                 (batch->bodies[i].code = (NativeEntry *)look_up(jit, module->entries[i], error));
    if (!loaded && jit->report.length)
        buffer_printf(buffer_clear(error), "%s", buffer_c_string(&jit->report));
    if (loaded && jit->perf_map && name)
        write_perf_map(jit, object, name, (uintptr_t)batch->bodies[0].code);
    return loaded;
}

// Such code spends its time in the helpers and not in arithmetic. LLVM's quick instruction selector then
// makes code that is as good, in half the time.
static bool is_mostly_helpers(const Batch *batch) {
    enum { FEW_HELPERS = 24, NATIVES_FOR_A_HELPER = 3 };
    size_t helpers = 0;
    double balance = 0;
    for (size_t i = 0; i < batch->count; i++) {
        FOR_EACH_NODE(node, batch->bodies[i].graph->blocks) {
            if (node->kind != NODE_OPERATE || node->rematerialised)
                continue;
            bool is_native = operation_table[node->operation].effects & NATIVE;
            helpers += !is_native;
            balance += node->block->frequency * (is_native ? -1 : NATIVES_FOR_A_HELPER);
        }
    }
    return helpers > FEW_HELPERS && balance > 0;
}

// The quick selector looks through the vector that number_to_integer gives this intrinsic, to the number in
// it. If a pass has moved the vector to another block, it then reads a register that nothing wrote, and LLVM
// crashes. So each call gets a copy beside it.
static void keep_vectors_beside_conversions(Module *module) {
    LLVMValueRef conversion = LLVMGetNamedFunction(module->llvm, "llvm.x86.sse2.cvttsd2si64");
    for (LLVMUseRef use = conversion ? LLVMGetFirstUse(conversion) : NULL; use; use = LLVMGetNextUse(use)) {
        LLVMValueRef call = LLVMGetUser(use);
        if (!LLVMIsAInsertElementInst(LLVMGetOperand(call, 0)))
            continue;
        LLVMValueRef copy = LLVMInstructionClone(LLVMGetOperand(call, 0));
        LLVMPositionBuilderBefore(module->builder, call);
        LLVMInsertIntoBuilder(module->builder, copy);
        LLVMSetOperand(call, 0, copy);
    }
}

bool jit_compile(Jit *jit, const Batch *batch, Buffer *error) {
    Module module = module_new(batch, jit->machines[batch->bodies[0].graph->tier], false);
    size_t budget = batch->root_count ? PROGRAM_INLINING_BUDGET : UNIT_INLINING_BUDGET;
    module_translate(&module, module.tier == TIER_QUICK ? 0 : budget, &jit->entry_count);
    LLVMValueRef map = module_code_map(&module, arena_printf(&module.arena, "code_map.%u", jit->entry_count));
    if (map)
        LLVMSetLinkage(map, LLVMExternalLinkage);
    LLVMSetTargetMachineFastISel(module.machine, module.tier == TIER_QUICK ||
                                                     (!batch->root_count && is_mostly_helpers(batch)));
    LLVMMemoryBufferRef object = NULL;
    if (module_optimise(&module, error)) {
        keep_vectors_beside_conversions(&module);
        object = module_generate(&module, LLVMObjectFile, error);
    }

    bool loaded = object && load_object(jit, &module, object, error);
    CodeMap *loaded_map = loaded && map ? look_up(jit, map, error) : NULL;
    if (loaded_map)
        call_stack_add_code(loaded_map);
    if (object)
        LLVMDisposeMemoryBuffer(object);
    module_free(&module);
    return loaded;
}
