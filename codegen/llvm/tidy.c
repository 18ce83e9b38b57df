// Rewrites that make a function of a listing easier to read, and do not change what it does.
#include "codegen/llvm/listing.h"

// Globals

// Whether the global is one that the program did not name, such as `regex.`.
static bool is_unnamed(const char *name) {
    return name[strlen(name) - 1] == '.';
}

// Each member is a type of its own, which is the only way to name a member in LLVM: the value, and the rest
// of its slot.
LLVMTypeRef describe_globals(Module *module) {
    size_t count = module->ir->globals.count;
    LLVMTypeRef *members = ARENA_ARRAY(&module->arena, LLVMTypeRef, count + 1);
    for (size_t i = 0; i < count; i++) {
        const Register *global = &module->ir->globals.items[i];
        LLVMTypeRef parts[] = {module->types[global->storage ? global->storage : STORAGE_VALUE],
                               module->int64};
        _Static_assert(sizeof(Slot) == 2 * sizeof(int64_t), "the parts above");
        members[i] = LLVMStructCreateNamed(module->context,
                                           is_unnamed(global->name)
                                               ? arena_printf(&module->arena, "global.%s%zu", global->name, i)
                                               : arena_printf(&module->arena, "global.%s", global->name));
        LLVMStructSetBody(members[i], parts, global->storage == STORAGE_TEXT ? 1 : 2, false);
    }
    LLVMTypeRef globals = LLVMStructCreateNamed(module->context, "Globals");
    LLVMStructSetBody(globals, members, (unsigned)count, false);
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
    LLVMValueRef *addresses = ARENA_ARRAY(&module->arena, LLVMValueRef, module->ir->globals.count + 1);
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
                    arena_printf(&module->arena, "%s%saddr" NAME_END, name, is_unnamed(name) ? "" : "."));
            }
            LLVMSetOperand(access, operand, addresses[index]);
            if (LLVMIsALoadInst(access))
                name_value(access, arena_printf(&module->arena, "%s" NAME_END, name));
            if (old != globals && !LLVMGetFirstUse(old))
                LLVMInstructionEraseFromParent(old);
        }
    }
}

// Hints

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
                set_metadata(module, instruction, HINTS[i], NULL);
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

// Whether the branch is expected never to take that edge, or to take it only to report an error.
static bool is_cold_edge(const Module *module, LLVMValueRef branch, unsigned edge) {
    enum { RARE = 500 }; // times less likely than the other edge
    if (LLVMIsAUnreachableInst(LLVMGetBasicBlockTerminator(LLVMGetSuccessor(branch, edge))))
        return true;
    LLVMValueRef weights = get_metadata(module, branch, "prof");
    LLVMValueRef members[4]; // one or two words, and then a weight for each edge
    unsigned count = weights ? LLVMGetMDNodeNumOperands(weights) : 0;
    if (LLVMGetNumSuccessors(branch) != 2 || count < 3 || count > COUNT_OF(members))
        return false;
    LLVMGetMDNodeOperands(weights, members);
    return LLVMConstIntGetZExtValue(members[count - 2 + edge]) * RARE <
           LLVMConstIntGetZExtValue(members[count - 1 - edge]);
}

// A block is hot if it can be reached without taking a cold edge. Its terminator gets "hot" as metadata.
static void mark_hot_blocks(const Module *module, LLVMValueRef function) {
    VECTOR(LLVMBasicBlockRef) pending = {0};
    VECTOR_PUSH(pending, LLVMGetFirstBasicBlock(function));
    while (pending.count) {
        LLVMValueRef branch = LLVMGetBasicBlockTerminator(pending.items[--pending.count]);
        if (get_metadata(module, branch, "hot"))
            continue;
        set_metadata(module, branch, "hot", LLVMMDNodeInContext2(module->context, NULL, 0));
        for (unsigned edge = 0; edge < LLVMGetNumSuccessors(branch); edge++)
            if (!is_cold_edge(module, branch, edge))
                VECTOR_PUSH(pending, LLVMGetSuccessor(branch, edge));
    }
    free((void *)pending.items);
}

LLVMBasicBlockRef move_cold_blocks_last(Module *module, LLVMValueRef function) {
    mark_hot_blocks(module, function);
    LLVMBasicBlockRef first_cold = NULL;
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function), next; block && block != first_cold;
         block = next) {
        next = LLVMGetNextBasicBlock(block);
        LLVMValueRef branch = LLVMGetBasicBlockTerminator(block);
        if (get_metadata(module, branch, "hot")) {
            set_metadata(module, branch, "hot", NULL);
            continue;
        }
        first_cold = first_cold ? first_cold : block;
        if (next)
            LLVMMoveBasicBlockAfter(block, LLVMGetLastBasicBlock(function));
    }
    return first_cold;
}
