#include "codegen/opt/passes/sweep.h"

#include "codegen/opt/analysis/alias.h"
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/window.h"
#include "codegen/opt/utils/guard.h"

static void note_obstacle(Sweep *s, const Node *node, const char *reason) {
    if (!s->obstacle.reason)
        s->obstacle = (Remark){reason, node->origin.position};
}

// Subscripts

static bool add_terms(Sweep *s, Run *run, Node *node, int64_t sign) {
    if (node->kind == NODE_CONSTANT) {
        return !__builtin_add_overflow(run->offset, sign * node->constant.integer, &run->offset);
    }
    if (loop_invariant(s->loop, node)) {
        if (run->base || sign < 0)
            node = OPERATE(s->graph, s->end, sign < 0 ? OP_subtract_integers : OP_add_integers,
                           run->base ? run->base : graph_integer(s->graph, 0), node);
        run->base = node;
        return true;
    }
    node = node_unguarded(node);
    if (node == s->counter.phi) {
        run->direction += sign;
        return run->direction == 1 || run->direction == -1;
    }
    bool adds = node_is(node, OP_add_integers);
    return (adds || node_is(node, OP_subtract_integers)) && add_terms(s, run, input(node, 0), sign) &&
           add_terms(s, run, input(node, 1), adds ? sign : -sign);
}

bool runs_share_window(const Run *a, const Run *b) {
    uint32_t keys = element_of(a->access->operation).key_count;
    return keys == element_of(b->access->operation).key_count && input(a->access, 0) == input(b->access, 0) &&
           (keys == 1 || input(a->access, 1) == input(b->access, 1));
}

bool runs_move_together(const Run *a, const Run *b) {
    return a->direction == b->direction && a->base == b->base;
}

// Reading the loop

static void note_occasional(Sweep *s, Run run) {
    note_obstacle(s, run.access, "an element is used on some turns only");
    if (run.access->block != s->loop->header) // which also runs once the counter has passed its limit
        LIST_PUSH(s->graph, s->occasional, run);
}

static void note_access(Sweep *s, Node *access, Element element) {
    Run run = {access, .stores = element.access == ACCESS_CELL || element.access == ACCESS_SET_NUMBER};
    uint32_t known = s->runs.count;
    if (!element_has_integer_keys(element))
        note_obstacle(s, access, "a subscript is not known to be a whole number");
    else if (!is_trusted(access, ASSUME_DENSE))
        note_obstacle(s, access, "the array is not dense");
    else if (!loop_invariant(s->loop, input(access, 0)) ||
             !loop_invariant(s->loop, input(access, element.key_count - 1)))
        note_obstacle(s, access, "the loop moves from row to row");
    else if (!add_terms(s, &run, subscript_of(access), 1))
        note_obstacle(s, access, "a subscript does not move in step with the counter");
    else if (access->block != s->loop->header && loop_always_runs(s->loop, access->block))
        LIST_PUSH(s->graph, s->runs, run);
    else
        note_occasional(s, run);
    if (s->runs.count == known)
        LIST_PUSH(s->graph, s->others, access);
    if (access->origin.element & ~(SEEN_NUMBER | SEEN_UNSET | SEEN_MISSING))
        note_obstacle(s, access, "the array holds more than numbers");
}

static bool is_read_element(Node *value) {
    while (node_is(value, OP_retain_value))
        value = input(value, 0);
    return value->kind == NODE_OPERATE && element_of(value->operation).access == ACCESS_GET;
}

static Run *run_of(const Sweep *s, const Node *access) {
    FOR_EACH_ITEM(run, s->runs)
        if (run->access == access)
            return run;
    return NULL;
}

// A copied element is a number only if the loop becomes a vector loop, whose claims make sure of it.
static void note_store(Sweep *s, Node *store) {
    Node *value = input(store, 1);
    if (boxed_number(s->graph, value))
        return;
    Run *source = node_is(value, OP_give_optional) ? run_of(s, input(value, 0)) : NULL;
    if (source && !(source->access->origin.element & ~SEEN_NUMBER) &&
        is_trusted(source->access, ASSUME_ELEMENT)) {
        source->is_copied = true;
    } else if (node_is(value, OP_give_optional)) {
        s->stores_unset = true;
        note_obstacle(s, store, "what is stored may be unset");
        return;
    }
    LIST_PUSH(s->graph, s->odd_stores, store);
    if (!source && !is_read_element(value))
        note_obstacle(s, store, "what is stored may not be a number");
}

static bool is_store(const Node *node) {
    return node_is(node, OP_store) || node_is(node, OP_store_over_number) ||
           node_is(node, OP_store_any_over_number);
}

// Whether the operation is arithmetic, or will be once the elements are known to be numbers.
static bool is_arithmetic(Sweep *s, Node *node) {
    if (is_store(node))
        note_store(s, node);
    else if (node->operation == OP_divide && loop_invariant(s->loop, input(node, 1)) &&
             is_trusted(node, ASSUME_NUMBER))
        LIST_PUSH(s->graph, s->divisions, node);
    else if (node->operation == OP_retain_value || node->operation == OP_value_to_number)
        return is_read_element(input(node, 0));
    else
        return (node_effects(s->graph, node) & NATIVE) || node->operation == OP_increase ||
               node->operation == OP_load_number || node->operation == OP_optional_to_number;
    return true;
}

