// From a graph to the body of an LLVM function: its blocks, phis, calls and globals.
#include "codegen/llvm/listing.h"
#include "codegen/opt/analysis/flow.h"

#include <llvm-c/DebugInfo.h>

// A rematerialised node is translated again wherever it is needed.
LLVMValueRef value_of(Translator *t, const Node *node) {
    if (node->rematerialised)
        return translate_operation(t, node);
    if (node->kind == NODE_CONSTANT && !t->values[node->id])
        t->values[node->id] = translate_constant(t, node);
    return t->values[node->id];
}

static uint32_t slots_needed(const Graph *graph) {
    uint32_t most = 1;
    FOR_EACH_NODE(node, graph->blocks)
        if ((node->kind == NODE_CALL || node->kind == NODE_SNAPSHOT) && node->input_count > most)
            most = node->input_count;
    return most;
}

LLVMValueRef buffer_of(Translator *t) {
    if (!t->buffer) {
        LLVMTypeRef slot = LLVMArrayType2(t->module->int64, sizeof(Slot) / sizeof(int64_t));
        t->buffer = LLVMBuildAlloca(t->prologue, LLVMArrayType2(slot, slots_needed(t->graph)), "slots");
    }
    return t->buffer;
}

// Metadata

static LLVMMetadataRef tagged(const Module *module, const char *tag, LLVMValueRef first,
                              LLVMValueRef second) {
    LLVMMetadataRef members[] = {LLVMMDStringInContext2(module->context, tag, strlen(tag)),
                                 LLVMValueAsMetadata(first), second ? LLVMValueAsMetadata(second) : NULL};
    return LLVMMDNodeInContext2(module->context, members, second ? 3 : 2);
}

static unsigned metadata_kind(const Module *module, const char *name) {
    return LLVMGetMDKindIDInContext(module->context, name, (unsigned)strlen(name));
}

// NULL removes it.
void set_metadata(const Module *module, LLVMValueRef instruction, const char *kind, LLVMMetadataRef node) {
    LLVMSetMetadata(instruction, metadata_kind(module, kind),
                    node ? LLVMMetadataAsValue(module->context, node) : NULL);
}

LLVMValueRef get_metadata(const Module *module, LLVMValueRef instruction, const char *kind) {
    return LLVMGetMetadata(instruction, metadata_kind(module, kind));
}

void weigh_branch(const Translator *t, LLVMValueRef branch, double first, double second) {
    static const unsigned TOTAL = 2000;
    const Module *module = t->module;
    if (module->tier == TIER_QUICK || first + second == 0)
        return;
    unsigned weight = (unsigned)(first / (first + second) * TOTAL);
    set_metadata(module, branch, "prof",
                 tagged(module, "branch_weights", LLVMConstInt(module->int32, weight + 1, false),
                        LLVMConstInt(module->int32, TOTAL - weight + 1, false)));
}

// Asks LLVM to vectorise or unroll the loop. The request is a node that refers to itself, on the jump back.
static void request_loop_pass(Module *module, const Block *header, LLVMValueRef jump) {
    enum { UNROLL_COUNT = 4 };
    LLVMValueRef yes = LLVMConstInt(module->types[STORAGE_BOOL], true, false);
    LLVMValueRef count = LLVMConstInt(module->int32, UNROLL_COUNT, false);
    LLVMMetadataRef members[] = {
        LLVMTemporaryMDNode(module->context, NULL, 0),
        header->vectorise ? tagged(module, "llvm.loop.vectorize.enable", yes, NULL)
                          : tagged(module, "llvm.loop.unroll.count", count, NULL),
    };
    LLVMMetadataRef request = LLVMMDNodeInContext2(module->context, members, COUNT_OF(members));
    LLVMMetadataReplaceAllUsesWith(members[0], request);
    set_metadata(module, jump, "llvm.loop", request);
    module->has_vector_loops |= header->vectorise;
    module->has_unrolled_loops |= header->unroll;
}

// Calls

