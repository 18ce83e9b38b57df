// Unroll and jam: an inner loop that only adds things up, as in a matrix product or a convolution, works out
// its sums for several iterations of the loop around it at once. Each sum keeps its order, but they no longer
// wait for one another, and LLVM can hold them in one vector.
//
// Only the inner loop is copied. The jammed copy has a *lane* for each outer iteration, and leaves its
// results in a queue of phis, from which those iterations take them:
//
//     if the queue is empty, and enough iterations are left:  run the jammed loop to fill it
//     start the inner loop from the head of the queue, where it has nothing left to do; or else as before
//
// That is sound because the inner loop has no effects, and nothing in the outer one changes what it reads.
#include "codegen/opt/analysis/dependence.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/expand.h"
#include "codegen/opt/utils/guard.h"

enum {
    SCALAR_LANES = 4,    // enough to hide the latency of an addition
    VECTOR_LANES = 8,    // where the lanes load neighbouring cells
    LARGEST_JAMMED = 60, // in nodes
};
static const double LEAST_TRIPS = 8; // of either loop

typedef Node *Lanes[VECTOR_LANES];

// How a value moves with the outer induction variable.
typedef enum Stride { STRIDE_NONE = 1, STRIDE_ONE, STRIDE_OTHER } Stride;

typedef struct Jam {
    Graph *graph;
    const Loop *inner, *outer;
    Induction inner_induction, outer_induction;
    Nodes writers;   // in the outer loop
    Nodes apart;     // pairs of arrays that must differ
    bool *is_safe;   // by node: it has been found that it can be computed for a later iteration
    Lanes *copies;   // by node
    Stride *strides; // by node; 0 until it is asked for
    uint32_t lanes;
    Node *before; // the end of the jammed loop's preheader
} Jam;

// Whether it can be done

static bool keep_apart(Jam *j, Node *writer, Node *reader) {
    Node *arrays[2];
    if (!disturbs_only_if_same_array(j->graph, writer, reader, arrays) ||
        !loop_invariant(j->outer, arrays[0]) || !loop_invariant(j->outer, arrays[1]))
        return false;
    for (uint32_t i = 0; i < j->apart.count; i += 2)
        if (j->apart.items[i] == arrays[0] && j->apart.items[i + 1] == arrays[1])
            return true;
    LIST_PUSH(j->graph, j->apart, arrays[0]);
    LIST_PUSH(j->graph, j->apart, arrays[1]);
    return true;
}

// Whether the value that the node will have on a later outer iteration can be computed now.
static bool can_run_ahead(Jam *j, Node *node) {
    if (loop_invariant(j->outer, node) || node == j->outer_induction.phi || j->is_safe[node->id] ||
        (node->kind == NODE_PHI && node->block == j->inner->header))
        return true;
    if (node->kind == NODE_GUARD)
        return j->is_safe[node->id] = can_run_ahead(j, input(node, GUARD_CONDITION)) &&
                                      can_run_ahead(j, input(node, GUARD_VALUE));
    if (node->kind != NODE_OPERATE || node->rematerialised || !node_is_repeatable(j->graph, node) ||
        node_may_fail(j->graph, node))
        return false;
    FOR_EACH(writer, j->writers)
        if (node_disturbs(j->graph, writer, node) && !keep_apart(j, writer, node))
            return false;
    for (size_t i = 0; i < node->input_count; i++)
        if (!can_run_ahead(j, input(node, i)))
            return false;
    return j->is_safe[node->id] = true;
}

static bool is_copied(const Node *node) {
    return node->kind != NODE_PHI && node->kind != NODE_SNAPSHOT && node != node->block->last;
}

// A variable that each iteration assigns before it reads it can start from anything.
static bool is_read_in_loop(const Loop *loop, const Node *phi) {
    FOR_EACH_NODE(node, loop->blocks)
        for (size_t i = 0; node->kind != NODE_SNAPSHOT && i < node->input_count; i++)
            if (input(node, i) == phi)
                return true;
    return false;
}

static bool can_jam_phi(Jam *j, Node *phi) {
    bool is_number =
        phi->storage == STORAGE_NUMBER || phi->storage == STORAGE_OPTIONAL || phi->storage == STORAGE_INTEGER;
    return is_number && can_run_ahead(j, input(phi, 1)) &&
           (!is_read_in_loop(j->inner, phi) || can_run_ahead(j, input(phi, 0)));
}

