// Claim: a loop that will surely touch a run of elements deals with the whole run before it starts.
//
// The loop is a counted inner one with no other way out, and the subscripts move with its counter. A claim
// (runtime/array/claim.h) creates the elements that are missing, which nothing in the loop could notice, and
// finds whether they are all numbers. A loop that fills an array then never has to grow it. A loop whose
// turns are independent needs no checks at all: it is left as loads and stores, for `vectorise`.
#include "runtime/array/claim.h"
#include "codegen/opt/check.h"
#include "codegen/opt/counter.h"
#include "codegen/opt/flow.h"
#include "codegen/opt/fold.h"
#include "codegen/opt/optimiser.h"
#include "codegen/opt/window.h"

// A claim costs about as much as checking this many elements one at a time.
static const double LEAST_TURNS = 14;

// An access whose subscript is `direction * counter + base + offset`. With no direction it does not move.
typedef struct Run {
    Node *access;
    int64_t direction;
    Node *base; // or NULL
    int64_t offset;
    int64_t width; // how many further offsets its claim takes in
    bool stores;
    bool needs_numbers; // it will not do for an element to be unset
    bool is_merged;     // another run's claim takes it in
    Node *low, *count;  // what was claimed
} Run;

typedef struct Claimer {
    Graph *graph;
    const Loop *loop;
    Counter counter;
    LIST(Run) runs;
    Nodes divisions;
    Obstacle obstacle; // to independent turns
    Node *end;         // of the preheader
} Claimer;

static void note_obstacle(Claimer *c, const Node *node, const char *reason) {
    if (!c->obstacle.reason)
        c->obstacle = (Obstacle){reason, node->origin.position};
}

// Subscripts

static bool add_terms(Claimer *c, Run *run, Node *node, int64_t sign) {
    if (node->kind == NODE_CONSTANT) {
        return !__builtin_add_overflow(run->offset, sign * node->constant.integer, &run->offset);
    }
    if (loop_invariant(c->loop, node)) {
        if (run->base || sign < 0)
            node = OPERATE(c->graph, c->end, sign < 0 ? OP_subtract_integers : OP_add_integers,
                           run->base ? run->base : graph_integer(c->graph, 0), node);
        run->base = node;
        return true;
    }
    node = node_unchecked(node);
    if (node == c->counter.phi) {
        run->direction += sign;
        return run->direction == 1 || run->direction == -1;
    }
    bool adds = node_is(node, OP_add_integers);
    return (adds || node_is(node, OP_subtract_integers)) && add_terms(c, run, input(node, 0), sign) &&
           add_terms(c, run, input(node, 1), adds ? sign : -sign);
}

static bool is_same_window(const Run *a, const Run *b) {
    uint32_t keys = element_of(a->access->operation).key_count;
    return keys == element_of(b->access->operation).key_count && input(a->access, 0) == input(b->access, 0) &&
           (keys == 1 || input(a->access, 1) == input(b->access, 1));
}

static bool move_together(const Run *a, const Run *b) {
    return a->direction == b->direction && a->base == b->base;
}

// Reading the loop

static void note_access(Claimer *c, Node *access, Element element) {
    Run run = {access, .stores = element.access == ACCESS_CELL || element.access == ACCESS_SET_NUMBER,
               .needs_numbers = element.access == ACCESS_GET};
    if (!element_has_integer_keys(element))
        note_obstacle(c, access, "a subscript is not known to be a whole number");
    else if (!is_trusted(access, ASSUME_DENSE) || !is_trusted(access, ASSUME_ELEMENT))
        note_obstacle(c, access, "the array is not dense");
    else if (access->block == c->loop->header || !loop_always_runs(c->loop, access->block))
        note_obstacle(c, access, "an element is used on some turns only");
    else if (!loop_invariant(c->loop, input(access, 0)) ||
             !loop_invariant(c->loop, input(access, element.key_count - 1)))
        note_obstacle(c, access, "the loop moves from row to row");
    else if (!add_terms(c, &run, subscript_of(access), 1))
        note_obstacle(c, access, "a subscript does not move in step with the counter");
    else
        LIST_PUSH(c->graph, c->runs, run);
    if (access->origin.element & ~(SEEN_NUMBER | SEEN_UNSET | SEEN_MISSING))
        note_obstacle(c, access, "the array holds more than numbers");
}

