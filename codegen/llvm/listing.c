// Prints a listing. LLVM can only print a module whole and without comments, so its text is cut into
// functions, declarations and the rest, and put together again in a better order.
#include "codegen/llvm/listing.h"

#include "runtime/base/utf8.h"

#include <assert.h>
#include <ctype.h>
#include <llvm-c/DebugInfo.h>

enum { LONGEST_EXCERPT = 160 }; // of a source line, in characters

// A function that the module defines.
typedef struct Definition {
    Position position;        // in the program; NO_POSITION for the code that starts and ends a run
    VECTOR(Position) origins; // of each instruction
    size_t hot_blocks;        // those before the cold ones
    Text text;                // as LLVM printed it
} Definition;

typedef struct ListingPrinter {
    Module *module;
    const Sources *sources;
    Buffer *out;
    VECTOR(Definition) definitions;
    Buffer head, constants, declarations, tail; // the other lines of LLVM's text
    Position shown_from, shown_to;              // the source in the latest comment
} ListingPrinter;

// Before LLVM's passes

static bool is_numeric(Role role) {
    Storage storage = role_storage(role);
    return storage == STORAGE_VOID || storage == STORAGE_BOOL || storage == STORAGE_INTEGER ||
           storage == STORAGE_NUMBER || storage == STORAGE_OPTIONAL;
}

// Whether the operation is arithmetic, or looks through a window into a dense array.
static bool is_worth_seeing_inside(const OperationInfo *info) {
    bool is_arithmetic = !effects_read(info->effects) && is_numeric(info->result);
    bool uses_window = info->result == ROLE_WINDOW;
    for (size_t i = 0; i < info->operand_count; i++) {
        is_arithmetic &= is_numeric(info->operands[i]);
        uses_window |= info->operands[i] == ROLE_WINDOW || info->operands[i] == ROLE_ADDRESS;
    }
    return is_arithmetic || uses_window;
}

// The fast path for a record, a string or a hash table takes dozens of lines, and its name says more.
static void call_library_helpers(Module *module) {
    for (Operation operation = 0; operation < OPERATION_COUNT; operation++) {
        LLVMValueRef *inlined = &module->helpers[true][operation];
        if (*inlined && !is_worth_seeing_inside(&operation_table[operation])) {
            LLVMReplaceAllUsesWith(*inlined, module_helper(module, operation, false));
            LLVMDeleteFunction(*inlined);
            *inlined = NULL;
        }
    }
}

static const IrFunction *source_of(const Module *module, size_t body) {
    return module->ir->functions.items[module->batch->bodies[body].graph->unit.function];
}

// Whether the body is one of the program's own functions or sections, and not a loop or a fallback.
static bool is_users(const Module *module, size_t body) {
    const Graph *graph = module->batch->bodies[body].graph;
    return body >= module->batch->root_count && graph->unit.loop == WHOLE_FUNCTION && graph->speculates &&
           source_of(module, body)->position != NO_POSITION;
}

static void rename_function(Module *module, size_t body, LLVMValueRef function, const char *prefix) {
    const Graph *graph = module->batch->bodies[body].graph;
    const char *loop =
        graph->unit.loop == WHOLE_FUNCTION ? "" : arena_printf(&module->arena, ".loop%u", graph->unit.loop);
    name_value(function, arena_printf(&module->arena, "%s.%s%s%s", prefix, source_of(module, body)->name,
                                      loop, graph->speculates ? "" : ".fallback"));
}

// Only the user's own code has the prefix `awk.`, so a function that is named `run` can be `awk.run`.
static void prepare_functions(Module *module) {
    for (size_t i = 0; i < module->batch->count; i++) {
        bool is_root = i < module->batch->root_count;
        bool has_wrapper = module->entries[i] && module->entries[i] != module->bodies[i];
        rename_function(module, i, module->bodies[i],
                        is_users(module, i) || (is_root && has_wrapper) ? "body" : "jitawk");
        if (has_wrapper)
            rename_function(module, i, module->entries[i], is_root ? "jitawk" : "entry");
        if (has_wrapper && is_root)
            module_add_attribute(module, module->bodies[i], LLVMAttributeFunctionIndex, "alwaysinline", 0);
    }
    for (size_t i = 0; i < module->batch->count; i++)
        if (is_users(module, i))
            rename_function(module, i, module->bodies[i], "awk");
}

