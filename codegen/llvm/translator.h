// The state of translating one function, shared by translate.c (functions and control) and operation.c.
#pragma once

#include "codegen/llvm/module.h"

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
    LLVMValueRef recursion;    // what the function calls in place of itself; NULL for no substitute
    bool is_copy;              // of a recursive function, to be inlined into it
    bool inlines;              // the helpers of the current instruction
} Translator;

static inline void name_value(LLVMValueRef value, const char *name) {
    LLVMSetValueName2(value, name, strlen(name));
}

LLVMValueRef slot_address(const Module *module, LLVMBuilderRef builder, LLVMValueRef slots, size_t index,
                          const char *name);
LLVMTypeRef type_of(const Translator *t, Ref ref);
LLVMValueRef address_of(Translator *t, Ref ref);
LLVMValueRef read_operand(Translator *t, Ref ref);
void write_result(Translator *t, Ref ref, LLVMValueRef value);
void translate_operation(Translator *t, const Instruction *instruction);
