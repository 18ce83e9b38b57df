// Rewrites that make a function of a listing easier to read, and do not change what it does.
#include "codegen/llvm/listing.h"

#include "codegen/llvm/translator.h"

// Globals

// Whether the global is one that the program did not name, such as `regex.`.
static bool is_unnamed(const char *name) {
    return name[strlen(name) - 1] == '.';
}

// Each member is a type of its own, which is the only way to name a member in LLVM: the value, and the rest
// of its slot.
LLVMTypeRef describe_globals(Module *module) {
    size_t count = module->ir->globals.count;
    Arena arena = {0};
    LLVMTypeRef *members = ARENA_ARRAY(&arena, LLVMTypeRef, count + 1);
    for (size_t i = 0; i < count; i++) {
        const Register *global = &module->ir->globals.items[i];
        LLVMTypeRef parts[] = {module->types[global->storage ? global->storage : STORAGE_VALUE],
                               module->int64};
        _Static_assert(sizeof(Slot) == 2 * sizeof(int64_t), "the parts above");
        members[i] = LLVMStructCreateNamed(
            module->context, is_unnamed(global->name) ? arena_printf(&arena, "global.%s%zu", global->name, i)
                                                      : arena_printf(&arena, "global.%s", global->name));
        LLVMStructSetBody(members[i], parts, global->storage == STORAGE_TEXT ? 1 : 2, false);
    }
    LLVMTypeRef globals = LLVMStructCreateNamed(module->context, "Globals");
    LLVMStructSetBody(globals, members, (unsigned)count, false);
    arena_free(&arena);
    return globals;
}

size_t offset_from(const Module *module, LLVMValueRef base, LLVMValueRef address) {
    if (address == base)
        return 0;
    if (!LLVMIsAGetElementPtrInst(address) || LLVMGetOperand(address, 0) != base ||
        LLVMGetGEPSourceElementType(address) != module->byte ||
        !LLVMIsAConstantInt(LLVMGetOperand(address, 1)))
        return SIZE_MAX;
    return LLVMConstIntGetZExtValue(LLVMGetOperand(address, 1));
}

// LLVM's passes turn every member's address into an offset in bytes, so this comes after them.
void use_named_globals(Module *module, LLVMValueRef function, LLVMTypeRef type) {
    LLVMValueRef globals = LLVMGetParam(function, PARAMETER_GLOBALS);
    Arena arena = {0};
    LLVMValueRef *addresses = ARENA_ARRAY(&arena, LLVMValueRef, module->ir->globals.count + 1);
    LLVMBasicBlockRef entry = LLVMGetFirstBasicBlock(function);
    LLVMValueRef latest = NULL; // of the addresses, which open the function
    FOR_EACH_BASIC_BLOCK(block, function) {
        FOR_EACH_INSTRUCTION(access, block) {
            if (!LLVMIsALoadInst(access) && !LLVMIsAStoreInst(access))
                continue;
            unsigned operand = LLVMIsAStoreInst(access) ? 1 : 0;
            LLVMValueRef old = LLVMGetOperand(access, operand);
            size_t offset = offset_from(module, globals, old);
            size_t index = offset / sizeof(Slot);
            if (offset % sizeof(Slot) || index >= module->ir->globals.count)
                continue;
            const char *name = module->ir->globals.items[index].name;
            if (!addresses[index]) {
                LLVMPositionBuilderBefore(module->builder, latest ? LLVMGetNextInstruction(latest)
                                                                  : LLVMGetFirstInstruction(entry));
                LLVMSetCurrentDebugLocation2(module->builder, NULL);
                latest = addresses[index] = LLVMBuildStructGEP2(
                    module->builder, type, globals, (unsigned)index,
                    arena_printf(&arena, "%s%saddr" NAME_END, name, is_unnamed(name) ? "" : "."));
            }
            LLVMSetOperand(access, operand, addresses[index]);
            if (LLVMIsALoadInst(access))
                name_value(access, arena_printf(&arena, "%s" NAME_END, name));
            if (old != globals && !LLVMGetFirstUse(old))
                LLVMInstructionEraseFromParent(old);
        }
    }
    arena_free(&arena);
}

// Hints

static unsigned metadata_kind(const Module *module, const char *name) {
    return LLVMGetMDKindIDInContext(module->context, name, (unsigned)strlen(name));
}

