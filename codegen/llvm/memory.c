// Values as the interpreter holds them: in slots, and in words.
#include "codegen/llvm/translator.h"

LLVMValueRef byte_address(const Module *module, LLVMValueRef base, size_t offset, const char *name) {
    LLVMValueRef index = constant_64(module, offset);
    return offset ? LLVMBuildInBoundsGEP2(module->builder, module->byte, base, &index, 1, name) : base;
}

// A pair is loaded and stored a member at a time, since LLVM's quick instruction selector gives up on
// structs.

LLVMValueRef load_slot(const Module *module, LLVMValueRef slots, size_t index, Storage storage,
                       const char *name) {
    LLVMBuilderRef builder = module->builder;
    LLVMValueRef address = byte_address(module, slots, index * sizeof(Slot), name);
    if (storage == STORAGE_BOOL)
        return LLVMBuildTrunc(builder, LLVMBuildLoad2(builder, module->byte, address, ""),
                              module->types[storage], name);
    if (!storage_is_pair(storage))
        return LLVMBuildLoad2(builder, module->types[storage], address, name);
    LLVMValueRef first = LLVMBuildLoad2(builder, module->pointer, address, "");
    LLVMValueRef second = LLVMBuildLoad2(builder, LLVMStructGetTypeAtIndex(module->types[storage], 1),
                                         byte_address(module, address, sizeof(void *), ""), "");
    LLVMValueRef pair = LLVMBuildInsertValue(builder, LLVMGetPoison(module->types[storage]), first, 0, "");
    return LLVMBuildInsertValue(builder, pair, second, 1, name);
}

void store_slot(const Module *module, LLVMValueRef slots, size_t index, LLVMValueRef value,
                const char *name) {
    LLVMBuilderRef builder = module->builder;
    LLVMValueRef address = byte_address(module, slots, index * sizeof(Slot), name);
    if (LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMStructTypeKind) {
        LLVMBuildStore(builder, LLVMBuildExtractValue(builder, value, 1, ""),
                       byte_address(module, address, sizeof(void *), ""));
        value = LLVMBuildExtractValue(builder, value, 0, "");
    }
    LLVMBuildStore(builder, LLVMTypeOf(value) == module->types[STORAGE_BOOL] ? word_of(module, value) : value,
                   address);
}

LLVMValueRef word_of(const Module *module, LLVMValueRef value) {
    if (!value || LLVMTypeOf(value) == module->types[STORAGE_VOID])
        return constant_64(module, 0);
    if (LLVMTypeOf(value) == module->pointer)
        return LLVMBuildPtrToInt(module->builder, value, module->int64, "");
    return LLVMBuildZExtOrBitCast(module->builder, value, module->int64, "");
}

LLVMValueRef from_word(const Module *module, LLVMValueRef word, Storage storage) {
    LLVMTypeRef type = module->types[storage];
    if (storage == STORAGE_VOID)
        return NULL;
    if (type == module->pointer)
        return LLVMBuildIntToPtr(module->builder, word, type, "");
    return LLVMBuildTruncOrBitCast(module->builder, word, type, "");
}