static LLVMValueRef call_directly(Translator *t, LLVMValueRef callee, const Node *call) {
    LLVMValueRef *arguments =
        ARENA_ARRAY(&t->graph->arena, LLVMValueRef, FIXED_PARAMETERS + call->input_count);
    unsigned count = FIXED_PARAMETERS;
    arguments[PARAMETER_RUNTIME] = t->rt;
    arguments[PARAMETER_GLOBALS] = t->globals;
    for (size_t i = 0; i < call->input_count; i++)
        arguments[count++] = value_of(t, input(call, i));
    LLVMValueRef result =
        build_marked_call(t, call, LLVMGlobalGetValueType(callee), callee, arguments, count);
    LLVMSetInstructionCallConv(result, LLVMFastCallConv);
    return result;
}

#ifdef JITAWK_SANITIZE
static NativeEntry *read_slot(NativeEntry *_Atomic *slot) {
    return atomic_load(slot);
}
#endif

// Another thread patches the slot, and the acquiring load orders the callee's data after that. Its
// instructions need no barrier: they lie in new pages that no core has fetched from, which ORC makes
// executable first.
static LLVMValueRef load_entry(Module *module, uint32_t function) {
    LLVMValueRef slot = byte_address(module, module->slots, function * sizeof(NativeEntry *), "slot");
#ifdef JITAWK_SANITIZE
    if (module->batch->slots) // ThreadSanitizer must see this load, and cannot in compiled code
        return LLVMBuildCall2(module->builder, LLVMFunctionType(module->pointer, &module->pointer, 1, false),
                              constant_address(module, (void *)read_slot), &slot, 1, "");
#endif
    LLVMValueRef code = LLVMBuildLoad2(module->builder, module->pointer, slot, "callee");
    LLVMSetOrdering(code, LLVMAtomicOrderingAcquire);
    return code;
}

static LLVMValueRef translate_call(Translator *t, const Node *call) {
    Module *module = t->module;
    if (module->functions[call->index])
        return call_directly(t, module->functions[call->index], call);
    for (size_t i = 0; i < call->input_count; i++)
        store_slot(module, buffer_of(t), i, value_of(t, input(call, i)), "");
    LLVMValueRef code = load_entry(module, call->index);
    LLVMValueRef arguments[] = {t->rt, t->globals, buffer_of(t),
                                LLVMConstInt(module->int32, call->index, false)};
    return from_word(module,
                     build_marked_call(t, call, module->entry_type, code, arguments, COUNT_OF(arguments)),
                     call->storage);
}

// Nodes

static LLVMValueRef translate_parameter(Translator *t, const Node *parameter) {
    if (!t->body->is_direct)
        return load_slot(t->module, LLVMGetParam(t->function, FIXED_PARAMETERS), parameter->index,
                         parameter->storage, "");
    unsigned position = 0;
    while (t->graph->parameters.items[position] != parameter)
        position++;
    return LLVMGetParam(t->function, FIXED_PARAMETERS + position);
}

static LLVMValueRef translate_return(Translator *t, const Node *node) {
    LLVMValueRef result = node->input_count ? value_of(t, input(node, 0)) : NULL;
    if (!t->body->is_direct)
        result = word_of(t->module, result);
    return result ? LLVMBuildRet(t->builder, result) : LLVMBuildRetVoid(t->builder);
}

// Where the way through this block leads, if the block only changes the form of a value or two.
static const Block *past_conversions(const Block *block) {
    const Node *node = block->first;
    while (node->kind == NODE_OPERATE && node->input_count == 1 &&
           (operation_table[node->operation].effects & ~(Effects)ALIASES) == NATIVE)
        node = node->next;
    return node->kind == NODE_JUMP ? block->successors[0] : block;
}

// A choice between two values, as in max(), is left unweighted. If the profile had seen it go only one way,
// LLVM would keep it a branch, which may later be hard to predict.
static LLVMValueRef translate_branch(Translator *t, const Node *node) {
    Block *const *to = node->block->successors;
    LLVMValueRef branch =
        LLVMBuildCondBr(t->builder, value_of(t, input(node, 0)), t->starts[to[0]->id], t->starts[to[1]->id]);
    if (past_conversions(to[0]) != past_conversions(to[1]))
        weigh_branch(t, branch, node->counts[0], node->counts[1]);
    return branch;
}

