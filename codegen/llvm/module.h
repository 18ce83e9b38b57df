// Builds one LLVM module: translates a batch of graphs into it, links in the helpers that it inlines, and
// runs LLVM's passes. A helper is the meaning of one operation, as a function.
#pragma once

#include "codegen/backend.h"
#include "codegen/llvm/version.h"
#include "codegen/opt/graph/graph.h"

#include <llvm-c/Core.h>
#include <llvm-c/Error.h>
#include <llvm-c/TargetMachine.h>

typedef struct Module {
    const Batch *batch;
    const IrProgram *ir;
    Tier tier;
    LLVMTargetMachineRef machine; // borrowed
    LLVMContextRef context;
    LLVMModuleRef llvm;
    LLVMBuilderRef builder;
    LLVMTypeRef types[STORAGE_COUNT];
    LLVMTypeRef pointer, byte, int32, int64;
    LLVMTypeRef entry_type; // of a NativeEntry

    LLVMValueRef helpers[2][OPERATION_COUNT]; // those in use: to be called, and to be inlined
    LLVMValueRef *functions;                  // by their number in the IR; NULL unless called directly
    LLVMValueRef *bodies;                     // the function that holds each body of the batch
    LLVMValueRef *entries;                    // the NativeEntry of each body that has one
    LLVMValueRef slots, resume;               // as the batch has them; the second is NULL until it is needed
    double inlining_frequency;                // of the coldest block whose helpers are inlined
    size_t inlinings_left;
    VECTOR(InlinedPosition) inlined; // for its CodeMap
    bool marks_calls, has_marks;     // likewise
    LLVMDIBuilderRef origins;        // only while a listing is being translated
    bool has_inlined_helpers, has_vector_loops, has_unrolled_loops;
    uint64_t failing_guard; // for tests: each guard fails the time that it is reached with this number
    Arena arena;            // holds the arrays above, and the names that are made for a listing
} Module;

// The body may delete the current function.
// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare
#define FOR_EACH_FUNCTION(function, llvm)                                     \
    for (LLVMValueRef function = LLVMGetFirstFunction(llvm), function##_next; \
         function && (function##_next = LLVMGetNextFunction(function), true); function = function##_next)
// NOLINTEND(bugprone-macro-parentheses)

static inline const char *name_of_value(LLVMValueRef value) {
    return LLVMGetValueName2(value, &(size_t){0});
}

static inline void name_value(LLVMValueRef value, const char *name) {
    LLVMSetValueName2(value, name, strlen(name));
}

// `cpu` is a name, "native", or NULL for the baseline.
LLVMTargetMachineRef machine_new(const char *cpu, Tier tier, Buffer *error);

// Names for values make the IR readable, and cost time.
Module module_new(const Batch *batch, LLVMTargetMachineRef machine, bool keep_names);
void module_free(Module *module);

// Translates the batch. At most `inlining_budget` helpers are inlined, in the blocks that run most.
// Unless `serial` is NULL, each entry takes the next number from it, which makes its name unique.
void module_translate(Module *module, size_t inlining_budget, unsigned *serial);

// After translating, adds the CodeMap under this name. Returns NULL if the code needs none.
LLVMValueRef module_code_map(Module *module, const char *name);

bool module_optimise(Module *module, Buffer *error);
LLVMMemoryBufferRef module_generate(Module *module, LLVMCodeGenFileType kind, Buffer *error);

// For the translator.
LLVMValueRef module_helper(Module *module, Operation operation, bool inlined);
LLVMValueRef module_add_global(Module *module, const char *name, LLVMValueRef contents); // an internal one
LLVMValueRef module_bytes(Module *module, Text bytes, const char *name);                 // a padded constant
LLVMValueRef module_call(const Module *module, LLVMValueRef function, LLVMValueRef *arguments,
                         unsigned count);
void module_add_attribute(const Module *module, LLVMValueRef function_or_call, int index, const char *name,
                          uint64_t value);

// Each moves LLVM's report into `error`, and returns whether there was none.
bool take_message(char *message, Buffer *error);
bool take_error(LLVMErrorRef failure, Buffer *error);

// The members of the Backend.
Jit *jit_open(JitOptions options, Buffer *error);
bool jit_compile(Jit *jit, const Batch *batch, Buffer *error);
void jit_close(Jit *jit);
bool output_program(const Batch *batch, const OutputOptions *options, Buffer *out, Buffer *error);
