// Gives every value and block of a listing a name. A value is named after its variable, or else after the
// operation that made it. Those that share a name are numbered in order: `sum`, `sum.1`, `sum.2`.
#include "codegen/llvm/listing.h"

typedef struct Naming {
    LLVMValueRef value;
    const char *name;
    size_t order;
} Naming;

typedef VECTOR(Naming) Namings;

// For an instruction that LLVM's passes made, or moved away from its origin.
static const char *name_by_kind(LLVMValueRef instruction) {
    if (LLVMIsAGetElementPtrInst(instruction) || LLVMIsAIntToPtrInst(instruction))
        return "address";
    if (LLVMIsACmpInst(instruction))
        return "test";
    if (LLVMIsAPHINode(instruction) || LLVMIsASelectInst(instruction))
        return "chosen";
    return LLVMIsALoadInst(instruction) ? "loaded" : "value";
}

// The member of the Runtime that the instruction gives the address of, or NULL.
static const char *runtime_member(const Module *module, LLVMValueRef instruction) {
#define MEMBER(path) {offsetof(Runtime, path), sizeof((Runtime *)NULL)->path, #path}
    static const struct {
        size_t offset, size;
        const char *name;
    } MEMBERS[] = {MEMBER(cx.reporter.position), MEMBER(cx),     MEMBER(record.nr),
                   MEMBER(record.fnr),           MEMBER(record), MEMBER(streams)};
#undef MEMBER
    LLVMValueRef function = LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction));
    size_t offset = offset_from(module, LLVMGetParam(function, PARAMETER_RUNTIME), instruction);
    // A struct and its first member have one address, and a call is given the struct.
    bool is_passed =
        LLVMGetFirstUse(instruction) && LLVMIsACallInst(LLVMGetUser(LLVMGetFirstUse(instruction)));
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++)
        if (offset - MEMBERS[i].offset < MEMBERS[i].size && (MEMBERS[i].size > sizeof(Word) || !is_passed))
            return MEMBERS[i].name;
    return NULL;
}

// Strips what LLVM's passes have appended to a name: numbers, and words that record what they did.
static const char *plain_name(const char *name, Arena *arena) {
    static const char *const NOISE[] = {"i", "lr", "thread", "pre", "split", "lcssa", "loopexit"};
    char *plain = arena_allocate(arena, strlen(name) + 1);
    const char *cut = strstr(name, "thread-pre-split");
    const char *end = cut ? cut : name + strlen(name);
    for (size_t length = 0; name < end; name += strcspn(name, "."), name += *name == '.') {
        Text word = {name, strcspn(name, ".0123456789")};
        word.length = text_end(word) > end ? (size_t)(end - name) : word.length;
        bool is_noise = !word.length;
        for (size_t i = 0; i < COUNT_OF(NOISE); i++)
            is_noise |= text_is(word, NOISE[i]);
        if (is_noise)
            continue;
        if (length)
            plain[length++] = '.';
        memcpy(plain + length, word.bytes, word.length);
        length += word.length;
    }
    return plain;
}

// The name that the value was given, or else LLVM's; empty if it has neither.
static const char *present_name(LLVMValueRef value, Arena *arena) {
    const char *name = name_of_value(value);
    size_t length = strcspn(name, NAME_END);
    if (!name[length])
        return *name == '.' ? "" : plain_name(name, arena);
    return arena_copy_text(arena, (Text){name, length - (length && name[length - 1] == '.')}).bytes;
}

static const char *name_instruction(const Module *module, LLVMValueRef instruction, Arena *arena) {
    const char *member = runtime_member(module, instruction);
    if (member)
        return arena_printf(arena, "runtime.%s", member);
    const char *name = present_name(instruction, arena);
    if (*name)
        return name;
    return origin_operation(instruction) ? origin_operation(instruction) : name_by_kind(instruction);
}

// A block keeps its statement's name, and one that lies within a helper takes the operation's. Inlining
// names the rest of the calling block after the callee, so that gets its statement's name back.
static const char *name_block(LLVMBasicBlockRef block, Arena *arena) {
    Text old = text_of(LLVMGetBasicBlockName(block));
    if (text_starts_with(old, "inline.") || text_starts_with(old, "awk.") || text_starts_with(old, "body.")) {
        FOR_EACH_INSTRUCTION(instruction, block)
            if (!LLVMIsAPHINode(instruction) && origin_position(instruction))
                return origin_block(instruction);
        return "join";
    }
    const char *name = present_name(LLVMBasicBlockAsValue(block), arena);
    if (*name)
        return name;
    const char *operation = origin_operation(LLVMGetBasicBlockTerminator(block));
    return operation ? arena_printf(arena, "in.%s", operation) : "block";
}

static int by_name_and_order(const void *left, const void *right) {
    const Naming *a = left;
    const Naming *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->order > b->order) - (a->order < b->order);
}

// Frees the value's present name for others to take.
static void add_naming(Namings *namings, LLVMValueRef value, const char *name) {
    VECTOR_PUSH(*namings, (Naming){value, name, namings->count});
    name_value(value, "");
}

void name_everything(const Module *module, LLVMValueRef function) {
    Arena arena = {0};
    Namings namings = {0};
    for (LLVMValueRef parameter = LLVMGetFirstParam(function); parameter;
         parameter = LLVMGetNextParam(parameter)) {
        const char *name = present_name(parameter, &arena);
        add_naming(&namings, parameter, *name ? name : "unused");
    }
    FOR_EACH_BASIC_BLOCK(block, function)
        FOR_EACH_INSTRUCTION(instruction, block)
            if (LLVMGetTypeKind(LLVMTypeOf(instruction)) != LLVMVoidTypeKind)
                add_naming(&namings, instruction, name_instruction(module, instruction, &arena));
    FOR_EACH_BASIC_BLOCK(block, function)
        add_naming(&namings, LLVMBasicBlockAsValue(block),
                   block == LLVMGetFirstBasicBlock(function) ? "entry" : name_block(block, &arena));

    if (namings.count)
        qsort(namings.items, namings.count, sizeof(Naming), by_name_and_order);
    for (size_t i = 0, repeats = 0; i < namings.count; i++) {
        const char *name = namings.items[i].name;
        repeats = i && strcmp(name, namings.items[i - 1].name) == 0 ? repeats + 1 : 0;
        name_value(namings.items[i].value, repeats ? arena_printf(&arena, "%s.%zu", name, repeats) : name);
    }
    free(namings.items);
    arena_free(&arena);
}
