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
#include "codegen/opt/analysis/path.h"
#include "codegen/opt/graph/interval.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"
#include "runtime/array/window.h"

static const double LEAST_TRIPS = 3; // for a guard on the kind to pay

// An element that is known to be there.
typedef struct DenseElement {
    Node *window, *offset, *address;
    Node *contents;
    ElementKind kind; // what is known of the contents
} DenseElement;

// What is expected

static bool is_dense_access(const Graph *graph, Node *access) {
    Element element = element_in(access);
    Path path;
    if (!path_of(graph, access, &path) || !snapshot_before(graph, path.start))
        return false;
    if (is_preallocation(input(access, 0)))
        return true;
    Seen seen = access->origin.element;
    bool is_likely = seen && !(seen & (element.access == ACCESS_PEEK ? SEEN_OUTSIDE : SEEN_MISSING));
    return is_likely && is_trusted(access, ASSUME_DENSE);
}

// Whether the element is unboxed at once, because inference found only numbers or unset in its array.
static bool is_read_as_optional(const Node *access) {
    const Node *user = cell_user(access, access);
    return user && (node_is(user, OP_unbox_optional) || node_is(user, OP_unbox_number));
}

// What an access that was never sampled is likely to find: a number, unless it reads or assigns a dynamic
// value.
static Seen guess_from_use(const Node *access) {
    Access use = element_in(access).access;
    const Node *user = use == ACCESS_CELL ? cell_user(access, access) : NULL;
    bool is_dynamic = use == ACCESS_GET ? !is_read_as_optional(access) : user && node_is(user, OP_store);
    return is_dynamic ? SEEN_STRING : SEEN_NUMERIC;
}

// The narrowest kind that the one element is expected to fit.
static ElementKind expected_of_element(const Node *access) {
    Access use = element_in(access).access;
    Seen seen = access->origin.element;
    if (!seen && !is_preallocation(input(access, 0)))
        seen = guess_from_use(access);
    if (use == ACCESS_PEEK || !is_trusted(access, ASSUME_ELEMENT) || (seen & ~(SEEN_NUMERIC | SEEN_MISSING)))
        return ELEMENTS_ANYTHING;
    return !seen || (seen & (SEEN_UNSET | SEEN_MISSING)) ? ELEMENTS_OPTIONALS : ELEMENTS_NUMBERS;
}

// The kind that the element's whole window is expected to have.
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

// No tuple is built after all, so an exit from among its parts goes back to before the first.
static void remove_parts(Graph *graph, const Path *path, const Node *access) {
    Node *snapshot = snapshot_before(graph, path->start);
    for (Node *node = path->start, *next; node != access; node = next) {
        next = node->next;
        if (node->kind == NODE_SNAPSHOT)
            node_replace(node, snapshot);
        else if (is_path_part(node))
            node_remove(node);
    }
}

// A row that is missing is stood in for by an empty window, so only the last step needs a guard.
static Node *row_of(Graph *graph, Node *access, const Path *path) {
    Node *array = array_of(access);
    Node *window = path->length == 1 ? OPERATE(graph, access, OP_dense_window, array)
                   : path_is_sorted(path)
                       ? OPERATE(graph, access, OP_pair_window, array)
                       : OPERATE(graph, access, OP_grid_window, array, path_pattern(graph, path));
    for (size_t i = 0; i < path->column; i++) {
        if (!path->is_coordinate[i])
            continue;
        Node *rows = OPERATE(graph, access, OP_window_items, window);
        Node *offset = offset_in(graph, access, window, path->parts[i]);
        window =
            OPERATE(graph, access, OP_row_at, rows, offset, OPERATE(graph, access, OP_window_size, window));
    }
    return window;
}

static DenseElement locate(Graph *graph, Node *access) {
    Path path;
    path_of(graph, access, &path);
    remove_parts(graph, &path, access);
    Node *window = row_of(graph, access, &path);
    Node *offset = offset_in(graph, access, window, path_column(&path));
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
        guard_value(graph, (Speculation){access, access, assumption}, TESTS[found->kind], found->contents);
}

// Using it

// Where the kind is known the contents are unboxed and boxed again, so that `fold` sees their type.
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
    value = guard_value(graph, (Speculation){store, store, ASSUME_NUMBER}, OP_is_number, value);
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
    case ACCESS_SET_NUMBER:
        return store_at(graph, access, found,
                        OPERATE(graph, access, OP_give_number, input(access, access->input_count - 1)));
    case ACCESS_PEEK: break;
    }
    return found->contents;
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
            if (is_dense_access(graph, node) && element_in(node).access != ACCESS_PEEK)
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
        else if (element_in(access).access != ACCESS_PEEK)
            guard_element(graph, access, &found);
        node_replace(access, access_at(graph, access, &found));
    }
}
