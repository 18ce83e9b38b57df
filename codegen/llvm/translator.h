// The state of translating one graph to an LLVM function. function.c makes the functions, translate.c their
// blocks and control, exit.c the ways out, and native.c and operation.c the operations.
#pragma once

#include "codegen/llvm/module.h"

// Every function starts with these two. A NativeEntry goes on with its frame.
enum { PARAMETER_RUNTIME, PARAMETER_GLOBALS, FIXED_PARAMETERS };

// The code that leaves through one snapshot.
typedef struct Stub {
    LLVMBasicBlockRef block;
    LLVMValueRef exit; // a phi of the SideExit that was taken
} Stub;

typedef struct Translator {
    Module *module;
    LLVMBuilderRef builder;
    LLVMBuilderRef prologue; // adds to the start of the function
    const Body *body; // a direct one takes and gives values in their own types, any other as a NativeEntry
    Graph *graph;
    LLVMValueRef function, rt, globals;
    LLVMValueRef buffer; // slots for an exit's values or a call's arguments; NULL until needed

    LLVMValueRef *values;             // by node
    Stub *stubs;                      // by snapshot
    LLVMBasicBlockRef *starts, *ends; // by block: its first and last LLVM block, since guards split it
    Position *inlined_calls;          // by inlined call of the graph: its position, once it has one
} Translator;

static inline LLVMValueRef constant_64(const Module *module, uint64_t value) {
    return LLVMConstInt(module->int64, value, false);
}

static inline LLVMValueRef constant_address(const Module *module, const volatile void *address) {
    return LLVMConstIntToPtr(constant_64(module, (uintptr_t)address), module->pointer);
}

// translate.c
void translate_graph(Module *module, const Body *body, LLVMValueRef function);
LLVMValueRef value_of(Translator *t, const Node *node);
LLVMValueRef buffer_of(Translator *t);
void set_metadata(const Module *module, LLVMValueRef instruction, const char *kind, LLVMMetadataRef node);
LLVMValueRef get_metadata(const Module *module, LLVMValueRef instruction, const char *kind); // or NULL
void weigh_branch(const Translator *t, LLVMValueRef branch, double first, double second);

// memory.c: values in slots and in words
LLVMValueRef byte_address(const Module *module, LLVMValueRef base, size_t offset, const char *name);
LLVMValueRef load_slot(const Module *module, LLVMValueRef slots, size_t index, Storage storage,
                       const char *name);
void store_slot(const Module *module, LLVMValueRef slots, size_t index, LLVMValueRef value, const char *name);
LLVMValueRef word_of(const Module *module, LLVMValueRef value); // NULL gives 0
LLVMValueRef from_word(const Module *module, LLVMValueRef word, Storage storage);

// code_map.c
Position position_for_errors(Translator *t, Origin origin);
LLVMValueRef build_marked_call(Translator *t, const Node *call, LLVMTypeRef type, LLVMValueRef callee,
                               LLVMValueRef *arguments, unsigned count);

// exit.c
void translate_guard(Translator *t, const Node *guard);
void translate_exit(Translator *t, const Node *exit);
LLVMValueRef translate_hotness(Translator *t, const Node *hotness);

// operation.c and native.c
LLVMValueRef translate_constant(Translator *t, const Node *constant);
LLVMValueRef translate_operation(Translator *t, const Node *node);
LLVMValueRef translate_native(Translator *t, const Node *node, const LLVMValueRef *operands);
LLVMValueRef opaque(Translator *t, LLVMValueRef constant);