static bool has_suitable_shape(const Jam *j) {
    const Loop *inner = j->inner;
    Induction induction = j->inner_induction;
    return induction.phi && j->outer_induction.phi && inner->blocks.count == 2 &&
           loop_size(inner) <= LARGEST_JAMMED && loop_has_one_exit(j->outer, false) &&
           loop_always_runs(j->outer, inner->preheader) &&
           loop_invariant(j->outer, input(induction.phi, 0)) &&
           loop_invariant(j->outer, input(induction.test, induction.limit_side)) &&
           loop_trip_count(inner) >= LEAST_TRIPS && loop_trip_count(j->outer) >= LEAST_TRIPS &&
           find_recurrence(inner, induction) && snapshot_before(j->graph, inner->preheader->last);
}

static bool can_jam(Jam *j) {
    if (!has_suitable_shape(j))
        return false;
    FOR_EACH_NODE(node, j->outer->blocks)
        if (effects_written(node_effects(j->graph, node)))
            LIST_PUSH(j->graph, j->writers, node);
    j->is_safe = BY_NODE(j->graph, bool);
    bool loads = false;
    FOR_EACH_NODE(node, j->inner->blocks) {
        if (node->kind == NODE_PHI ? !can_jam_phi(j, node) : is_copied(node) && !can_run_ahead(j, node))
            return false;
        loads |= node_is(node, OP_load_value);
    }
    return loads;
}

// Copying

static Stride stride_of(const Jam *j, Node *value) {
    Node *node = node_unguarded(value);
    if (node == j->outer_induction.phi || node == j->inner_induction.phi || loop_invariant(j->outer, node))
        return node == j->outer_induction.phi ? STRIDE_ONE : STRIDE_NONE;
    if (node->kind != NODE_OPERATE)
        return STRIDE_OTHER;
    Stride *stride = &j->strides[node->id];
    if (*stride)
        return *stride;
    *stride = STRIDE_NONE;
    for (size_t i = 0; i < node->input_count; i++) {
        Stride term = stride_of(j, input(node, i));
        bool is_added = node_is(node, OP_add_integers) || (node_is(node, OP_subtract_integers) && i == 0);
        if (term != STRIDE_NONE)
            *stride = is_added && *stride == STRIDE_NONE ? term : STRIDE_OTHER;
    }
    return *stride;
}

// Whether the node is a bounds check whose lanes are neighbouring cells of one window.
static bool guards_neighbours(const Jam *j, const Node *node) {
    if (node->kind != NODE_GUARD || j->outer_induction.step != 1)
        return false;
    const Node *test = input(node, GUARD_CONDITION);
    return node_is(test, OP_below) && input(test, 0) == input(node, GUARD_VALUE) &&
           stride_of(j, input(test, 0)) == STRIDE_ONE && stride_of(j, input(test, 1)) == STRIDE_NONE;
}

static Node *in_lane(Jam *j, Node *node, uint32_t lane);

static Node *copy_guard(Jam *j, Node *place, Node *guard, uint32_t lane) {
    Node *condition = in_lane(j, input(guard, GUARD_CONDITION), lane);
    Node *value = in_lane(j, input(guard, GUARD_VALUE), lane);
    Node *copy = guard_that(j->graph, (Speculation){place, guard, guard->assumption}, condition, value);
    copy->range = guard->range;
    return copy;
}

// What is the same in every lane is computed once.
static Node *copy_node(Jam *j, Node *place, Node *node, uint32_t lane) {
    Node *inputs[MAX_OPERANDS] = {0};
    bool is_shared = lane > 0;
    for (size_t i = 0; i < node->input_count; i++) {
        if (input(node, i)->kind == NODE_SNAPSHOT)
            continue;
        inputs[i] = in_lane(j, input(node, i), lane);
        is_shared &= inputs[i] == in_lane(j, input(node, i), 0);
    }
    if (is_shared)
        return in_lane(j, node, 0);
    if (node->kind == NODE_GUARD)
        return copy_guard(j, place, node, lane);
    Node *copy = operate_before(j->graph, place, node->operation, inputs);
    copy->origin = node->origin;
    copy->range = node->range;
    return copy;
}