static LLVMValueRef translate_node(Translator *t, const Node *node) {
    Module *module = t->module;
    const char *global = node->kind == NODE_LOAD || node->kind == NODE_STORE
                             ? module->ir->globals.items[node->index].name
                             : NULL;
    switch (node->kind) {
    case NODE_CONSTANT: return value_of(t, node);
    case NODE_PARAMETER: return translate_parameter(t, node);
    case NODE_PHI: return LLVMBuildPhi(t->builder, module->types[node->storage], "");
    case NODE_OPERATE: return node->rematerialised ? NULL : translate_operation(t, node);
    case NODE_LOAD: return load_slot(module, t->globals, node->index, node->storage, global);
    case NODE_STORE: store_slot(module, t->globals, node->index, value_of(t, input(node, 0)), global); break;
    case NODE_CALL: return translate_call(t, node);
    case NODE_SNAPSHOT: break;
    case NODE_GUARD: translate_guard(t, node); return value_of(t, input(node, GUARD_VALUE));
    case NODE_HOTNESS: return translate_hotness(t, node);
    case NODE_JUMP: return LLVMBuildBr(t->builder, t->starts[node->block->successors[0]->id]);
    case NODE_BRANCH: return translate_branch(t, node);
    case NODE_RETURN: return translate_return(t, node);
    case NODE_EXIT: translate_exit(t, node); break;
    }
    return NULL;
}

static void translate_block(Translator *t, const Block *block) {
    t->module->has_vector_loops |= block->is_jammed;
    LLVMPositionBuilderAtEnd(t->builder, t->starts[block->id]);
    for (const Node *node = block->first; node; node = node->next) {
        LLVMValueRef value = t->values[node->id] = translate_node(t, node);
        if (t->module->origins)
            origins_mark(t->module, node, value);
    }
    t->ends[block->id] = LLVMGetInsertBlock(t->builder);
    const Loop *loop = block->loop;
    if (loop && (loop->header->vectorise || loop->header->unroll) && block == loop->latch)
        request_loop_pass(t->module, loop->header, t->values[block->last->id]);
}

// Gives the phis their inputs. A -1 is hidden, since LLVM turns a multiplication by "1 or -1" into a
// negation, which would change the sign of a NaN.
static void close_phis(Translator *t, const Block *block) {
    FOR_EACH_PHI(phi, block) {
        for (uint32_t i = 0; i < phi->input_count; i++) {
            LLVMValueRef value = value_of(t, input(phi, i));
            if (node_is_integer(input(phi, i), -1))
                value = opaque(t, value);
            LLVMAddIncoming(t->values[phi->id], &value, &t->ends[block->predecessors.items[i]->id], 1);
        }
    }
}

void translate_graph(Module *module, const Body *body, LLVMValueRef function) {
    Graph *graph = body->graph;
    Translator t = {module,
                    module->builder,
                    LLVMCreateBuilderInContext(module->context),
                    body,
                    graph,
                    function,
                    LLVMGetParam(function, PARAMETER_RUNTIME),
                    LLVMGetParam(function, PARAMETER_GLOBALS),
                    NULL,
                    BY_NODE(graph, LLVMValueRef),
                    BY_NODE(graph, Stub),
                    BY_BLOCK(graph, LLVMBasicBlockRef),
                    BY_BLOCK(graph, LLVMBasicBlockRef),
                    ARENA_ARRAY(&graph->arena, Position, graph->inlined_calls.count)};
    LLVMBasicBlockRef prologue = LLVMAppendBasicBlockInContext(module->context, function, "prologue");
    FOR_EACH(block, graph->blocks)
        t.starts[block->id] = LLVMAppendBasicBlockInContext(module->context, function, block->name);
    LLVMPositionBuilderAtEnd(t.prologue, prologue);
    FOR_EACH(block, graph->blocks)
        translate_block(&t, block);
    FOR_EACH(block, graph->blocks)
        close_phis(&t, block);
    LLVMBuildBr(t.prologue, t.starts[graph->blocks.items[0]->id]);
    LLVMDisposeBuilder(t.prologue);
}