static bool is_read_element(Node *value) {
    while (node_is(value, OP_retain_value))
        value = input(value, 0);
    return value->kind == NODE_OPERATE && element_of(value->operation).access == ACCESS_GET;
}

static void note_store(Claimer *c, Node *store) {
    Node *value = input(store, 1);
    if (boxed_number(c->graph, value) || is_read_element(value))
        return;
    if (!node_is(value, OP_give_optional))
        note_obstacle(c, store, "what is stored may not be a number");
    FOR_EACH_NODE(node, c->loop->blocks)
        if (is_read_element(node))
            note_obstacle(c, store, "what is stored may be unset");
}

// Whether the operation is arithmetic, or will be once the elements are known to be numbers.
static bool is_arithmetic(Claimer *c, Node *node) {
    if (node->operation == OP_store || node->operation == OP_store_over_number)
        note_store(c, node);
    else if (node->operation == OP_divide && loop_invariant(c->loop, input(node, 1)) &&
             is_trusted(node, ASSUME_NUMBER))
        LIST_PUSH(c->graph, c->divisions, node);
    else if (node->operation == OP_retain_value || node->operation == OP_value_to_number)
        return is_read_element(input(node, 0));
    else
        return (node_effects(c->graph, node) & NATIVE) || node->operation == OP_increase ||
               node->operation == OP_load_number;
    return true;
}

// Returns false if the node could tell that elements had been created early.
static bool note_node(Claimer *c, Node *node) {
    Element element = node->kind == NODE_OPERATE ? element_of(node->operation) : (Element){0};
    if (element.key_count && element.access < ACCESS_HAS) {
        note_access(c, node, element);
        return true;
    }
    if (node->kind == NODE_CALL || node->kind == NODE_NEST)
        note_obstacle(c, node, "a function is called");
    else if (node->kind == NODE_CHECK && !is_read_element(input(node, CHECK_VALUE)))
        note_obstacle(c, node, "a value has to be checked on each turn");
    else if (node->kind == NODE_OPERATE && !node->deferred && !is_arithmetic(c, node))
        note_obstacle(c, node, "an operation has no vector form");
    Effects effects = node_effects(c->graph, node);
    return !(effects_read(effects) & STATE_BITS(SHAPE)) &&
           !(effects_written(effects) & STATE_BITS(SPECIALS, WORLD));
}

// A phi that only checkpoints and the code after the loop need carries nothing from turn to turn.
static void note_recurrences(Claimer *c) {
    FOR_EACH_NODE(node, c->loop->blocks) {
        for (size_t i = 0; node->kind != NODE_CHECKPOINT && i < node->input_count; i++) {
            Node *value = input(node, i);
            bool is_conversion =
                node->kind == NODE_OPERATE && node->input_count == 1 && node->block == c->loop->header;
            if (value->kind == NODE_PHI && value->block == c->loop->header && value != c->counter.phi &&
                !is_conversion)
                note_obstacle(c, node, "each turn needs the result of the last, and its order must be kept");
        }
    }
}

// Returns whether the loop is sure to run to its end, and would not notice a claim.
static bool read_loop(Claimer *c) {
    const Loop *loop = c->loop;
    if (!c->counter.phi || (c->counter.step != 1 && c->counter.step != -1)) {
        note_obstacle(c, loop->header->last, "it does not count in ones to a fixed limit");
        return false;
    }
    bool is_unnoticed = true;
    FOR_EACH(block, loop->blocks) {
        for (size_t way = 0; block != loop->header && way < block_successor_count(block); way++) {
            if (!loop_holds(loop, block->successors[way])) {
                note_obstacle(c, block->last, "it has another way out");
                return false;
            }
        }
        FOR_EACH_NODE_OF(node, block)
            is_unnoticed &= note_node(c, node);
    }
    note_recurrences(c);
    return is_unnoticed;
}

// Whether the read comes first, and is of a cell that the store has yet to reach, as in a[i] = a[i + 1].
static bool reads_ahead(const Claimer *c, const Run *store, const Run *read) {
    return !read->stores && read < store && move_together(store, read) &&
           store->access->block == read->access->block &&
           (read->offset > store->offset) == (store->direction == c->counter.step) &&
           read->offset != store->offset;
}