// What the outer loop computes before the inner one is there already for the first lane, and is copied for
// the others as they need it.
static Node *in_lane(Jam *j, Node *node, uint32_t lane) {
    if (loop_invariant(j->outer, node) || (lane == 0 && loop_invariant(j->inner, node)))
        return node;
    Node **copy = &j->copies[node->id][lane];
    if (!*copy && node == j->outer_induction.phi)
        *copy = OPERATE(j->graph, j->before, OP_add_integers, node,
                        graph_integer(j->graph, lane * j->outer_induction.step));
    else if (!*copy)
        *copy = copy_node(j, j->before, node, lane);
    return *copy;
}

// Between the first lane and the last, neighbouring cells need no guards.
static void copy_to_lanes(Jam *j, Node *place, Node *node) {
    Node **copies = j->copies[node->id];
    bool has_neighbours = guards_neighbours(j, node);
    copies[0] = copy_node(j, place, node, 0);
    if (has_neighbours)
        copy_guard(j, place, node, j->lanes - 1);
    for (uint32_t lane = 1; lane < j->lanes; lane++)
        copies[lane] = has_neighbours ? OPERATE(j->graph, place, OP_add_integers, copies[0],
                                                graph_integer(j->graph, lane))
                                      : copy_node(j, place, node, lane);
}

// No value depends on the guard of a window's kind, so copying values does not bring it along.
static void copy_kind_guards(Jam *j) {
    FOR_EACH_NODE(guard, j->outer->blocks) {
        const Node *test = guard->kind == NODE_GUARD ? input(guard, GUARD_CONDITION) : guard;
        if (test == guard || !node_is(test, OP_has_kind) ||
            !block_dominates(guard->block, j->inner->preheader) || loop_invariant(j->outer, input(test, 0)) ||
            !j->copies[input(test, 0)->id][1])
            continue;
        for (uint32_t lane = 1; lane < j->lanes; lane++)
            in_lane(j, guard, lane);
    }
}

static uint32_t lanes_of(const Jam *j, const Node *phi) {
    return phi == j->inner_induction.phi ? 1 : j->lanes;
}

static Node *phi_like(Graph *graph, Block *block, const Node *model) {
    Node *phi = phi_new(graph, block, model->storage, model);
    phi->range = model->range;
    return phi;
}

// Builds the jammed loop after `preheader`, and returns the block that it leaves by, which has no end yet.
static Block *build_jammed_loop(Jam *j, Block *preheader, const Node *snapshot) {
    Graph *graph = j->graph;
    const Loop *inner = j->inner;
    Block *header = block_new(graph, "jammed", inner->header->frequency / j->lanes);
    Block *body = block_new(graph, "jammed.body", header->frequency);
    Block *end = block_new(graph, "jammed.end", preheader->frequency);
    header->is_jammed = true;
    block_end_with_jump(graph, preheader, header);
    block_end_with_branch(graph, header, inner->header->last, NULL, body, end);
    block_end_with_jump(graph, body, header);
    j->before = preheader->last;
    snapshot_repeat(graph, header->last, snapshot);

    FOR_EACH_NODE(node, inner->blocks) {
        if (is_copied(node))
            copy_to_lanes(j, node->block == inner->header ? header->last : body->last, node);
        for (uint32_t lane = 0; node->kind == NODE_PHI && lane < j->lanes; lane++)
            j->copies[node->id][lane] =
                lane < lanes_of(j, node) ? phi_like(graph, header, node) : j->copies[node->id][0];
    }
    header->last->inputs[0] = in_lane(j, j->inner_induction.test, 0);
    FOR_EACH_PHI(phi, inner->header) {
        for (uint32_t lane = 0; lane < lanes_of(j, phi); lane++) {
            Node *copy = j->copies[phi->id][lane];
            copy->inputs[0] = in_lane(j, input(phi, 0), is_read_in_loop(inner, phi) ? lane : 0);
            copy->inputs[1] = in_lane(j, input(phi, 1), lane);
        }
    }
    copy_kind_guards(j);
    return end;
}

// The queue

enum { FROM_QUEUE, FROM_JAMMED, FROM_NEITHER }; // the edges into the inner loop's new preheader

static Node *merge(Graph *graph, Block *block, const Node *model, Node *queued, Node *jammed, Node *neither) {
    Node *phi = phi_like(graph, block, model);
    phi->inputs[FROM_QUEUE] = queued;
    phi->inputs[FROM_JAMMED] = jammed;
    phi->inputs[FROM_NEITHER] = neither;
    return phi;
}

