// A whole program, with a main function, as LLVM IR, assembly or an object file.
#include "codegen/llvm/listing.h"

#include <llvm-c/ErrorHandling.h>

#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

// How many helpers are inlined. An executable is compiled once, so it can afford far more than the JIT.
enum { INLINING_BUDGET = 4000 };

static LLVMValueRef add_constant(Module *module, LLVMValueRef contents, const char *name) {
    LLVMValueRef global = module_add_global(module, name, contents);
    LLVMSetGlobalConstant(global, true);
    LLVMSetAlignment(global, sizeof(Word));
    return global;
}

static LLVMValueRef list_code(Module *module) {
    LLVMValueRef *code = ARENA_ARRAY(&module->arena, LLVMValueRef, module->batch->count);
    size_t count = 0;
    for (size_t i = 0; i < module->batch->count; i++) {
        if (module->entries[i]) {
            LLVMSetLinkage(module->entries[i], LLVMInternalLinkage);
            code[count++] = module->entries[i];
        }
    }
    return add_constant(module, LLVMConstArray2(module->pointer, code, count), "code");
}

// Returns a constant laid out as a Standalone.
static LLVMValueRef describe_program(Module *module, const OutputOptions *options) {
    LLVMValueRef map = module_code_map(module, "code_map");
    LLVMValueRef image =
        LLVMConstStringInContext2(module->context, options->image.bytes, options->image.length, true);
    LLVMValueRef members[] = {
        add_constant(module, image, "image"),
        list_code(module),
        module->slots,
        map ? map : LLVMConstNull(module->pointer),
        module_bytes(module, options->assignments, "assignments"),
        LLVMConstStringInContext2(module->context, (const char *)&options->settings, sizeof(Settings), true),
    };
    _Static_assert(offsetof(Standalone, settings) == sizeof(void *) * (COUNT_OF(members) - 1),
                   "the members above");
    return add_constant(module, LLVMConstStructInContext(module->context, members, COUNT_OF(members), false),
                        "program");
}

// int main(int argc, char **argv) { return standalone_main(argc, argv, &program); }
static void add_main(Module *module, LLVMValueRef program) {
    LLVMTypeRef parameters[] = {module->int32, module->pointer, module->pointer};
    LLVMTypeRef starter_type = LLVMFunctionType(module->int32, parameters, 3, false);
    LLVMValueRef starter = LLVMAddFunction(module->llvm, "standalone_main", starter_type);
    LLVMValueRef main =
        LLVMAddFunction(module->llvm, "main", LLVMFunctionType(module->int32, parameters, 2, false));
    LLVMPositionBuilderAtEnd(module->builder, LLVMAppendBasicBlockInContext(module->context, main, "entry"));
    LLVMValueRef arguments[] = {LLVMGetParam(main, 0), LLVMGetParam(main, 1), program};
    name_value(arguments[0], "argc");
    name_value(arguments[1], "argv");
    LLVMBuildRet(module->builder,
                 LLVMBuildCall2(module->builder, starter_type, starter, arguments, 3, "status"));
}

static bool write_code(Module *module, OutputKind kind, Buffer *out, Buffer *error) {
    if (!module_optimise(module, error))
        return false;
    LLVMMemoryBufferRef code =
        module_generate(module, kind == OUTPUT_OBJECT ? LLVMObjectFile : LLVMAssemblyFile, error);
    if (!code)
        return false;
    buffer_append_bytes(out, LLVMGetBufferStart(code), LLVMGetBufferSize(code));
    LLVMDisposeMemoryBuffer(code);
    return true;
}

static bool write_program(Module *module, const OutputOptions *options, Buffer *out, Buffer *error) {
    bool is_listing = output_is_listing(options->kind);
    // The marks that locate calls for a fatal error would only clutter a short listing.
    module->marks_calls = options->kind != OUTPUT_RAW_LLVM && options->kind != OUTPUT_LLVM;
    if (is_listing)
        origins_start(module);
    module_translate(module, options->kind == OUTPUT_RAW_LLVM ? 0 : INLINING_BUDGET, NULL);
    if (is_listing)
        origins_finish(module);
    add_main(module, describe_program(module, options));
    return is_listing ? write_listing(module, options, out, error)
                      : write_code(module, options->kind, out, error);
}

static void end_trial(const char *complaint) {
    fputs(complaint, stderr);
    _exit(EXIT_FAILURE);
}

// Generates code for a main function alone, and exits.
_Noreturn static void try_processor(const Batch *batch, const char *cpu) {
    LLVMInstallFatalErrorHandler(end_trial);
    Buffer error = {0};
    LLVMTargetMachineRef machine = machine_new(cpu, TIER_FULL, &error);
    if (machine) {
        Module module = module_new(batch, machine, false);
        add_main(&module, LLVMConstNull(module.pointer));
        module_generate(&module, LLVMObjectFile, &error);
    }
    _exit(EXIT_SUCCESS);
}

// LLVM's C interface cannot be asked about a processor. Given a bad one it complains on stderr, and then
// aborts or carries on with another. So a child process tries the name, and passes by saying nothing.
static bool check_processor(const Batch *batch, const char *cpu, Buffer *error) {
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        buffer_printf(error, "cannot check the processor's name: %s", strerror(errno));
        return false;
    }
    if (child == 0) {
        close(ends[0]);
        dup2(ends[1], STDERR_FILENO);
        try_processor(batch, cpu);
    }
    close(ends[1]);
    bool silent = read(ends[0], &(char){0}, 1) == 0;
    close(ends[0]);
    waitpid(child, NULL, 0);
    if (!silent)
        buffer_printf(error,
                      "\"%s\" is not a processor of this architecture; --cpu takes native, or a name "
                      "from `clang --print-supported-cpus`",
                      cpu);
    return silent;
}

bool output_program(const Batch *batch, const OutputOptions *options, Buffer *out, Buffer *error) {
    if (options->cpu && !check_processor(batch, options->cpu, error))
        return false;
    LLVMTargetMachineRef machine = machine_new(options->cpu, TIER_FULL, error);
    if (!machine)
        return false;
    LLVMSetTargetMachineAsmVerbosity(machine, true);
    Module module = module_new(batch, machine, options->kind != OUTPUT_OBJECT);
    bool written = write_program(&module, options, out, error);
    module_free(&module);
    LLVMDisposeTargetMachine(machine);
    return written;
}