static bool may_meet(const Run *store, const Run *other) {
    return store->stores && store != other &&
           arrays_may_alias(input(store->access, 0), input(other->access, 0));
}

// Two runs that are in step touch the same cell on the same turn or not at all. Others need different
// windows.
static bool must_be_apart(const Claimer *c, const Run *store, const Run *other) {
    return may_meet(store, other) && !(move_together(store, other) && store->offset == other->offset) &&
           !reads_ahead(c, store, other);
}

static void note_dependences(Claimer *c) {
    for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        if (!run->direction && (run->stores || !is_dense_access(c->graph, run->access)))
            note_obstacle(c, run->access, "every turn uses the same element");
        for (Run *other = c->runs.items; other < c->runs.items + c->runs.count; other++)
            if (must_be_apart(c, run, other) && is_same_window(run, other))
                note_obstacle(c, other->access, "one turn uses an element that another assigns");
    }
}

// Claiming

static Node *sum(Claimer *c, Operation operation, Node *left, Node *right) {
    return node_is_integer(right, 0) ? left : OPERATE(c->graph, c->end, operation, left, right);
}

static Node *plus(Claimer *c, Node *integer, int64_t constant) {
    return sum(c, OP_add_integers, integer, graph_integer(c->graph, constant));
}

static void merge_neighbours(Claimer *c) {
    for (bool merged = true; merged;) {
        merged = false;
        for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
            for (Run *next = c->runs.items; next < c->runs.items + c->runs.count; next++) {
                if (run == next || run->is_merged || next->is_merged || !is_same_window(run, next) ||
                    !move_together(run, next) || next->offset < run->offset ||
                    next->offset > run->offset + run->width + 1)
                    continue;
                if (next->offset + next->width > run->offset + run->width)
                    run->width = next->offset + next->width - run->offset;
                run->needs_numbers |= next->needs_numbers;
                merged = next->is_merged = true;
            }
        }
    }
}

// Adds the claim, and returns its result. The preheader's checkpoint still holds after it.
static Node *claim_run(Claimer *c, Run *run) {
    Graph *graph = c->graph;
    Counter counter = c->counter;
    Node *start = input(counter.phi, 0);
    Node *last = plus(c, input(counter.test, counter.limit_side),
                      counter.test->operation == OP_less_integers ? -counter.step : 0);
    Node *least = counter.step > 0 ? start : last;
    Node *most = counter.step > 0 ? last : start;
    Node *base = run->base ? run->base : graph_integer(graph, 0);
    run->low = plus(c,
                    run->direction > 0 ? sum(c, OP_add_integers, least, base)
                                       : sum(c, OP_subtract_integers, base, most),
                    run->offset);
    run->count = plus(c, sum(c, OP_subtract_integers, most, least), 1);
    if (run->width) {
        Node *runs = OPERATE(graph, c->end, OP_bool_to_integer,
                             OPERATE(graph, c->end, OP_at_most_integers, least, most));
        run->count =
            sum(c, OP_add_integers, run->count,
                OPERATE(graph, c->end, OP_multiply_integers, runs, graph_integer(graph, run->width)));
    }

    Node *checkpoint = checkpoint_before(graph, c->end);
    Node *array = input(run->access, 0);
    Node *result =
        element_of(run->access->operation).key_count == 1
            ? OPERATE(graph, c->end, OP_claim_dense, array, run->low, run->count)
            : OPERATE(graph, c->end, OP_claim_row, array, input(run->access, 1), run->low, run->count);
    Node *again = node_new(graph, NODE_CHECKPOINT, STORAGE_VOID, checkpoint->input_count, checkpoint->inputs);
    again->places = checkpoint->places;
    again->origin = checkpoint->origin;
    node_insert_before(c->end, again);
    return result;
}

static void require(Claimer *c, const Node *subject, Assumption assumption, Node *condition) {
    check_that(c->graph, (Guess){c->end, subject, assumption}, condition, condition);
}

