// Windows: an element that is expected to be in a dense window (runtime/array/window.h) is reached without a
// call.
//
// The general operation has a slow path that comes back, and may have moved any array by then. Here a failed
// guard leaves instead, so the window's bounds, address and element kind are ordinary values that `licm`
// takes out of loops. In an inner loop the kind says that each element is a number. Elsewhere, or in an array
// of mixed kinds, the element is a dynamic value like any other, and has its own guard.
#include "codegen/opt/analysis/access.h"
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/induction.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"
#include "runtime/array/window.h"

static const double LEAST_TRIPS = 3; // for a guard on the kind to pay

// An element that is known to be there.
typedef struct DenseElement {
    Node *window, *offset, *address;
    Node *contents;
    ElementKind kind; // of those
} DenseElement;

// What is expected

static bool is_dense_access(const Graph *graph, const Node *access) {
    Element element = element_in(access);
    if (!element_has_integer_keys(element) || element.access == ACCESS_DELETE ||
        !snapshot_before(graph, access))
        return false;
    if (is_preallocation(input(access, 0)))
        return true;
    Seen seen = access->origin.element;
    bool is_likely = seen && !(seen & (element.access == ACCESS_HAS ? SEEN_OUTSIDE : SEEN_MISSING));
    return is_likely && is_trusted(access, ASSUME_DENSE);
}

// Of the one element. A cell is found mostly in order to add to it.
static ElementKind expected_of_element(const Node *access) {
    Access use = element_in(access).access;
    const Node *user = use == ACCESS_CELL ? cell_user(access, access) : NULL;
    Seen seen = access->origin.element;
    if (!seen && !is_preallocation(input(access, 0)))
        seen = use == ACCESS_GET || (user && node_is(user, OP_store)) ? SEEN_STRING : SEEN_NUMERIC;
    if (use == ACCESS_HAS || !is_trusted(access, ASSUME_ELEMENT) || (seen & ~(SEEN_NUMERIC | SEEN_MISSING)))
        return ELEMENTS_ANYTHING;
    return !seen || (seen & (SEEN_UNSET | SEEN_MISSING)) ? ELEMENTS_OPTIONALS : ELEMENTS_NUMBERS;
}

// Of its whole window.
static ElementKind expected_of_window(const Node *access) {
    bool is_preallocated = is_preallocation(input(access, 0));
    ElementKind kind = access->origin.element ? access->origin.kind
                       : is_preallocated      ? ELEMENTS_OPTIONALS
                                              : ELEMENTS_ANYTHING;
    if (!is_trusted(access, ASSUME_OPTIONALS) || expected_of_element(access) == ELEMENTS_ANYTHING)
        return ELEMENTS_ANYTHING;
    bool may_be_unset =
        !is_trusted(access, ASSUME_NUMBERS) || node_is(input(access, 0), OP_preallocate_unset);
    return kind == ELEMENTS_NUMBERS && may_be_unset ? ELEMENTS_OPTIONALS : kind;
}

// Finding the element

static Node *offset_in(Graph *graph, Node *place, Node *window, Node *subscript) {
    Node *base = OPERATE(graph, place, OP_window_base, window);
    base->range = EXACT_INTEGERS;
    return OPERATE(graph, place, OP_subtract_integers, subscript, base);
}

static Node *window_for(Graph *graph, Node *access) {
    if (element_in(access).key_count == 1)
        return OPERATE(graph, access, OP_dense_window, array_of(access));
    Node *grid = OPERATE(graph, access, OP_grid_window, array_of(access));
    Node *rows = OPERATE(graph, access, OP_window_items, grid);
    Node *offset = offset_in(graph, access, grid, input(access, 1));
    return OPERATE(graph, access, OP_row_at, rows, offset, OPERATE(graph, access, OP_row_count, grid));
}

static DenseElement locate(Graph *graph, Node *access) {
    Node *window = window_for(graph, access);
    Node *offset = offset_in(graph, access, window, subscript_of(access));
    Node *is_covered =
        OPERATE(graph, access, OP_below, offset, OPERATE(graph, access, OP_window_size, window));
    Assumption assumption = is_preallocation(input(access, 0)) ? ASSUME_PREALLOCATED : ASSUME_DENSE;
    offset = guard_that(graph, (Speculation){access, access, assumption}, is_covered, offset);
    Node *address =
        OPERATE(graph, access, OP_address_at, OPERATE(graph, access, OP_window_items, window), offset);
    return (DenseElement){window, offset, address, OPERATE(graph, access, OP_load_value, address),
                          ELEMENTS_ANYTHING};
}

static void guard_window(Graph *graph, Node *access, DenseElement *found, ElementKind kind) {
    Node *has_kind = OPERATE(graph, access, OP_has_kind, found->window, graph_integer(graph, kind));
    guard_that(graph,
               (Speculation){access, access, kind == ELEMENTS_NUMBERS ? ASSUME_NUMBERS : ASSUME_OPTIONALS},
               has_kind, has_kind);
    found->kind = kind;
}

static void guard_element(Graph *graph, Node *access, DenseElement *found) {
    static const Operation TESTS[] = {[ELEMENTS_NUMBERS] = OP_is_number,
                                      [ELEMENTS_OPTIONALS] = OP_is_numeric,
                                      [ELEMENTS_ANYTHING] = OP_is_present};
    found->kind = expected_of_element(access);
    Assumption assumption = found->kind != ELEMENTS_ANYTHING     ? ASSUME_ELEMENT
                            : is_preallocation(input(access, 0)) ? ASSUME_PREALLOCATED
                                                                 : ASSUME_DENSE;
    found->contents =
        guard_that(graph, (Speculation){access, access, assumption},
                   OPERATE(graph, access, TESTS[found->kind], found->contents), found->contents);
}

