// Claim: a loop that will surely touch a run of elements deals with the whole run before it starts.
//
// The loop is a counted inner one with no other way out, and the subscripts move with its counter (sweep.h).
// A claim (runtime/array/claim.h) creates the elements that are missing, which nothing in the loop could
// notice, and finds whether they are all numbers. A loop that fills an array then never has to grow it, and
// the accesses need no guards. If nothing else stands in the edge, the loop is left ready for `vectorise`.
#include "runtime/array/claim.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/carry.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/passes/sweep.h"
#include "codegen/opt/passes/window.h"
#include "codegen/opt/utils/guard.h"

// A claim pays only in a loop that averages this many iterations.
static const double LEAST_ITERATIONS = 14;

// What is to be done about one run.
typedef struct Claim {
    const Run *run;
    bool is_wanted;
    Seen holds;                // what its accesses may take for granted; with 0 they keep their guards
    int64_t width;             // how many further offsets it takes in
    struct Claim *host;        // another claim that takes it in, or NULL
    Node *low, *count, *cells; // once it is made
    Node *address;             // of the cell for one iteration
} Claim;

typedef struct Claims {
    Claim *items;
    uint32_t count;
} Claims;

// Choosing

static Access access_of(const Run *run) {
    return element_of(run->access->operation).access;
}

static bool is_filling(const Graph *graph, const Run *run) {
    return graph->has_profile ? run->access->origin.element & SEEN_MISSING
                              : access_of(run) == ACCESS_SET_NUMBER;
}

// Whether the access will go through its window, and so can never move one.
static bool will_be_dense(const Sweep *s, const Run *run) {
    return is_dense_access(s->graph, run->access) ||
           (run->direction && is_filling(s->graph, run) && can_assume(s->graph, run->access, ASSUME_DENSE));
}

// Whether the loop's other nodes leave the run's window where it is, and full of numbers.
static bool is_left_alone(const Sweep *s, const Run *run) {
    Node *array = input(run->access, 0);
    FOR_EACH(other, s->runs)
        if (!will_be_dense(s, &other) && arrays_may_alias(s->graph, array, input(other.access, 0)))
            return false;
    FOR_EACH(other, s->others)
        if (!is_dense_access(s->graph, other) && arrays_may_alias(s->graph, array, input(other, 0)))
            return false;
    FOR_EACH(store, s->odd_stores)
        if (store->kind != NODE_OPERATE || arrays_may_alias(s->graph, array, input(store, 0)))
            return false;
    return true;
}

// What the run's elements are expected to hold. A vector loop allows unset ones even if none was sampled,
// since that costs it little, unless it would have to copy them.
static Seen expected_in(const Sweep *s, const Run *run) {
    uint8_t seen = run->access->origin.element;
    bool is_vector = !s->obstacle.reason;
    bool may_be_strict = !s->stores_unset && is_trusted(run->access, ASSUME_ELEMENT);
    bool saw_only_numbers = may_be_strict && seen && !(seen & ~SEEN_NUMBER);
    if (access_of(run) == ACCESS_GET || run->is_copied)
        return (is_vector ? may_be_strict : saw_only_numbers) ? SEEN_NUMBER : 0;
    if (seen & ~(SEEN_NUMERIC | SEEN_MISSING))
        return 0;
    return !is_vector && saw_only_numbers && access_of(run) != ACCESS_SET_NUMBER ? SEEN_NUMBER : SEEN_NUMERIC;
}

// Whether to leave the run to `lease`, which could hold whole numbers as integers for an outer loop. That
// takes a loop which goes over the array several times.
static bool may_be_leased(const Sweep *s, const Run *run) {
    static const double LEAST_PASSES = 3;
    const Node *access = run->access;
    if (!s->makes_integers || element_of(access->operation).key_count != 1 ||
        access->origin.element != SEEN_WHOLE)
        return false;
    double uses = LEAST_PASSES * (double)((int64_t)1 << access->origin.window_bits);
    for (const Loop *outer = s->loop->parent; outer && loop_invariant(outer, input(access, 0));
         outer = outer->parent)
        if (access->block->frequency >= uses * outer->preheader->frequency)
            return true;
    return false;
}