static unsigned attribute_kind(const char *name) {
    return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

static void drop_attributes(LLVMValueRef call) {
    static const char *const HINTS[] = {"nonnull", "noundef", "nounwind", "dereferenceable"};
    for (size_t i = 0; i < COUNT_OF(HINTS); i++)
        for (int index = LLVMAttributeFunctionIndex; index <= (int)LLVMGetNumArgOperands(call); index++)
            LLVMRemoveCallSiteEnumAttribute(call, (LLVMAttributeIndex)index, attribute_kind(HINTS[i]));
}

// What only helped LLVM's passes, which have run. Branch weights stay, since they guide the machine code.
void drop_hints(Module *module, LLVMValueRef function) {
    static const char *const HINTS[] = {"tbaa",        "tbaa.struct", "range",
                                        "noundef",     "nonnull",     "align",
                                        "alias.scope", "noalias",     "llvm.mem.parallel_loop_access"};
    for (unsigned i = 1; i <= LLVMCountParams(function); i++) {
        LLVMRemoveEnumAttributeAtIndex(function, i, attribute_kind("align"));
        LLVMRemoveEnumAttributeAtIndex(function, i, attribute_kind("dereferenceable"));
    }
    FOR_EACH_BASIC_BLOCK(block, function) {
        FOR_EACH_INSTRUCTION(instruction, block) {
            for (size_t i = 0; i < COUNT_OF(HINTS); i++)
                LLVMSetMetadata(instruction, metadata_kind(module, HINTS[i]), NULL);
            if (!LLVMIsACallInst(instruction))
                continue;
            if (strcmp(name_of_value(LLVMGetCalledValue(instruction)),
                       "llvm.experimental.noalias.scope.decl") == 0)
                LLVMInstructionEraseFromParent(instruction);
            else
                drop_attributes(instruction);
        }
    }
}

// Blocks

// Without LLVM's passes the prologue is still a block of its own, which jumps to the graph's entry.
void merge_prologue(Module *module, LLVMValueRef function) {
    LLVMBuilderRef builder = module->builder;
    LLVMBasicBlockRef prologue = LLVMGetFirstBasicBlock(function);
    LLVMBasicBlockRef entry = LLVMGetNextBasicBlock(prologue);
    LLVMInstructionEraseFromParent(LLVMGetBasicBlockTerminator(prologue));
    LLVMPositionBuilderBefore(builder, LLVMGetFirstInstruction(entry));
    LLVMSetCurrentDebugLocation2(builder, NULL);
    FOR_EACH_INSTRUCTION(instruction, prologue) {
        const char *name = LLVMIsAAllocaInst(instruction) ? "slots" : "constant";
        LLVMInstructionRemoveFromParent(instruction);
        LLVMInsertIntoBuilderWithName(builder, instruction, name);
    }
    LLVMDeleteBasicBlock(prologue);
}

// Whether the branch is expected never to go that way, or to go there only to report an error.
static bool is_cold_edge(const Module *module, LLVMValueRef branch, unsigned way) {
    enum { RARE = 500 }; // times less likely than the other way
    if (LLVMIsAUnreachableInst(LLVMGetBasicBlockTerminator(LLVMGetSuccessor(branch, way))))
        return true;
    LLVMValueRef weights = LLVMGetMetadata(branch, metadata_kind(module, "prof"));
    LLVMValueRef members[4]; // one or two words, and then a weight for each way
    unsigned count = weights ? LLVMGetMDNodeNumOperands(weights) : 0;
    if (LLVMGetNumSuccessors(branch) != 2 || count < 3 || count > COUNT_OF(members))
        return false;
    LLVMGetMDNodeOperands(weights, members);
    return LLVMConstIntGetZExtValue(members[count - 2 + way]) * RARE <
           LLVMConstIntGetZExtValue(members[count - 1 - way]);
}

typedef struct Heat {
    LLVMBasicBlockRef block;
    bool is_hot;
} Heat;

typedef VECTOR(Heat) Heats; // sorted by block

static int by_block(const void *left, const void *right) {
    uintptr_t a = (uintptr_t)((const Heat *)left)->block;
    uintptr_t b = (uintptr_t)((const Heat *)right)->block;
    return (a > b) - (a < b);
}

static bool *hotness_of(const Heats *heats, LLVMBasicBlockRef block) {
    return &((Heat *)bsearch(&(Heat){block}, heats->items, heats->count, sizeof(Heat), by_block))->is_hot;
}

// A block is hot if it can be reached without taking a cold edge.
static Heats find_hot_blocks(const Module *module, LLVMValueRef function) {
    Heats heats = {0};
    VECTOR_PUSH(heats, (Heat){LLVMGetFirstBasicBlock(function), true});
    for (LLVMBasicBlockRef block = heats.items[0].block; (block = LLVMGetNextBasicBlock(block));)
        VECTOR_PUSH(heats, (Heat){block});
    qsort(heats.items, heats.count, sizeof(Heat), by_block);

    VECTOR(LLVMBasicBlockRef) pending = {0};
    VECTOR_PUSH(pending, LLVMGetFirstBasicBlock(function));
    while (pending.count) {
        LLVMValueRef branch = LLVMGetBasicBlockTerminator(pending.items[--pending.count]);
        for (unsigned way = 0; way < LLVMGetNumSuccessors(branch); way++) {
            bool *is_hot = hotness_of(&heats, LLVMGetSuccessor(branch, way));
            if (!*is_hot && !is_cold_edge(module, branch, way)) {
                *is_hot = true;
                VECTOR_PUSH(pending, LLVMGetSuccessor(branch, way));
            }
        }
    }
    free((void *)pending.items);
    return heats;
}

LLVMBasicBlockRef move_cold_blocks_last(Module *module, LLVMValueRef function) {
    Heats heats = find_hot_blocks(module, function);
    LLVMBasicBlockRef first_cold = NULL;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function), next; block && block != first_cold;
         block = next) {
        next = LLVMGetNextBasicBlock(block);
        if (*hotness_of(&heats, block))
            continue;
        first_cold = first_cold ? first_cold : block;
        if (next)
            LLVMMoveBasicBlockAfter(block, LLVMGetLastBasicBlock(function));
    }
    free(heats.items);
    return first_cold;
}
