// Marks instructions with where they came from, in a form that LLVM's passes keep up to date: a debug
// location. Its line is a Position, its column is one more than the number of an Operation, and its file is
// named after the graph's block. The marks are removed before the module is printed.
#include "codegen/llvm/listing.h"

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

// A variable's name, or else that of whatever made the value, such as `field2`; or NULL.
static const char *choose_name(Module *module, const Node *node) {
    if (node->name)
        return node->name;
    if (node->kind == NODE_CALL)
        return module->ir->functions.items[node->index]->name;
    if (node->kind != NODE_OPERATE)
        return NULL;
    const char *operation = operation_table[node->operation].name;
    if (text_starts_with(text_of(operation), "field_") && node->storage != STORAGE_BOOL &&
        node->input_count && input(node, 0)->kind == NODE_CONSTANT &&
        input(node, 0)->storage == STORAGE_INTEGER)
        return arena_printf(&module->arena, "field%lld", (long long)input(node, 0)->constant.integer);
    return operation;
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
    const char *name = choose_name(module, node);
    if (name)
        name_value(value, arena_printf(&module->arena, "%s" NAME_END, name));
}

Position origin_position(LLVMValueRef instruction) {
    _Static_assert(NO_POSITION == 0, "the line of an instruction that has no location");
    return LLVMGetDebugLocLine(instruction);
}

const char *origin_operation(LLVMValueRef instruction) {
    unsigned column = LLVMGetDebugLocColumn(instruction);
    return column ? operation_table[column - 1].name : NULL;
}

const char *origin_block(LLVMValueRef instruction) {
    return LLVMGetDebugLocFilename(instruction, &(unsigned){0});
}