static bool has_fixed_iterations(const Sweep *s) {
    return input(s->counter.phi, 0)->kind == NODE_CONSTANT &&
           input(s->counter.test, s->counter.limit_side)->kind == NODE_CONSTANT;
}

static Claims choose_claims(Sweep *s) {
    FOR_EACH(run, s->runs)
        if (!s->obstacle.reason && !expected_in(s, &run))
            s->obstacle = (Remark){"the array holds more than numbers", run.access->origin.position};
    bool is_vector = !s->obstacle.reason;
    bool is_long = s->graph->has_profile || has_fixed_iterations(s); // and not merely taken to be
    Claims claims = {ARENA_ARRAY(&s->graph->arena, Claim, s->runs.count), s->runs.count};
    for (uint32_t i = 0; i < claims.count; i++) {
        const Run *run = &s->runs.items[i];
        Claim *claim = &claims.items[i];
        claim->run = run;
        if (run->direction && (is_vector || (is_long && !may_be_leased(s, run) && is_left_alone(s, run))))
            claim->holds = expected_in(s, run);
        claim->is_wanted = claim->holds || (run->direction && is_filling(s->graph, run));
    }
    return claims;
}

static bool can_take_in(const Claim *claim, const Claim *next) {
    const Run *a = claim->run;
    const Run *b = next->run;
    return claim != next && claim->is_wanted && next->is_wanted && !claim->host && !next->host &&
           claim->holds == next->holds && runs_share_window(a, b) && runs_move_together(a, b) &&
           b->offset >= a->offset && b->offset <= a->offset + claim->width + 1;
}

static void merge_neighbours(Claims claims) {
    for (bool merged = true; merged;) {
        merged = false;
        FOR_EACH_ITEM(claim, claims) {
            FOR_EACH_ITEM(next, claims) {
                if (!can_take_in(claim, next))
                    continue;
                int64_t reach = next->run->offset + next->width - claim->run->offset;
                claim->width = reach > claim->width ? reach : claim->width;
                next->host = claim;
                merged = true;
            }
        }
    }
}

// Claiming

static Node *sum(const Sweep *s, Operation operation, Node *left, Node *right) {
    return node_is_integer(right, 0) ? left : OPERATE(s->graph, s->end, operation, left, right);
}

static Node *plus(const Sweep *s, Node *integer, int64_t constant) {
    return sum(s, OP_add_integers, integer, graph_integer(s->graph, constant));
}

static void find_bounds(const Sweep *s, Claim *claim) {
    Graph *graph = s->graph;
    const Run *run = claim->run;
    Induction counter = s->counter;
    Node *start = input(counter.phi, 0);
    Node *last = plus(s, input(counter.test, counter.limit_side),
                      counter.test->operation == OP_less_integers ? -counter.step : 0);
    Node *least = counter.step > 0 ? start : last;
    Node *most = counter.step > 0 ? last : start;
    Node *base = run->base ? run->base : graph_integer(graph, 0);
    claim->low = plus(s,
                      run->direction > 0 ? sum(s, OP_add_integers, least, base)
                                         : sum(s, OP_subtract_integers, base, most),
                      run->offset);
    Node *count = plus(s, sum(s, OP_subtract_integers, most, least), 1 + claim->width);
    Node *has_iterations =
        OPERATE(graph, s->end, OP_bool_to_integer, OPERATE(graph, s->end, OP_at_most_integers, least, most));
    claim->count = OPERATE(graph, s->end, OP_multiply_integers, has_iterations, count);
}

static Node *on_stretch(const Sweep *s, const Claim *claim, Operation operation) {
    Node *access = claim->run->access;
    Node *row =
        element_of(access->operation).key_count == 1 ? graph_integer(s->graph, NO_ROW) : input(access, 1);
    return OPERATE(s->graph, s->end, operation, input(access, 0), row, claim->low, claim->count);
}

static void take_cells(const Sweep *s, Claim *claim, Node *cells, Assumption assumption) {
    if (claim->holds)
        claim->cells = guard_that(s->graph, (Speculation){s->end, claim->run->access, assumption},
                                  OPERATE(s->graph, s->end, OP_has_cells, cells), cells);
}