// After them

static Position position_of(const Module *module, LLVMValueRef function) {
    for (size_t i = 0; i < module->batch->count; i++)
        if (is_users(module, i) && module->bodies[i] == function)
            return source_of(module, i)->position;
    return NO_POSITION;
}

// A phi or a branch often comes from another line than the instructions around it.
static bool is_worth_a_comment(LLVMValueRef instruction) {
    return !LLVMIsAPHINode(instruction) &&
           !(LLVMIsATerminatorInst(instruction) && LLVMGetNumSuccessors(instruction));
}

static Definition tidy_definition(Module *module, LLVMValueRef function, LLVMTypeRef globals) {
    Definition definition = {position_of(module, function)};
    if (LLVMCountParams(function) >= FIXED_PARAMETERS &&
        strcmp(name_of_value(LLVMGetParam(function, PARAMETER_GLOBALS)), "globals") == 0)
        use_named_globals(module, function, globals);
    drop_hints(module, function);
    LLVMBasicBlockRef first_cold = move_cold_blocks_last(module, function);
    name_everything(module, function);

    bool is_hot = true;
    FOR_EACH_BASIC_BLOCK(block, function) {
        is_hot &= block != first_cold;
        definition.hot_blocks += is_hot;
        FOR_EACH_INSTRUCTION(instruction, block)
            VECTOR_PUSH(definition.origins,
                        is_worth_a_comment(instruction) ? origin_position(instruction) : NO_POSITION);
    }
    return definition;
}

static void tidy_module(ListingPrinter *l) {
    Module *module = l->module;
    LLVMTypeRef globals = describe_globals(module);
    FOR_EACH_FUNCTION(function, module->llvm)
        if (!LLVMIsDeclaration(function))
            VECTOR_PUSH(l->definitions, tidy_definition(module, function, globals));
    LLVMStripModuleDebugInfo(module->llvm);
    FOR_EACH_FUNCTION(function, module->llvm)
        if (LLVMIsDeclaration(function) && !LLVMGetFirstUse(function))
            LLVMDeleteFunction(function);
}

// Printing

// Takes the first line from the text, with its newline.
static Text take_line(Text *text) {
    const char *newline = memchr(text->bytes, '\n', text->length);
    Text line = {text->bytes, newline ? (size_t)(newline + 1 - text->bytes) : text->length};
    *text = text_slice(*text, line.length, text->length);
    return line;
}

static void put(Buffer *out, Text text) {
    if (text.length)
        buffer_append_bytes(out, text.bytes, text.length);
}

// LLVM prints the definitions in the order of the module.
static void cut_into_parts(ListingPrinter *l, Text text) {
    for (size_t count = 0; text.length;) {
        Text line = take_line(&text);
        if (text_starts_with(line, "define ")) {
            while (!text_starts_with(take_line(&text), "}"))
                continue;
            l->definitions.items[count++].text = (Text){line.bytes, (size_t)(text.bytes - line.bytes)};
        } else if (text_starts_with(line, "target ") || text_starts_with(line, "module asm ") ||
                   text_starts_with(line, "%")) {
            put(&l->head, line);
        } else if (text_starts_with(line, "@")) {
            put(&l->constants, line);
        } else if (text_starts_with(line, "declare ")) {
            put(&l->declarations, line);
        } else if (!text_starts_with(line, "\n") && !text_starts_with(line, ";") &&
                   !text_starts_with(line, "source_filename")) {
            put(&l->tail, line);
        }
    }
}

