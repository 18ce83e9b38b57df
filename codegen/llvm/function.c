// The LLVM functions of a batch: their signatures, their entries, and which of their helpers are inlined.
//
// Every function takes the runtime and the globals. The second pointer is `noalias` and no helper is given
// it, so LLVM knows that only the program's own calls touch a global.
#include "codegen/llvm/translator.h"

#include "codegen/opt/analysis/program.h"

#include <float.h>
#include <math.h>

// Signatures

static LLVMValueRef add_function(Module *module, const char *name, LLVMTypeRef type) {
    LLVMValueRef function = LLVMAddFunction(module->llvm, name, type);
    name_value(LLVMGetParam(function, PARAMETER_RUNTIME), "runtime");
    name_value(LLVMGetParam(function, PARAMETER_GLOBALS), "globals");
    module_add_attribute(module, function, LLVMAttributeFunctionIndex, "nounwind", 0);
    module_add_attribute(module, function, LLVMAttributeFunctionIndex, "uwtable", 1); // for the call stack
    module_add_attribute(module, function, PARAMETER_RUNTIME + 1, "dereferenceable", sizeof(Runtime));
    module_add_attribute(module, function, PARAMETER_RUNTIME + 1, "align", _Alignof(Runtime));
    module_add_attribute(module, function, PARAMETER_GLOBALS + 1, "noalias", 0);
    module_add_attribute(module, function, PARAMETER_GLOBALS + 1, "align", _Alignof(Slot));
    return function;
}

// The prefix keeps the program's names apart from those of the runtime and libc.
static const char *name_of(Graph *graph, const char *suffix) {
    return arena_printf(&graph->arena, "awk.%s%s%s", graph->ir->functions.items[graph->unit.function]->name,
                        graph->unit.loop == WHOLE_FUNCTION ? "" : ".loop", suffix);
}

static LLVMValueRef add_direct_function(Module *module, Graph *graph) {
    LLVMTypeRef *parameters =
        ARENA_ARRAY(&graph->arena, LLVMTypeRef, FIXED_PARAMETERS + graph->parameters.count);
    unsigned count = 0;
    while (count < FIXED_PARAMETERS)
        parameters[count++] = module->pointer;
    FOR_EACH(parameter, graph->parameters)
        parameters[count++] = module->types[parameter->storage];
    Storage result = module->ir->functions.items[graph->unit.function]->result;
    LLVMValueRef function = add_function(module, name_of(graph, ""),
                                         LLVMFunctionType(module->types[result], parameters, count, false));
    LLVMSetLinkage(function, LLVMInternalLinkage);
    LLVMSetFunctionCallConv(function, LLVMFastCallConv);
    return function;
}

// A NativeEntry that only calls the direct function.
static void define_wrapper(Module *module, Graph *graph, LLVMValueRef entry) {
    LLVMPositionBuilderAtEnd(module->builder, LLVMAppendBasicBlockInContext(module->context, entry, "entry"));
    LLVMValueRef *arguments =
        ARENA_ARRAY(&graph->arena, LLVMValueRef, FIXED_PARAMETERS + graph->parameters.count);
    unsigned count = 0;
    for (; count < FIXED_PARAMETERS; count++)
        arguments[count] = LLVMGetParam(entry, count);
    FOR_EACH(parameter, graph->parameters)
        arguments[count++] = load_slot(module, LLVMGetParam(entry, FIXED_PARAMETERS), parameter->index,
                                       parameter->storage, "");
    LLVMValueRef call = module_call(module, module->functions[graph->unit.function], arguments, count);
    LLVMBuildRet(module->builder, word_of(module, call));
}

static LLVMValueRef add_entry(Module *module, Graph *graph, unsigned *serial) {
    const char *suffix = graph->speculates ? ".entry" : ".fallback";
    if (serial)
        suffix = arena_printf(&graph->arena, ".%s%u", graph->tier == TIER_QUICK ? "quick" : "", ++*serial);
    LLVMValueRef entry = add_function(module, name_of(graph, suffix), module->entry_type);
    name_value(LLVMGetParam(entry, FIXED_PARAMETERS), "frame");
    return entry;
}

// Which helpers to inline

static int by_falling_frequency(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a < b) - (a > b);
}

// Inlining saves a nanosecond or so, which is nothing in a block that runs once or takes little of the time.
static double choose_inlining_frequency(const Batch *batch, size_t budget) {
    static const double LEAST_SHARE = 1.0 / 64;
    enum { FEW_HELPERS = 12, LEAST_RUNS_AHEAD_OF_TIME = 4 };
    VECTOR(double) frequencies = {0}; // of each call of a helper that could be inlined
    double hottest = 0;
    for (size_t i = 0; i < batch->count; i++) {
        FOR_EACH_NODE(node, batch->bodies[i].graph->blocks) {
            hottest = fmax(hottest, node->block->frequency);
            if (node->kind == NODE_OPERATE && !(operation_table[node->operation].effects & (NATIVE | BULKY)))
                VECTOR_PUSH(frequencies, node->block->frequency);
        }
    }
    double least = frequencies.count <= FEW_HELPERS ? DBL_MIN : hottest * LEAST_SHARE;
    if (batch->bodies[0].graph->program->is_ahead_of_time)
        least = LEAST_RUNS_AHEAD_OF_TIME;
    if (frequencies.count > budget) {
        qsort(frequencies.items, frequencies.count, sizeof(double), by_falling_frequency);
        least = fmax(least, frequencies.items[budget]);
    }
    free(frequencies.items);
    return least;
}

void module_translate(Module *module, size_t inlining_budget, unsigned *serial) {
    const Batch *batch = module->batch;
    LLVMTypeRef slots = LLVMArrayType2(module->pointer, module->ir->functions.count);
    module->slots = batch->slots ? constant_address(module, batch->slots)
                                 : module_add_global(module, "slots", LLVMConstNull(slots));
    module->inlinings_left = inlining_budget + inlining_budget / 4; // more blocks may be just as hot
    module->inlining_frequency =
        inlining_budget ? choose_inlining_frequency(batch, inlining_budget) : INFINITY;
    for (size_t i = 0; i < batch->count; i++) {
        Graph *graph = batch->bodies[i].graph;
        if (batch->bodies[i].is_direct)
            module->bodies[i] = module->functions[graph->unit.function] = add_direct_function(module, graph);
    }
    for (size_t i = 0; i < batch->count; i++) {
        const Body *body = &batch->bodies[i];
        if (body->is_entered)
            module->entries[i] = add_entry(module, body->graph, serial);
        if (!body->is_direct)
            module->bodies[i] = module->entries[i];
        translate_graph(module, body, module->bodies[i]);
        if (body->is_direct && body->is_entered)
            define_wrapper(module, body->graph, module->entries[i]);
    }
}
