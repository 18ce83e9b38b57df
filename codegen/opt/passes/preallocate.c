// Preallocate: a loop that is sure to create a run of elements has them all created before it starts, so that
// it never has to grow the array.
//
// The loop is counted and has no other exit, the subscript moves in step with it, and nothing in it could
// notice an element that exists early. The access then takes its array from the preallocation, which tells
// `windows` that the element will be there.
#include "codegen/opt/analysis/access.h"
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/path.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/expand.h"
#include "codegen/opt/utils/guard.h"

static const double LEAST_TRIPS = 8; // a shorter loop may as well append

typedef struct Preallocator {
    Graph *graph;
    const Loop *loop;
    Induction induction;
    Nodes accesses; // that create their element if it is missing
    Nodes others;   // the loop's other nodes that have effects
} Preallocator;

// Whether the access assigns a number or unset, or adds to its element.
static bool assigns_number(Graph *graph, const Node *access) {
    Node *user = element_in(access).access == ACCESS_CELL ? cell_user(access, access) : NULL;
    if (!user)
        return element_in(access).access == ACCESS_SET_NUMBER;
    return node_is(user, OP_increase) || node_is(user, OP_load_number) ||
           (node_is(user, OP_store) &&
            (boxed_number(graph, input(user, 1)) || boxed_optional(graph, input(user, 1))));
}

// Whether nothing else in the loop could add a key to the access's array, and so come between its elements in
// the order of insertion.
static bool inserts_alone(const Preallocator *p, Node *access, const Path *path) {
    FOR_EACH(other, p->accesses) {
        Path its;
        if (arrays_may_alias(p->graph, array_of(access), array_of(other)) &&
            !(path_of(p->graph, other, &its) &&
              (its.length == 1 || (array_of(other) == array_of(access) && paths_equal(path, &its)))))
            return false;
    }
    return true;
}

// Whether the access takes each element of a run in one window, one on every iteration. They will be created
// in ascending order, which for-in must not be able to tell.
static bool walks_run(const Preallocator *p, Node *access) {
    Path path;
    if (!path_of(p->graph, access, &path) || access->block == p->loop->header ||
        !loop_always_runs(p->loop, access->block) || !loop_invariant(p->loop, input(access, 0)) ||
        (element_in(access).access == ACCESS_CELL && !assigns_number(p->graph, access)))
        return false;
    for (size_t i = 0; i < path.column; i++)
        if (!loop_invariant(p->loop, path.parts[i]))
            return false;
    Affine subscript = affine_of(p->loop, p->induction, path_column(&path));
    if (!subscript.is_valid || (subscript.stride != 1 && subscript.stride != -1))
        return false;
    return path_is_sorted(&path) ||
           (subscript.stride == p->induction.step && inserts_alone(p, access, &path));
}

// Whether the access is likely to find its element missing. With no sample, that is so if the loop assigns to
// any element, since it may then be filling an array for the first time.
static bool may_create(const Preallocator *p, const Node *access) {
    bool assigns = false;
    FOR_EACH(other, p->accesses)
        assigns |= assigns_number(p->graph, other);
    Seen seen = access->origin.element;
    return seen ? (seen & SEEN_MISSING) || !is_trusted(access, ASSUME_DENSE) : assigns;
}

static bool is_wanted(const Preallocator *p, const Node *access) {
    bool is_wanted = false;
    FOR_EACH(other, p->accesses) {
        if (array_of(other) != array_of(access))
            continue;
        if (!is_trusted(other, ASSUME_PREALLOCATED) ||
            (other->origin.element & ~(SEEN_NUMERIC | SEEN_MISSING)))
            return false;
        is_wanted |= may_create(p, other);
    }
    return is_wanted;
}

static bool would_be_noticed(const Preallocator *p, Node *array) {
    FOR_EACH(node, p->others)
        if (node_may_read_shape(p->graph, node, array) ||
            (effects_written(node_effects(p->graph, node)) & STATE_BITS(SPECIALS)))
            return true;
    return false;
}

