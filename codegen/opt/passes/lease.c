// Lease: a loop that uses an array far more often than it has elements looks at them all once, beforehand.
//
// The run of numbers that it finds (runtime/array/lease.h) stands in for the window, so only the guard of
// each subscript is left. Whole numbers are leased as integers, and `narrow` then runs again, since loading
// one is now free. Needs `windows`, and a profile. Outer loops are tried first, since they have to look at
// the array least often.
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// A lease pays only if one run of the loop makes at least this many accesses for each cell of the window.
static const double LEAST_USES_OF_NUMBERS = 3;
static const double LEAST_USES_OF_INTEGERS = 6;
static const double LEAST_USES = 256; // in all

// An inner loop may be long one time and short the next, so it leases only a window that costs little.
enum { LARGEST_FOR_INNER_LOOP = 1024 };

typedef enum LeaseForm {
    AS_NUMBERS,
    AS_INTEGERS,
    AS_COPY, // of the numbers of input strings
} LeaseForm;

// What a loop does with the dense window of one array.
typedef struct Lease {
    Node *window;
    Nodes accesses; // loads and stores of its cells
    double uses;    // of those, in one run of the loop
    uint8_t seen;
    int64_t size; // at most, when it was sampled
    bool is_distrusted;
    bool wants_integers;
    LeaseForm form;
    Node *base, *cells, *length; // of the leased run
    Node *copy;
} Lease;

typedef struct Lessor {
    Graph *graph;
    const Loop *loop;
    LIST(Lease) leases;
    Node *end; // of the preheader
} Lessor;

// Finding the accesses

// If the node loads or stores a cell that `windows` found in a dense window, that window.
static Node *window_of(const Node *access) {
    if (!node_is(access, OP_load_cell) && !node_is(access, OP_store_over_number))
        return NULL;
    Node *cell = input(access, 0);
    if (!node_is(cell, OP_cell_at) || !node_is(input(cell, 0), OP_window_cells) ||
        input(cell, 1)->kind != NODE_GUARD ||
        !node_is(input(input(cell, 1), GUARD_VALUE), OP_subtract_integers))
        return NULL;
    Node *window = input(input(cell, 0), 0);
    return node_is(window, OP_dense_window) ? window : NULL;
}

static Lease *lease_of(const Lessor *l, const Node *window) {
    for (uint32_t i = 0; window && i < l->leases.count; i++)
        if (l->leases.items[i].window == window)
            return &l->leases.items[i];
    return NULL;
}

static void find_accesses(Lessor *l) {
    double entries = l->loop->preheader->frequency > 1 ? l->loop->preheader->frequency : 1;
    FOR_EACH_NODE(access, l->loop->blocks) {
        Node *window = window_of(access);
        if (!window || !loop_invariant(l->loop, window))
            continue;
        if (!lease_of(l, window))
            LIST_PUSH(l->graph, l->leases, (Lease){window});
        Lease *lease = lease_of(l, window);
        LIST_PUSH(l->graph, lease->accesses, access);
        lease->uses += access->block->frequency / entries;
        lease->seen |= access->origin.element;
        lease->is_distrusted |=
            !is_trusted(access, ASSUME_LEASE) || !is_trusted(input(input(access, 0), 1), ASSUME_LEASE);
        int64_t size = (int64_t)1 << access->origin.window_bits;
        lease->size = size > lease->size ? size : lease->size;
    }
}

// Choosing

static bool stores_number(Graph *graph, const Node *node) {
    return node_is(node, OP_store_over_number) && boxed_number(graph, input(node, 1));
}

static bool pays(const Lessor *l, const Lease *lease, double least_uses) {
    return lease->uses >= LEAST_USES && lease->uses >= (double)lease->size * least_uses &&
           (!l->loop->innermost || lease->size <= LARGEST_FOR_INNER_LOOP);
}

static bool can_lease_numbers(const Lessor *l, const Lease *lease) {
    if (!lease->seen || (lease->seen & ~SEEN_NUMBER) || lease->is_distrusted ||
        !pays(l, lease, LEAST_USES_OF_NUMBERS))
        return false;
    FOR_EACH_NODE(node, l->loop->blocks)
        if (!stores_number(l->graph, node) && node_may_change_array(l->graph, node, lease->window))
            return false;
    return true;
}

// While it holds integers, the array must be seen by nothing else: not even by another thread of a plan.
static bool can_lease_integers(const Lessor *l, const Lease *lease) {
    if (lease->seen != SEEN_WHOLE || !pays(l, lease, LEAST_USES_OF_INTEGERS) || l->graph->ir->plan_count)
        return false;
    FOR_EACH(access, lease->accesses)
        if (node_is(access, OP_store_over_number) &&
            (!can_assume(l->graph, access, ASSUME_WHOLE) || (input(access, 1)->seen & SEEN_REAL)))
            return false;
    FOR_EACH_NODE(node, l->loop->blocks)
        if (window_of(node) != lease->window && node_may_read_elements(l->graph, node, lease->window))
            return false;
    return true;
}

