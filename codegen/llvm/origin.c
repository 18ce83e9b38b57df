// Marks instructions with where they came from, in a form that LLVM's passes keep up to date: a debug
// location. Its line is a Position, its column is one more than the number of an Operation, and its file is
// named after the graph's block. The marks are removed before the module is printed.
#include "codegen/llvm/listing.h"

#include "codegen/llvm/translator.h"

#include <llvm-c/DebugInfo.h>

static LLVMMetadataRef file_named(const Module *module, const char *name) {
    return LLVMDIBuilderCreateFile(module->origins, name, strlen(name), "", 0);
}

void origins_start(Module *module) {
    module->origins = LLVMCreateDIBuilder(module->llvm);
    LLVMDIBuilderCreateCompileUnit(module->origins, LLVMDWARFSourceLanguageC, file_named(module, "block"), "",
                                   0, true, "", 0, 0, "", 0, LLVMDWARFEmissionLineTablesOnly, 0, false, false,
                                   "", 0, "", 0);
}

void origins_finish(Module *module) {
    LLVMDIBuilderFinalize(module->origins);
    LLVMDisposeDIBuilder(module->origins);
    module->origins = NULL;
}

static LLVMMetadataRef scope_of(const Module *module, LLVMValueRef function, const Block *block) {
    if (!LLVMGetSubprogram(function)) {
        LLVMMetadataRef file = file_named(module, "block");
        LLVMMetadataRef type =
            LLVMDIBuilderCreateSubroutineType(module->origins, file, NULL, 0, LLVMDIFlagZero);
        LLVMSetSubprogram(function, LLVMDIBuilderCreateFunction(module->origins, file, "", 0, "", 0, file, 0,
                                                                type, true, true, 0, LLVMDIFlagZero, true));
    }
    return LLVMDIBuilderCreateLexicalBlockFile(module->origins, LLVMGetSubprogram(function),
                                               file_named(module, block->name), 0);
}

// A variable's name, or else that of whatever made the value, such as `field2`.
static const char *choose_name(const Module *module, const Node *node, Arena *arena) {
    if (node->name)
        return arena_printf(arena, "%s" NAME_END, node->name);
    if (node->kind == NODE_CALL)
        return arena_printf(arena, "%s" NAME_END, module->ir->functions.items[node->index]->name);
    if (node->kind != NODE_OPERATE)
        return NULL;
    const char *operation = operation_table[node->operation].name;
    if (strncmp(operation, "field_", strlen("field_")) == 0 && node->storage != STORAGE_BOOL &&
        node->input_count && input(node, 0)->kind == NODE_CONSTANT &&
        input(node, 0)->storage == STORAGE_INTEGER)
        return arena_printf(arena, "field%lld" NAME_END, (long long)input(node, 0)->constant.integer);
    return arena_printf(arena, "%s" NAME_END, operation);
}

void origins_mark(Module *module, const Node *node, LLVMValueRef value) {
    LLVMBasicBlockRef block = LLVMGetInsertBlock(module->builder);
    LLVMMetadataRef origin = LLVMDIBuilderCreateDebugLocation(
        module->context, node->origin.position, node->kind == NODE_OPERATE ? node->operation + 1U : 0,
        scope_of(module, LLVMGetBasicBlockParent(block), node->block), NULL);
    if (node->kind == NODE_GUARD) // it ended the block before, and its value is another node's
        block = LLVMGetPreviousBasicBlock(block);
    for (LLVMValueRef instruction = LLVMGetLastInstruction(block);
         instruction && !LLVMInstructionGetDebugLoc(instruction);
         instruction = LLVMGetPreviousInstruction(instruction))
        LLVMInstructionSetDebugLoc(instruction, origin);

    if (!value || LLVMIsConstant(value) || node->kind == NODE_GUARD ||
        LLVMTypeOf(value) == module->types[STORAGE_VOID] || (!node->name && *name_of_value(value)))
        return;
    Arena arena = {0};
    const char *name = choose_name(module, node, &arena);
    if (name)
        name_value(value, name);
    arena_free(&arena);
}

Position origin_position(LLVMValueRef instruction) {
    LLVMMetadataRef origin = LLVMInstructionGetDebugLoc(instruction);
    return origin ? LLVMDILocationGetLine(origin) : NO_POSITION;
}

const char *origin_operation(LLVMValueRef instruction) {
    LLVMMetadataRef origin = LLVMInstructionGetDebugLoc(instruction);
    unsigned column = origin ? LLVMDILocationGetColumn(origin) : 0;
    return column ? operation_table[column - 1].name : NULL;
}

const char *origin_block(LLVMValueRef instruction) {
    LLVMMetadataRef origin = LLVMInstructionGetDebugLoc(instruction);
    return origin ? LLVMDIFileGetFilename(LLVMDIScopeGetFile(LLVMDILocationGetScope(origin)), &(unsigned){0})
                  : NULL;
}
