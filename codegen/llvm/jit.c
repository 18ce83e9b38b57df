// Each part is compiled to an object file in memory, which ORC links against this process.
#include "codegen/llvm/module.h"

#include <llvm-c/ErrorHandling.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Object.h>

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

struct Jit {
    LLVMTargetMachineRef machine;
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

Jit *jit_open(JitOptions options, Buffer *error) {
    LLVMInstallFatalErrorHandler(options.on_fatal_error);
    Jit *jit = memory_allocate_zeroed(1, sizeof *jit);
    jit->machine = machine_new("native", error);
    if (!jit->machine || !take_error(LLVMOrcCreateLLJIT(&jit->orc, NULL), error)) {
        jit_close(jit);
        return NULL;
    }
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(jit->orc), note_report, jit);
    if (options.perf_map)
        jit->perf_map = open_perf_map();
    return jit;
}

void jit_close(Jit *jit) {
    if (jit->orc)
        LLVMConsumeError(LLVMOrcDisposeLLJIT(jit->orc));
    if (jit->machine)
        LLVMDisposeTargetMachine(jit->machine);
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
            if (pass == 1 && (strncmp(name, "awk.", strlen("awk.")) == 0 ||
                              strncmp(name, "helper_", strlen("helper_")) == 0))
                fprintf(jit->perf_map, "%" PRIx64 " %" PRIx64 " %s\n", base + LLVMGetSymbolAddress(symbol),
                        LLVMGetSymbolSize(symbol), name);
        }
        LLVMDisposeSymbolIterator(symbol);
    }
    fflush(jit->perf_map);
    if (binary)
        LLVMDisposeBinary(binary);
}

static bool load_object(Jit *jit, LLVMMemoryBufferRef object, const char *name, NativeEntry **entry,
                        Buffer *error) {
    LLVMMemoryBufferRef copy = LLVMCreateMemoryBufferWithMemoryRangeCopy(LLVMGetBufferStart(object),
                                                                         LLVMGetBufferSize(object), name);
    LLVMOrcExecutorAddress address = 0;
    if (!take_error(LLVMOrcLLJITAddObjectFile(jit->orc, LLVMOrcLLJITGetMainJITDylib(jit->orc), copy),
                    error) ||
        !take_error(LLVMOrcLLJITLookup(jit->orc, &address, name), error)) {
        if (jit->report.length)
            buffer_printf(buffer_clear(error), "%s", buffer_c_string(&jit->report));
        return false;
    }
    if (jit->perf_map)
        write_perf_map(jit, object, name, address);
    *entry = (NativeEntry *)address;
    return true;
}

bool jit_compile(Jit *jit, const IrProgram *ir, Part part, NativeEntry **entry, Buffer *error) {
    Buffer name = {0};
    buffer_printf(&name, "awk.%s.%s%u", ir->functions.items[part.function]->name,
                  part.loop ? "loop" : "entry", ++jit->entry_count);
    Module module = module_new(ir, jit->machine, false);
    module_add_entry(&module, part, buffer_c_string(&name));
    LLVMMemoryBufferRef object = NULL;
    if (module_link_helpers(&module, error) && module_optimise(&module, error))
        object = module_generate(&module, LLVMObjectFile, error);
    module_free(&module);

    bool loaded = object && load_object(jit, object, buffer_c_string(&name), entry, error);
    if (object)
        LLVMDisposeMemoryBuffer(object);
    buffer_free(&name);
    return loaded;
}