static bool can_lease_copy(const Lessor *l, const Lease *lease) {
    if (!(lease->seen & SEEN_INPUT) || (lease->seen & ~(SEEN_NUMBER | SEEN_INPUT)) || lease->is_distrusted ||
        !pays(l, lease, LEAST_USES_OF_INTEGERS))
        return false;
    FOR_EACH_NODE(node, l->loop->blocks)
        if (node_may_change_array(l->graph, node, lease->window))
            return false;
    return true;
}

// Marks the leases whose elements go into the number.
static void want_sources(Lessor *l, Node *node, int depth) {
    node = node_unguarded(node);
    if (node_is(node, OP_load_cell) && lease_of(l, window_of(node))) {
        lease_of(l, window_of(node))->wants_integers = true;
        return;
    }
    bool passes_on =
        node->kind == NODE_PHI || (node->kind == NODE_OPERATE && node_effects(l->graph, node) == NATIVE &&
                                   !node_is(node, OP_integer_to_number));
    for (size_t i = 0; passes_on && depth > 0 && i < node->input_count; i++)
        want_sources(l, input(node, i), depth - 1);
}

// Integers pay if an element becomes one anyway, or is made from one, or goes into an array that holds them.
static void choose_integers(Lessor *l) {
    enum { DEPTH = 6, ROUNDS = 2 };
    FOR_EACH_NODE(node, l->loop->blocks)
        if (node_is(node, OP_number_to_safe) || node_is(node, OP_number_as_integer))
            want_sources(l, input(node, 0), DEPTH);
    for (int round = 0; round < ROUNDS; round++) {
        FOR_EACH_ITEM(lease, l->leases) {
            FOR_EACH(access, lease->accesses) {
                Node *number =
                    stores_number(l->graph, access) ? boxed_number(l->graph, input(access, 1)) : NULL;
                lease->wants_integers |= number && node_is(number, OP_integer_to_number);
                if (number && lease->wants_integers)
                    want_sources(l, number, DEPTH);
            }
        }
    }
}

// Leasing

static Node *end_before(Graph *graph, Node *place, const Lease *lease) {
    return lease->form == AS_COPY ? OPERATE(graph, place, OP_free_numbers, lease->copy)
                                  : OPERATE(graph, place, OP_end_integers, lease->cells, lease->length);
}

static void end_on_ways_out(const Lessor *l, const Lease *lease) {
    Graph *graph = l->graph;
    FOR_EACH(block, l->loop->blocks) {
        for (size_t edge = 0; edge < COUNT_OF(block->successors); edge++) {
            if (!loop_is_left_by(l->loop, block, edge))
                continue;
            Block *middle = block_split_edge(graph, block, edge);
            end_before(graph, middle->last, lease);
        }
    }
}

// A side exit ends the lease too, so every snapshot from here to the end of the loop lists that as a chore.
static void end_at_snapshots(const Lessor *l, const Lease *lease, Node *last_snapshot) {
    Node *chore = end_before(l->graph, l->end, lease);
    chore->rematerialised = true;
    node_add_input(l->graph, snapshot_repeat(l->graph, l->end, last_snapshot), chore);
    FOR_EACH_NODE(node, l->loop->blocks)
        if (node->kind == NODE_SNAPSHOT && node->places.frame)
            node_add_input(l->graph, node, chore);
}

static void take_lease(const Lessor *l, Lease *lease) {
    static const Operation SCANS[] = {
        [AS_NUMBERS] = OP_lease_numbers, [AS_INTEGERS] = OP_lease_integers, [AS_COPY] = OP_lease_input};
    Graph *graph = l->graph;
    Node *snapshot = snapshot_before(graph, l->end);
    Node *start = OPERATE(graph, l->end, OP_lease_start, lease->window);
    lease->base =
        OPERATE(graph, l->end, OP_add_integers, OPERATE(graph, l->end, OP_window_base, lease->window), start);
    lease->cells =
        OPERATE(graph, l->end, OP_cell_at, OPERATE(graph, l->end, OP_window_cells, lease->window), start);
    Node *most = graph_integer(graph, lease->size * 2);
    lease->length = OPERATE(graph, l->end, SCANS[lease->form], lease->window, start, most);
    if (lease->form == AS_COPY)
        lease->copy = OPERATE(graph, l->end, OP_copy_numbers, lease->cells, lease->length);
    if (lease->form != AS_NUMBERS) {
        end_at_snapshots(l, lease, snapshot);
        end_on_ways_out(l, lease);
    }
}