// Using it

// The contents are boxed afresh where their kind is known, so that `fold` can see that.
static Node *value_at(Graph *graph, Node *place, const DenseElement *found) {
    Node *contents = found->contents;
    switch (found->kind) {
    case ELEMENTS_NUMBERS:
        return OPERATE(graph, place, OP_box_number, OPERATE(graph, place, OP_unbox_number, contents));
    case ELEMENTS_OPTIONALS:
        return OPERATE(graph, place, OP_box_optional, OPERATE(graph, place, OP_unbox_optional, contents));
    case ELEMENTS_ANYTHING: break;
    }
    return contents;
}

static Node *cell_at(Graph *graph, Node *place, const DenseElement *found) {
    return OPERATE(graph, place, OP_window_cell, found->window, found->offset);
}

static Node *number_at(Graph *graph, Node *place, const DenseElement *found) {
    if (found->kind == ELEMENTS_ANYTHING && graph->ir->has_subarrays) // which fail as numbers
        return OPERATE(graph, place, OP_load_number, cell_at(graph, place, found));
    return OPERATE(graph, place, OP_value_to_number, value_at(graph, place, found));
}

// The number that a stored value is, or can be expected to be; or NULL.
static Node *number_to_store(Graph *graph, Node *store, Node *value) {
    Node *number = boxed_number(graph, value);
    if (number || !boxed_optional(graph, value) || (value->seen & SEEN_UNSET) ||
        !can_assume(graph, store, ASSUME_NUMBER))
        return number;
    value = OPERATE(graph, store, OP_box_optional, boxed_optional(graph, value));
    value = guard_that(graph, (Speculation){store, store, ASSUME_NUMBER},
                       OPERATE(graph, store, OP_is_number, value), value);
    return OPERATE(graph, store, OP_unbox_number, value);
}

// A number over a number or unset leaves the window's kind true, and releases nothing.
static Node *store_at(Graph *graph, Node *place, const DenseElement *found, Node *value) {
    Node *number = found->kind == ELEMENTS_ANYTHING ? NULL : number_to_store(graph, place, value);
    return number ? OPERATE(graph, place, OP_store_number, found->address, number)
                  : OPERATE(graph, place, OP_store, cell_at(graph, place, found), value);
}

// What follows the finding of a cell is a read, and then at most one change.
static void use_numeric_cell(Graph *graph, Node *access, const DenseElement *found) {
    Node *user = cell_user(access, access);
    if (user && node_is(user, OP_load_number)) {
        Node *read = user;
        user = cell_user(access, read);
        node_replace(read, number_at(graph, read, found));
    }
    if (user && node_is(user, OP_increase)) {
        Node *old = number_at(graph, user, found);
        OPERATE(graph, user, OP_store_number, found->address,
                OPERATE(graph, user, OP_add, old, input(user, 1)));
        node_replace(user, old);
    } else if (user && node_is(user, OP_store)) {
        node_replace(user, store_at(graph, user, found, input(user, 1)));
    }
}

static Node *access_at(Graph *graph, Node *access, const DenseElement *found) {
    switch (element_in(access).access) {
    case ACCESS_CELL:
        if (found->kind != ELEMENTS_ANYTHING)
            use_numeric_cell(graph, access, found);
        return cell_at(graph, access, found);
    case ACCESS_GET: return value_at(graph, access, found);
    case ACCESS_GET_NUMBER: return number_at(graph, access, found);
    case ACCESS_GET_OPTIONAL:
        return OPERATE(graph, access, OP_unbox_optional, value_at(graph, access, found));
    case ACCESS_SET_NUMBER:
        return store_at(graph, access, found,
                        OPERATE(graph, access, OP_give_number, input(access, access->input_count - 1)));
    case ACCESS_HAS: return OPERATE(graph, access, OP_is_present, found->contents);
    case ACCESS_DELETE: break;
    }
    abort(); // a deletion needs more than the cell
}

// Choosing the kinds

// The accesses of one loop to one array agree on the widest kind that any expects. They can then share a
// guard, and one failure teaches them all.
static ElementKind *choose_kinds(Graph *graph) {
    ElementKind *kinds = BY_NODE(graph, ElementKind);
    FOR_EACH_NODE(node, graph->blocks)
        kinds[node->id] = ELEMENTS_ANYTHING;
    FOR_EACH(loop, graph->loops) {
        if (!loop->innermost || loop_size(loop) > LARGEST_KERNEL || loop_trip_count(loop) < LEAST_TRIPS)
            continue;
        Nodes accesses = {0};
        FOR_EACH_NODE(node, loop->blocks)
            if (is_dense_access(graph, node) && element_in(node).access != ACCESS_HAS)
                LIST_PUSH(graph, accesses, node);
        FOR_EACH(access, accesses) {
            kinds[access->id] = ELEMENTS_NUMBERS;
            FOR_EACH(other, accesses)
                if (array_of(other) == array_of(access) && expected_of_window(other) > kinds[access->id])
                    kinds[access->id] = expected_of_window(other);
        }
    }
    return kinds;
}

void pass_windows(Graph *graph) {
    const ElementKind *kinds = choose_kinds(graph);
    FOR_EACH_NODE(access, graph->blocks) {
        if (!is_dense_access(graph, access))
            continue;
        DenseElement found = locate(graph, access);
        if (kinds[access->id] != ELEMENTS_ANYTHING)
            guard_window(graph, access, &found, kinds[access->id]);
        else if (element_in(access).access != ACCESS_HAS)
            guard_element(graph, access, &found);
        node_replace(access, access_at(graph, access, &found));
    }
}