static bool is_made(const Claim *claim) {
    return claim->is_wanted && !claim->host;
}

// The interpreter would create the same elements, so the preheader's snapshot still holds afterwards.
static void make_claim(const Sweep *s, Claim *claim) {
    bool is_strict = claim->holds == SEEN_NUMBER;
    find_bounds(s, claim);
    Node *snapshot = snapshot_before(s->graph, s->end);
    Node *cells = on_stretch(s, claim, is_strict ? OP_claim_numbers : OP_claim_numeric);
    snapshot_repeat(s->graph, s->end, snapshot);
    take_cells(s, claim, cells, is_strict ? ASSUME_ELEMENT : ASSUME_DENSE);
}

static bool may_have_moved(const Sweep *s, Claims claims, const Claim *claim) {
    FOR_EACH_ITEM(later, claims)
        if (later > claim && is_made(later) &&
            arrays_may_alias(s->graph, input(claim->run->access, 0), input(later->run->access, 0)))
            return true;
    return false;
}

static void make_claims(const Sweep *s, Claims claims) {
    merge_neighbours(claims);
    FOR_EACH_ITEM(claim, claims)
        if (is_made(claim))
            make_claim(s, claim);
    FOR_EACH_ITEM(claim, claims)
        if (claim->cells && may_have_moved(s, claims, claim))
            take_cells(s, claim, on_stretch(s, claim, OP_claimed_cells), ASSUME_DENSE);
}

// Using the claims

static const Claim *host_of(const Claim *claim) {
    return claim->host ? host_of(claim->host) : claim;
}

// Nothing that is left in the loop can move the cells.
static Node *access_unguarded(const Sweep *s, Node *access, const Claim *claim) {
    const Claim *host = host_of(claim);
    Node *offset = OPERATE(s->graph, access, OP_subtract_integers, subscript_of(access), host->low);
    Node *address = OPERATE(s->graph, access, OP_cell_at, host->cells, offset);
    use_cell(s->graph, access, (Cell){address, .holds = claim->holds});
    return address;
}

// The element that the first iteration uses. If there are no iterations, any readable cell will do.
static Node *first_element(const Sweep *s, const Claim *claim) {
    Graph *graph = s->graph;
    const Claim *host = host_of(claim);
    int64_t within = claim->run->offset - host->run->offset;
    Node *offset = claim->run->direction == s->counter.step ? graph_integer(graph, within)
                                                            : plus(s, host->count, within - host->width - 1);
    Node *has_iterations = OPERATE(graph, s->end, OP_integer_is_true, host->count);
    offset = OPERATE(graph, s->end, OP_multiply_integers,
                     OPERATE(graph, s->end, OP_bool_to_integer, has_iterations), offset);
    return OPERATE(graph, s->end, OP_load_cell, OPERATE(graph, s->end, OP_cell_at, host->cells, offset));
}

// As in a[i] = f(a[i - 1]), a run may read what the last iteration stored.
static void carry_between(const Sweep *s, const Claim *reader, const Claim *writer) {
    const Run *read = reader->run;
    const Run *written = writer->run;
    if (!reader->address || !writer->address || !runs_share_window(read, written) ||
        !runs_move_together(read, written) ||
        read->offset + read->direction * s->counter.step != written->offset)
        return;
    FOR_EACH_NODE(load, s->loop->blocks) {
        bool reads = node_is(load, OP_load_cell) && input(load, 0) == reader->address;
        Node *store = reads ? sole_store(s->graph, s->loop, load) : NULL;
        if (store && input(store, 0) == writer->address)
            carry_stored_number(s->graph, s->loop, load, store, first_element(s, reader));
    }
}

// The claim that has dealt with the same elements, as one has in `if (x < a[i]) a[i] = x`; or NULL.
static const Claim *claim_covering(Claims claims, const Run *run) {
    FOR_EACH_ITEM(claim, claims)
        if (claim->holds && runs_share_window(claim->run, run) && runs_move_together(claim->run, run) &&
            claim->run->offset == run->offset)
            return claim;
    return NULL;
}