// Prints the source line as a comment, unless the latest comment shows it. Of a very long line, it prints
// a part that starts at the position.
static void show_source(ListingPrinter *l, Position position, const char *indent) {
    if (position == NO_POSITION || (l->shown_from <= position && position <= l->shown_to))
        return;
    Location location = sources_locate(l->sources, position);
    Text line = location.line_text;
    size_t start = line.length > LONGEST_EXCERPT ? location.line_offset : 0;
    Text excerpt = text_slice(line, start, line.length);
    if (excerpt.length > LONGEST_EXCERPT)
        excerpt.length = utf8_skip(excerpt, LONGEST_EXCERPT);
    l->shown_from = position - (Position)(location.line_offset - start);
    l->shown_to = l->shown_from + (Position)excerpt.length;
    while (excerpt.length && isblank((unsigned char)excerpt.bytes[0]))
        excerpt = text_slice(excerpt, 1, excerpt.length);

    buffer_printf(l->out, "%s; ", indent);
    size_t first = l->out->length;
    if (l->sources->files.count > 1)
        buffer_printf(l->out, "%.*s:", TEXT_ARGUMENTS(location.file));
    buffer_printf(l->out, "%zu: ", location.line);
    put(l->out, excerpt);
    for (size_t i = first; i < l->out->length; i++) // so that nothing ends the comment
        if ((unsigned char)l->out->bytes[i] < ' ')
            l->out->bytes[i] = ' ';
    buffer_append_byte(l->out, '\n');
}

// An instruction's first line is indented by two spaces. Only a `switch` has more, of which the last is ` ]`.
static bool starts_instruction(Text line) {
    return text_starts_with(line, "  ") && !text_starts_with(line, "   ") && !text_starts_with(line, "  ]");
}

static void print_definition(ListingPrinter *l, const Definition *definition) {
    l->shown_from = l->shown_to = NO_POSITION;
    buffer_append_byte(l->out, '\n');
    show_source(l, definition->position, "");
    size_t instructions = 0;
    size_t blocks = 0;
    for (Text text = definition->text; text.length;) {
        Text line = take_line(&text);
        if (starts_instruction(line))
            show_source(l, definition->origins.items[instructions++], "  ");
        put(l->out, line);
        if (text_starts_with(line, "\n") && ++blocks == definition->hot_blocks)
            buffer_printf(l->out, "; Cold paths\n");
    }
}

// The user's code in the order of the source, and then the rest in the order that LLVM printed it.
static int by_place_in_listing(const void *left, const void *right) {
    const Definition *a = left;
    const Definition *b = right;
    if (a->position == b->position)
        return (a->text.bytes > b->text.bytes) - (a->text.bytes < b->text.bytes);
    bool is_first = b->position == NO_POSITION || (a->position != NO_POSITION && a->position < b->position);
    return is_first ? -1 : 1;
}

static void print_part(ListingPrinter *l, const char *title, Buffer *part) {
    if (part->length) {
        buffer_printf(l->out, "%s", title);
        put(l->out, buffer_text(part));
    }
    buffer_free(part);
}

static void print_module(ListingPrinter *l) {
    assert(l->definitions.items); // there is always main
    char *text = LLVMPrintModuleToString(l->module->llvm);
    cut_into_parts(l, text_of(text));
    qsort(l->definitions.items, l->definitions.count, sizeof(Definition), by_place_in_listing);
    print_part(l, "", &l->head);
    for (size_t i = 0; i < l->definitions.count; i++) {
        Definition *definition = &l->definitions.items[i];
        if (definition->position == NO_POSITION && (i == 0 || definition[-1].position != NO_POSITION))
            buffer_printf(l->out, "\n; What follows starts the program, runs it and ends it.\n");
        print_definition(l, definition);
        free(definition->origins.items);
    }
    print_part(l, "\n; Constants\n", &l->constants);
    print_part(l, "\n; From libjitawk.a, the C library and LLVM\n", &l->declarations);
    print_part(l, "\n", &l->tail);
    LLVMDisposeMessage(text);
}

bool write_listing(Module *module, const OutputOptions *options, Buffer *out, Buffer *error) {
    prepare_functions(module);
    FOR_EACH_FUNCTION(function, module->llvm)
        if (LLVMGetSubprogram(function))
            merge_prologue(module, function);
    if (options->kind == OUTPUT_LLVM)
        call_library_helpers(module);
    module->has_inlined_helpers = true; // runs the inliner, which merges a root with its wrapper
    if (options->kind != OUTPUT_RAW_LLVM && !module_optimise(module, error))
        return false;

    ListingPrinter printer = {module, options->sources, out};
    tidy_module(&printer);
    print_module(&printer);
    free(printer.definitions.items);
    return true;
}