// The accesses keep their checks, which will now pass.
static void reserve(Claimer *c) {
    for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        uint8_t *seen = &run->access->origin.element;
        if (!run->direction ||
            (c->graph->has_profile
                 ? !(*seen & SEEN_MISSING)
                 : !node_is(run->access,
                            element_operation(element_of(run->access->operation).form, ACCESS_SET_NUMBER))))
            continue;
        claim_run(c, run);
        *seen = (uint8_t)((*seen & ~SEEN_MISSING) | SEEN_NUMBER | SEEN_UNSET);
    }
}

// One claim may move another's window, so the windows are looked at once all the claims are made.
static void check_claims(Claimer *c) {
    Graph *graph = c->graph;
    merge_neighbours(c);
    for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++)
        if (run->direction && !run->is_merged)
            check_range(graph, (Guess){c->end, run->access, ASSUME_ELEMENT}, claim_run(c, run),
                        (Interval){run->needs_numbers ? CLAIMED_NUMBERS : CLAIMED_NUMERIC, CLAIMED_NUMBERS});
    for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        Node *window = window_for(graph, c->end, run->access);
        if (run->low)
            require(c, run->access, ASSUME_DENSE,
                    OPERATE(graph, c->end, OP_window_covers, window, run->low, run->count));
        for (Run *other = c->runs.items; other < c->runs.items + c->runs.count; other++)
            if (must_be_apart(c, run, other))
                require(c, run->access, ASSUME_DENSE,
                        OPERATE(graph, c->end, OP_windows_differ, window,
                                window_for(graph, c->end, other->access)));
    }
}

// The window is read in the preheader, after the checks, and nothing that is left in the loop can move it.
static void access_unchecked(Claimer *c, const Run *run) {
    Graph *graph = c->graph;
    Node *access = run->access;
    Node *window = window_for(graph, c->end, access);
    Node *offset = OPERATE(graph, access, OP_subtract_integers, subscript_of(access),
                           OPERATE(graph, c->end, OP_window_base, window));
    Node *address =
        OPERATE(graph, access, OP_cell_at, OPERATE(graph, c->end, OP_window_cells, window), offset);
    bool is_strict = element_of(access->operation).access == ACCESS_GET;
    use_cell(graph, access, (Cell){address, .holds = is_strict ? SEEN_NUMBER : SEEN_NUMBER | SEEN_UNSET});
}

static void remove_checks(Claimer *c) {
    Graph *graph = c->graph;
    Block *header = c->loop->header;
    header->is_unchecked = header->independent = true;
    for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++)
        for (Run *other = c->runs.items; other < c->runs.items + c->runs.count; other++)
            header->independent &= !may_meet(run, other) || !reads_ahead(c, run, other);
    check_claims(c);
    FOR_EACH(division, c->divisions) {
        Node *divisor = input(division, 1);
        divisor = check_that(graph, (Guess){c->end, division, ASSUME_NUMBER},
                             OPERATE(graph, c->end, OP_number_is_true, divisor), divisor);
        node_replace(division, OPERATE(graph, division, OP_divide_nonzero, input(division, 0), divisor));
    }
    for (Run *run = c->runs.items; run < c->runs.items + c->runs.count; run++) {
        if (run->direction) {
            access_unchecked(c, run);
        } else {
            node_move_before(c->end, run->access);
            access_through_window(graph, run->access);
        }
    }
}

static bool has_moving_run(const Claimer *c) {
    FOR_EACH(run, c->runs)
        if (run.direction)
            return true;
    return false;
}

static void claim_for(Graph *graph, const Loop *loop) {
    Claimer c = {graph, loop, counter_of(loop), .end = loop->preheader->last};
    bool can_claim = read_loop(&c) && checkpoint_before(graph, c.end);
    note_dependences(&c);
    if (!has_moving_run(&c))
        note_obstacle(&c, loop->header->last, "it does not walk along an array");
    if (graph->has_profile && loop->header->frequency < loop->preheader->frequency * LEAST_TURNS) {
        note_obstacle(&c, loop->header->last, "it makes too few turns");
        can_claim = false;
    }
    loop->header->obstacle = c.obstacle;
    if (can_claim && c.obstacle.reason)
        reserve(&c);
    else if (can_claim)
        remove_checks(&c);
}

void pass_claim(Graph *graph) {
    FOR_EACH(loop, graph->loops)
        if (loop->innermost && graph->fallback != FALLBACK_NONE)
            claim_for(graph, loop);
}