// An element that every iteration reads is read once, before the loop.
static void read_beforehand(const Sweep *s, Claim *claim) {
    Node *access = claim->run->access;
    if (access_of(claim->run) == ACCESS_GET || claim->run->is_copied)
        access->origin.element = SEEN_NUMBER; // it may go to cells that are taken to hold numbers
    node_move_before(s->end, access);
    claim->cells = access_through_window(s->graph, access).address;
    claim->count = graph_integer(s->graph, 1);
}

static void require_outside(const Sweep *s, const Node *store, const Claim *claim, const Claim *other) {
    Node *is_outside = OPERATE(s->graph, s->end, OP_is_outside, claim->cells, other->cells, other->count);
    guard_that(s->graph, (Speculation){s->end, store, ASSUME_APART}, is_outside, is_outside);
}

static void prepare_for_vectors(const Sweep *s, Claims claims) {
    Graph *graph = s->graph;
    Block *header = s->loop->header;
    header->is_unguarded = header->independent = true;
    FOR_EACH_ITEM(claim, claims)
        if (!claim->run->direction)
            read_beforehand(s, claim);
    FOR_EACH_ITEM(claim, claims) {
        FOR_EACH_ITEM(other, claims) {
            header->independent &= !run_reads_ahead(s, claim->run, other->run);
            if (runs_must_be_apart(s, claim->run, other->run)) {
                require_outside(s, claim->run->access, host_of(claim), host_of(other));
                require_outside(s, claim->run->access, host_of(other), host_of(claim));
            }
        }
    }
    FOR_EACH(division, s->divisions) {
        Node *divisor = input(division, 1);
        divisor = guard_that(graph, (Speculation){s->end, division, ASSUME_NUMBER},
                             OPERATE(graph, s->end, OP_number_is_true, divisor), divisor);
        node_replace(division, OPERATE(graph, division, OP_divide_nonzero, input(division, 0), divisor));
    }
}

// What an unguarded access relies on cannot be left to `windows`, which may be switched off.
static void use_claims(const Sweep *s, Claims claims) {
    FOR_EACH_ITEM(run, s->occasional) {
        const Claim *covering = claim_covering(claims, run);
        if (covering)
            access_unguarded(s, run->access, covering);
    }
    bool has_unguarded = false;
    FOR_EACH_ITEM(claim, claims) {
        uint8_t *seen = &claim->run->access->origin.element;
        has_unguarded |= claim->holds != 0;
        if (claim->holds)
            claim->address = access_unguarded(s, claim->run->access, claim);
        else if (claim->is_wanted)
            *seen = (uint8_t)((*seen & ~SEEN_MISSING) | SEEN_NUMERIC);
    }
    FOR_EACH_NODE(node, s->loop->blocks)
        if (has_unguarded && is_dense_access(s->graph, node))
            access_through_window(s->graph, node);
    FOR_EACH_ITEM(reader, claims)
        FOR_EACH_ITEM(writer, claims)
            carry_between(s, reader, writer);
}

// With no profile a loop is taken to be just long enough, unless its counter's range shows that it is not.
static double expected_iterations(const Sweep *s) {
    const Loop *loop = s->loop;
    if (s->graph->has_profile)
        return loop->header->frequency / (loop->preheader->frequency > 0 ? loop->preheader->frequency : 1);
    double most = s->counter.phi ? (double)s->counter.phi->range.high - (double)s->counter.phi->range.low : 0;
    return most < LEAST_ITERATIONS ? most : LEAST_ITERATIONS;
}

static void claim_for(Graph *graph, const Loop *loop) {
    Sweep s = sweep_of(graph, loop);
    double iterations = expected_iterations(&s);
    if (iterations < LEAST_ITERATIONS && !s.obstacle.reason)
        s.obstacle = (Remark){"it makes too few turns", loop->header->last->origin.position};
    if (s.runs_unnoticed && iterations >= LEAST_ITERATIONS && snapshot_before(graph, s.end)) {
        Claims claims = choose_claims(&s);
        make_claims(&s, claims);
        if (!s.obstacle.reason)
            prepare_for_vectors(&s, claims);
        use_claims(&s, claims);
    }
    loop->header->obstacle = s.obstacle;
}

void pass_claim(Graph *graph) {
    FOR_EACH(loop, graph->loops)
        if (loop->innermost && graph->speculates)
            claim_for(graph, loop);
}