// Each outer iteration moves the results up one place. The induction variable's is the same for all.
static void queue_results(const Jam *j, Block *join, Node *phi) {
    Graph *graph = j->graph;
    Node *nothing = graph_constant(graph, phi->storage, (Slot){.text = {0}});
    Node *behind = NULL;
    for (uint32_t lane = lanes_of(j, phi) == 1 ? 1 : j->lanes - 1; lane > 0; lane--) {
        Node *queued = phi_like(graph, j->outer->header, phi);
        queued->inputs[0] = nothing;
        queued->inputs[1] =
            merge(graph, join, phi, behind ? behind : queued, j->copies[phi->id][lane], nothing);
        behind = queued;
    }
    phi->inputs[0] = merge(graph, join, phi, behind, j->copies[phi->id][0], input(phi, 0));
}

static Node *test_for_jammed_loop(const Jam *j, Node *place) {
    Graph *graph = j->graph;
    Node *last = OPERATE(graph, place, OP_add_integers, j->outer_induction.phi,
                         graph_integer(graph, (j->lanes - 1) * j->outer_induction.step));
    Node *has_room = expand_test(graph, place, j->outer_induction, last);
    Node *has_work = expand_test(graph, place, j->inner_induction, input(j->inner_induction.phi, 0));
    Node *test = OPERATE(graph, place, OP_both, has_room, has_work);
    for (uint32_t i = 0; i < j->apart.count; i += 2)
        test = OPERATE(graph, place, OP_both, test,
                       OPERATE(graph, place, OP_are_distinct, j->apart.items[i], j->apart.items[i + 1]));
    return test;
}

static void jam(Jam *j) {
    Graph *graph = j->graph;
    const Loop *inner = j->inner;
    Block *start = inner->preheader;
    Node *snapshot = snapshot_before(graph, start->last);
    j->copies = BY_NODE(graph, Lanes);
    j->strides = BY_NODE(graph, Stride);
    j->lanes = SCALAR_LANES;
    FOR_EACH_NODE(node, inner->blocks)
        j->lanes = guards_neighbours(j, node) ? VECTOR_LANES : j->lanes;

    Block *join = block_split_edge(graph, start, 0);
    Block *choose = block_new(graph, "jammed.test", start->frequency / j->lanes);
    Block *preheader = block_new(graph, "jammed.start", choose->frequency);
    Node *jump = start->last;
    Node *waiting = phi_new(graph, j->outer->header, STORAGE_INTEGER, jump); // the queue's length
    Node *is_waiting = OPERATE(graph, jump, OP_integer_is_true, waiting);
    Node *fewer = OPERATE(graph, jump, OP_subtract_integers, waiting, graph_integer(graph, 1));
    node_remove(jump);
    block_unlink(graph, start, 0);
    block_end_with_branch(graph, start, jump, is_waiting, join, choose);
    block_end_with_branch(graph, choose, jump, NULL, preheader, NULL);
    choose->last->inputs[0] = test_for_jammed_loop(j, choose->last);
    block_end_with_jump(graph, build_jammed_loop(j, preheader, snapshot), join);
    block_link(graph, choose, 1, join);

    snapshot_repeat(graph, join->last, snapshot);
    waiting->inputs[0] = graph_integer(graph, 0);
    waiting->inputs[1] =
        merge(graph, join, waiting, fewer, graph_integer(graph, j->lanes - 1), graph_integer(graph, 0));
    FOR_EACH_PHI(phi, inner->header)
        queue_results(j, join, phi);
    inner->header->frequency = inner->latch->frequency = join->frequency;
    inner->header->remark = (Remark){
        "it is a sum, and so is worked out for several turns of the loop around it at once", NO_POSITION};
}

// Jamming adds blocks that the loops around it do not list yet, so at most one is jammed in each outer loop.
void pass_unroll_and_jam(Graph *graph) {
    bool *is_changed = BY_BLOCK(graph, bool);
    FOR_EACH(loop, graph->loops) {
        if (!loop->innermost || !loop->parent || is_changed[loop->parent->header->id])
            continue;
        Jam j = {graph, loop, loop->parent, induction_of(loop), induction_of(loop->parent)};
        if (!can_jam(&j))
            continue;
        jam(&j);
        for (const Loop *outer = loop->parent; outer; outer = outer->parent)
            is_changed[outer->header->id] = true;
    }
}