// Returns the same cell, guarded to be in the leased run. That implies the old guard of the window, which is
// dropped if it is in the loop.
static Node *leased_cell(const Lessor *l, const Lease *lease, Node *cell) {
    Graph *graph = l->graph;
    Node *old = input(cell, 1);
    Node *place = loop_invariant(l->loop, cell) ? l->end : old;
    Node *offset =
        OPERATE(graph, place, OP_subtract_integers, input(input(old, GUARD_VALUE), 0), lease->base);
    offset = guard_that(graph, (Speculation){place, old, ASSUME_LEASE},
                        OPERATE(graph, place, OP_below, offset, lease->length), offset);
    Node *leased = OPERATE(graph, place, OP_cell_at, lease->cells, offset);
    if (place == old) {
        node_replace(cell, leased);
        node_replace(old, input(old, GUARD_VALUE));
    }
    return leased;
}

static void access_leased(Graph *graph, Node *access, Node *cell, bool as_integers) {
    if (node_is(access, OP_load_cell)) {
        Node *loaded = OPERATE(graph, access, as_integers ? OP_load_integer : OP_load_cell, cell);
        loaded->range = SAFE_INTEGERS;
        Node *number = OPERATE(graph, access, as_integers ? OP_integer_to_number : OP_unbox_number, loaded);
        node_replace(access, OPERATE(graph, access, OP_box_number, number));
    } else if (as_integers) {
        Node *number = boxed_number(graph, input(access, 1));
        Node *integer = OPERATE(graph, access, OP_number_to_safe, number);
        integer = guard_that(graph, (Speculation){access, access, ASSUME_WHOLE},
                             OPERATE(graph, access, OP_is_safe_integer, number, integer), integer);
        node_replace(access, OPERATE(graph, access, OP_store_integer, cell, integer));
    } else {
        access->inputs[0] = cell;
    }
}

// The element itself stays, for any use that is not as a number.
static void read_copy(const Lessor *l, const Lease *lease, Node *load, Node *cell) {
    Graph *graph = l->graph;
    load->inputs[0] = cell;
    Node *copied =
        OPERATE(graph, load, OP_load_cell, OPERATE(graph, load, OP_cell_at, lease->copy, input(cell, 1)));
    Node *number = OPERATE(graph, load, OP_unbox_number, copied);
    FOR_EACH_NODE(user, l->loop->blocks) {
        if (user->kind != NODE_OPERATE || user->input_count != 1 || node_unguarded(input(user, 0)) != load)
            continue;
        if (user->operation == OP_value_to_number || user->operation == OP_known_number)
            node_replace(user, number);
        else if (user->operation == OP_is_present)
            node_replace(user, graph_bool(graph, true));
    }
}

static void use_lease(const Lessor *l, const Lease *lease) {
    FOR_EACH(access, lease->accesses) {
        Node *cell = input(access, 0);
        if (input(cell, 0) != lease->cells)
            cell = leased_cell(l, lease, cell);
        if (lease->form == AS_COPY)
            read_copy(l, lease, access, cell);
        else
            access_leased(l->graph, access, cell, lease->form == AS_INTEGERS);
    }
}

// Whether the lease's guards can be placed. Each goes where the old guard of the window is, so that must be
// in the loop and have a snapshot. A cell that has been hoisted needs no guard.
static bool can_recheck(const Lessor *l, const Lease *lease) {
    FOR_EACH(access, lease->accesses) {
        Node *cell = input(access, 0);
        Node *guard = input(cell, 1);
        if (!loop_invariant(l->loop, cell) &&
            (loop_invariant(l->loop, guard) || !snapshot_before(l->graph, guard)))
            return false;
    }
    return true;
}

// Returns whether it leased any integers.
static bool lease_for(Graph *graph, const Loop *loop) {
    Lessor l = {graph, loop, .end = loop->preheader->last};
    if (loop->header->is_unguarded || !snapshot_before(graph, l.end))
        return false;
    find_accesses(&l);
    choose_integers(&l);
    bool has_integers = false;
    FOR_EACH_ITEM(lease, l.leases) {
        if (can_lease_numbers(&l, lease))
            lease->form = lease->wants_integers && can_lease_integers(&l, lease) ? AS_INTEGERS : AS_NUMBERS;
        else if (can_lease_copy(&l, lease))
            lease->form = AS_COPY;
        else
            continue;
        if (!can_recheck(&l, lease))
            continue;
        take_lease(&l, lease);
        use_lease(&l, lease);
        has_integers |= lease->form == AS_INTEGERS;
    }
    return has_integers;
}

// New blocks on the ways out of a loop belong to the loops around it, which have been dealt with by then.
void pass_lease(Graph *graph) {
    if (!graph->has_profile || !graph->speculates)
        return;
    bool has_integers = false;
    for (uint32_t i = graph->loops.count; i-- > 0;)
        has_integers |= lease_for(graph, graph->loops.items[i]);
    if (!has_integers)
        return;
    flow_analyse(graph);
    pass_fold(graph);
    flow_analyse(graph);
    pass_narrow(graph);
}
