// Inline: a call of a small, hot function is replaced by the function's body, hottest call first.
//
// A side exit in an inlined body finishes the callee in the interpreter, and then the caller. Recursion is
// unrolled like any other call.
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/program.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/build.h"

// Sizes are in instructions that have run.
typedef struct Limits {
    size_t callee, total;
} Limits;

static const Limits QUICK_LIMITS = {10, 60}; // hardly more than the call would be
static const Limits FULL_LIMITS = {70, 160};
static const Limits AHEAD_OF_TIME_LIMITS = {70, 300}; // a unit is then a whole function, with all its loops

// Unrolling a recursion pays only where the calls are most of the work.
enum { LARGEST_UNROLLED = 24 };

// A call is hot if it runs at least this often, beside the unit's hottest block.
static const double HOT_SHARE = 0.1;

enum { TOO_LARGE = 1 << 20, LONGEST_EXAMINED = 1000 };

static size_t size_of(Graph *graph, uint32_t callee) {
    const IrFunction *function = graph->ir->functions.items[callee];
    const FunctionProfile *profile = program_profile(graph->program, callee);
    if (function->runs_once || function->code.count > LONGEST_EXAMINED || !profile)
        return TOO_LARGE;
    double *runs = ARENA_ARRAY(&graph->arena, double, function->code.count);
    profile_count_runs(function, profile, runs);
    size_t size = 0;
    bool is_recursive = false;
    for (size_t at = 0; at < function->code.count; at++) {
        InstructionKind kind = function->code.items[at].kind;
        if (kind == IR_LOOP && graph->program->is_ahead_of_time) // so that it can fall back by itself
            return TOO_LARGE;
        size += runs[at] > 0 && (kind == IR_OPERATE || kind == IR_CALL || kind == IR_BRANCH);
        is_recursive |= kind == IR_OPERATE && function->code.items[at].operation == OP_check_depth;
    }
    return (is_recursive || callee == graph->unit.function) && size > LARGEST_UNROLLED ? TOO_LARGE : size;
}

// Ahead of time, any call in a loop is worth it, and so is a recursion.
static bool is_hot(const Graph *graph, const Node *call, double hottest) {
    if (call->block->frequency == 0)
        return false;
    return graph->program->is_ahead_of_time ? call->block->loop || call->index == graph->unit.function
                                            : call->block->frequency >= hottest * HOT_SHARE;
}

// One check of the stack's depth serves for the whole machine frame.
static void drop_depth_guards(Graph *graph) {
    bool entry_checks = false;
    FOR_EACH_NODE(node, graph->blocks) {
        if (node->block == graph->blocks.items[0])
            entry_checks |= node_is(node, OP_check_depth);
        else if (entry_checks && node_is(node, OP_check_depth))
            node_remove(node);
    }
}

void pass_inline(Graph *graph) {
    Limits limits = graph->tier == TIER_QUICK          ? QUICK_LIMITS
                    : graph->program->is_ahead_of_time ? AHEAD_OF_TIME_LIMITS
                                                       : FULL_LIMITS;
    size_t *sizes = ARENA_ARRAY(&graph->arena, size_t, graph->ir->functions.count);
    double hottest = 0;
    FOR_EACH(block, graph->blocks)
        hottest = block->frequency > hottest ? block->frequency : hottest;

    for (;;) {
        Node *best = NULL;
        FOR_EACH_NODE(call, graph->blocks) {
            if (call->kind != NODE_CALL || !is_hot(graph, call, hottest))
                continue;
            if (!sizes[call->index])
                sizes[call->index] = size_of(graph, call->index) + 1;
            if (sizes[call->index] <= limits.callee && sizes[call->index] <= limits.total &&
                (!best || call->block->frequency > best->block->frequency))
                best = call;
        }
        if (!best)
            break;
        limits.total -= sizes[best->index];
        build_in_place_of(graph, best);
        flow_analyse(graph);
    }
    drop_depth_guards(graph);
}