// Returns false if the node could tell that elements had been created early.
static bool note_node(Sweep *s, Node *node) {
    Element element = node->kind == NODE_OPERATE ? element_of(node->operation) : (Element){0};
    if (element.key_count && element.access < ACCESS_HAS) {
        note_access(s, node, element);
        return true;
    }
    if (node->kind == NODE_CALL)
        note_obstacle(s, node, "a function is called");
    else if (node->kind == NODE_GUARD && !is_read_element(input(node, GUARD_VALUE)))
        note_obstacle(s, node, "a value has to be guarded on each turn");
    else if (node->kind == NODE_OPERATE && !node->rematerialised && !is_arithmetic(s, node))
        note_obstacle(s, node, "an operation has no vector form");
    s->makes_integers |= node_is(node, OP_number_to_safe);
    Effects effects = node_effects(s->graph, node);
    if (!is_store(node) && !node_is(node, OP_increase) && (effects_written(effects) & STATE_BITS(ELEMENTS)))
        LIST_PUSH(s->graph, s->odd_stores, node);
    return !(effects_read(effects) & STATE_BITS(SHAPE)) &&
           !(effects_written(effects) & STATE_BITS(SPECIALS, WORLD));
}

static bool is_conversion(const Node *node) {
    return node->kind == NODE_OPERATE && node->input_count == 1 && node->storage != input(node, 0)->storage;
}

// A phi that only snapshots and the code after the loop need carries nothing from iteration to iteration.
static void note_recurrences(Sweep *s) {
    FOR_EACH_NODE(node, s->loop->blocks) {
        for (size_t i = 0; node->kind != NODE_SNAPSHOT && !is_conversion(node) && i < node->input_count;
             i++) {
            Node *value = input(node, i);
            while (is_conversion(value))
                value = input(value, 0);
            if (value->kind == NODE_PHI && value->block == s->loop->header && value != s->counter.phi)
                note_obstacle(s, node,
                              "each turn needs the result of the last, and their order must be kept");
        }
    }
}

// Returns whether the loop is sure to run to its end, and would not notice a claim.
static bool read_loop(Sweep *s) {
    const Loop *loop = s->loop;
    if (!s->counter.phi || (s->counter.step != 1 && s->counter.step != -1)) {
        note_obstacle(s, loop->header->last, "it does not count in ones to a fixed limit");
        return false;
    }
    bool is_unnoticed = true;
    FOR_EACH(block, loop->blocks) {
        for (size_t edge = 0; block != loop->header && edge < block_successor_count(block); edge++) {
            if (!loop_holds(loop, block->successors[edge])) {
                note_obstacle(s, block->last, "it has another way out");
                return false;
            }
        }
        FOR_EACH_NODE_OF(node, block)
            is_unnoticed &= note_node(s, node);
    }
    note_recurrences(s);
    return is_unnoticed;
}

static bool may_meet(const Sweep *s, const Run *store, const Run *other) {
    return store->stores && store != other &&
           arrays_may_alias(s->graph, input(store->access, 0), input(other->access, 0));
}

bool run_reads_ahead(const Sweep *s, const Run *store, const Run *read) {
    return may_meet(s, store, read) && !read->stores && read < store && runs_move_together(store, read) &&
           read->offset != store->offset &&
           (read->offset > store->offset) == (store->direction == s->counter.step);
}

// Two runs that are in step touch the same cell on the same iteration or not at all.
bool runs_must_be_apart(const Sweep *s, const Run *store, const Run *other) {
    return may_meet(s, store, other) &&
           !(runs_move_together(store, other) && store->offset == other->offset) &&
           !run_reads_ahead(s, store, other);
}

// Within one window that is likely only of two rows, as in a[i * n + j] and a[k * n + j], or of a single
// element such as a pivot. The second guess is too often wrong for code that cannot be compiled again.
static bool are_likely_apart(const Sweep *s, const Run *store, const Run *other) {
    if (!is_trusted(store->access, ASSUME_APART))
        return false;
    return !runs_share_window(store, other) ||
           (other->direction ? store->base && other->base && store->base != other->base
                             : s->graph->has_profile);
}

static void note_dependences(Sweep *s) {
    FOR_EACH_ITEM(run, s->runs) {
        if (!run->direction && (run->stores || !is_dense_access(s->graph, run->access) ||
                                !loop_invariant(s->loop, subscript_of(run->access))))
            note_obstacle(s, run->access, "every turn uses the same element");
        FOR_EACH_ITEM(other, s->runs)
            if (runs_must_be_apart(s, run, other) && !are_likely_apart(s, run, other))
                note_obstacle(s, other->access, "one turn uses an element that another assigns");
    }
}

Sweep sweep_of(Graph *graph, const Loop *loop) {
    Sweep s = {graph, loop, induction_of(loop), loop->preheader->last};
    s.runs_unnoticed = read_loop(&s);
    note_dependences(&s);
    bool moves = false;
    FOR_EACH(run, s.runs)
        moves |= run.direction != 0;
    if (!moves)
        note_obstacle(&s, loop->header->last, "it does not walk along an array");
    return s;
}
