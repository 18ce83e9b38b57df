// An LLVM module in the making: translated from the IR, joined with the helpers' bitcode, and optimised.
#pragma once

#include "codegen/backend.h"

#include <llvm-c/Core.h>
#include <llvm-c/Error.h>
#include <llvm-c/TargetMachine.h>

typedef struct Module {
    const IrProgram *ir;
    LLVMTargetMachineRef machine; // borrowed
    LLVMContextRef context;
    LLVMModuleRef llvm;
    LLVMModuleRef helpers; // read lazily; NULL once those in use are linked in
    LLVMBuilderRef builder;
    LLVMTypeRef types[STORAGE_COUNT];
    LLVMTypeRef pointer, int32, int64;
    LLVMValueRef declared[OPERATION_COUNT]; // the helper of each operation in use
    LLVMValueRef *functions;                // by their number in the IR; NULL until called
    VECTOR(uint32_t) pending;               // declared but not yet defined
} Module;

// `cpu` is a name, "native", or NULL for the baseline.
LLVMTargetMachineRef machine_new(const char *cpu, Buffer *error);

// Names for values make the IR readable, and cost time.
Module module_new(const IrProgram *ir, LLVMTargetMachineRef machine, bool keep_names);
void module_free(Module *module);

// Adds a NativeEntry for the part, and all that it calls.
LLVMValueRef module_add_entry(Module *module, Part part, const char *name);

bool module_link_helpers(Module *module, Buffer *error);
bool module_optimise(Module *module, Buffer *error);
LLVMMemoryBufferRef module_generate(Module *module, LLVMCodeGenFileType kind, Buffer *error);

// For the translator.
LLVMValueRef module_helper(Module *module, Operation operation);
LLVMValueRef module_bytes(Module *module, Text bytes, const char *name); // a padded constant
LLVMAttributeRef module_attribute(const Module *module, const char *name, uint64_t value);

// Each moves LLVM's report into `error`, and returns whether there was none.
bool take_message(char *message, Buffer *error);
bool take_error(LLVMErrorRef failure, Buffer *error);

// The members of the Backend.
Jit *jit_open(JitOptions options, Buffer *error);
bool jit_compile(Jit *jit, const IrProgram *ir, Part part, NativeEntry **entry, Buffer *error);
void jit_close(Jit *jit);
bool output_program(const IrProgram *ir, const OutputOptions *options, Buffer *out, Buffer *error);
