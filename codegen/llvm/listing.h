// A listing is a module's LLVM IR, arranged for a person to read. It is what --emit-llvm prints, and it is
// still valid input for LLVM's tools.
//
// It is made in three steps. While the program is translated, origin.c marks each instruction with the
// place and the operation that it came from. After LLVM's passes, tidy.c and names.c rewrite each
// function without changing what it does. Then listing.c prints the functions, the program's own first,
// with the source in comments.
#pragma once

#include "codegen/llvm/translator.h"

// Ends a name that is given to a value before names.c runs, since LLVM appends digits and words of its own.
#define NAME_END "$"

// origin.c
void origins_start(Module *module);
void origins_mark(Module *module, const Node *node, LLVMValueRef value); // of the node just translated
void origins_finish(Module *module);
Position origin_position(LLVMValueRef instruction);     // or NO_POSITION
const char *origin_operation(LLVMValueRef instruction); // its name, or NULL
const char *origin_block(LLVMValueRef instruction);     // its name, if there is a position

// tidy.c
LLVMTypeRef describe_globals(Module *module); // as a struct with a named member for each
size_t offset_from(const Module *module, LLVMValueRef base, LLVMValueRef address); // or SIZE_MAX
void use_named_globals(Module *module, LLVMValueRef function, LLVMTypeRef type);
void drop_hints(Module *module, LLVMValueRef function);
void merge_prologue(Module *module, LLVMValueRef function);
LLVMBasicBlockRef move_cold_blocks_last(Module *module, LLVMValueRef function); // the first of them, or NULL

// names.c
void name_everything(const Module *module, LLVMValueRef function);

// listing.c: optimises a translated module as the options ask, and appends its listing to `out`.
bool write_listing(Module *module, const OutputOptions *options, Buffer *out, Buffer *error);

// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare
#define FOR_EACH_BASIC_BLOCK(block, function)                               \
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block; \
         block = LLVMGetNextBasicBlock(block))

// The body may erase the current instruction.
#define FOR_EACH_INSTRUCTION(instruction, block)                                          \
    for (LLVMValueRef instruction = LLVMGetFirstInstruction(block), instruction##_next;   \
         instruction && (instruction##_next = LLVMGetNextInstruction(instruction), true); \
         instruction = instruction##_next)
// NOLINTEND(bugprone-macro-parentheses)