// An element that is about to be assigned can start as 0 unless something could tell that from unset. The
// array then keeps the kind NUMBERS.
static bool can_start_as_zero(const Preallocator *p, Node *access) {
    FOR_EACH(other, p->accesses)
        if (arrays_may_alias(p->graph, array_of(access), array_of(other)) &&
            element_in(other).access != ACCESS_GET_NUMBER && !assigns_number(p->graph, other))
            return false;
    return assigns_number(p->graph, access);
}

// The interpreter would create the same elements, so the snapshot before the loop still holds afterwards.
static void preallocate(const Preallocator *p, Node *access, Operation operation) {
    Graph *graph = p->graph;
    Node *end = p->loop->preheader->last;
    Node *snapshot = snapshot_before(graph, end);
    Path path;
    path_of(graph, access, &path);
    Affine subscript = affine_of(p->loop, p->induction, path_column(&path));
    Iterations iterations = expand_iterations(graph, p->loop, p->induction);
    bool ascends = subscript.stride == p->induction.step;
    Node *low = expand_affine(graph, p->loop, &subscript, ascends ? iterations.first : iterations.last);
    Node *high = expand_affine(graph, p->loop, &subscript, ascends ? iterations.last : iterations.first);
    Node *count = OPERATE(graph, end, OP_add_integers, OPERATE(graph, end, OP_subtract_integers, high, low),
                          graph_integer(graph, 1));
    path.parts[path.column] = low;
    for (size_t i = 0; i < path.length; i++)
        if (path.is_coordinate[i])
            path.parts[i] = guard_range(graph, (Speculation){end, access, ASSUME_PREALLOCATED}, path.parts[i],
                                        EXACT_INTEGERS);
    for (size_t i = 0; i < path.length; i++)
        OPERATE(graph, end, path.is_coordinate[i] ? OP_part_integer : OP_part_word, path.parts[i]);
    access->inputs[0] = OPERATE(graph, end, operation, input(access, 0), count);
    snapshot_repeat(graph, end, snapshot);
}

// The elements exist even if a guard fails in mid-loop, so what is known of the loop must hold of the
// interpreter too.
static bool shows_every_path(const Loop *loop) {
    FOR_EACH(block, loop->blocks)
        if (block->hides_branch)
            return false;
    return true;
}

static void preallocate_for(Graph *graph, const Loop *loop) {
    Preallocator p = {graph, loop, induction_of(loop)};
    if (!p.induction.phi || (p.induction.step != 1 && p.induction.step != -1) ||
        !loop_has_one_exit(loop, true) || !shows_every_path(loop) || loop_trip_count(loop) < LEAST_TRIPS ||
        !snapshot_before(graph, loop->preheader->last))
        return;
    FOR_EACH_NODE(node, loop->blocks) {
        if (element_in(node).key_count && element_in(node).access < ACCESS_PEEK)
            LIST_PUSH(graph, p.accesses, node);
        else if (effects_read(node_effects(graph, node)))
            LIST_PUSH(graph, p.others, node);
    }
    Nodes unset = {0}; // they go last, so that a run which is read and assigned starts as zeroes
    FOR_EACH(access, p.accesses) {
        if (!walks_run(&p, access) || !is_wanted(&p, access) || would_be_noticed(&p, input(access, 0)))
            continue;
        if (can_start_as_zero(&p, access))
            preallocate(&p, access, OP_preallocate_zeroes);
        else
            LIST_PUSH(graph, unset, access);
    }
    FOR_EACH(access, unset)
        preallocate(&p, access, OP_preallocate_unset);
}

void pass_preallocate(Graph *graph) {
    FOR_EACH(loop, graph->loops)
        if (loop->innermost && loop_size(loop) <= LARGEST_KERNEL)
            preallocate_for(graph, loop);
}
