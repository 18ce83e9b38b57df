// Windows: an element that is expected to be in its array's dense window is reached without a call.
//
// The general operation has a slow path that comes back, and may have moved any array by then. Here a failed
// guard leaves instead, so the window's bounds and address are ordinary values that `licm` takes out of
// loops. Needs integer subscripts from `narrow`.
#include "codegen/opt/passes/window.h"

#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/numbering.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// Using a cell

static Node *contents_of(Graph *graph, Node *place, Cell cell) {
    return cell.contents ? cell.contents : OPERATE(graph, place, OP_load_cell, cell.address);
}

static Node *number_in(Graph *graph, Node *place, Cell cell) {
    if (!cell.holds)
        return OPERATE(graph, place, OP_load_number, cell.address);
    Node *contents = contents_of(graph, place, cell);
    if (cell.holds == SEEN_NUMBER)
        return OPERATE(graph, place, OP_unbox_number, contents);
    return OPERATE(graph, place, OP_optional_to_number, OPERATE(graph, place, OP_unbox_optional, contents));
}

// The cell's contents as a VALUE. It is boxed afresh where its kind is known, so that `fold` can see that.
static Node *value_in(Graph *graph, Node *place, Cell cell) {
    if (cell.holds == SEEN_NUMBER)
        return OPERATE(graph, place, OP_box_number, number_in(graph, place, cell));
    Node *contents = contents_of(graph, place, cell);
    return cell.holds
               ? OPERATE(graph, place, OP_box_optional, OPERATE(graph, place, OP_unbox_optional, contents))
               : contents;
}

static Node *store_in(Graph *graph, Node *place, Cell cell, Node *value) {
    Operation over_number = boxed_number(graph, value) ? OP_store_over_number : OP_store_any_over_number;
    return OPERATE(graph, place, cell.holds ? over_number : OP_store, cell.address, value);
}

// The operations that follow the finding of a cell, in the same expression, gain from what is known of it.
static void use_cell_after(Graph *graph, Node *found, Cell cell) {
    for (Node *user = found->next, *next; cell.holds && user; user = next) {
        next = user->next;
        if (user->kind != NODE_OPERATE || !user->input_count || input(user, 0) != found)
            continue;
        if (user->operation == OP_load_number) {
            node_replace(user, number_in(graph, user, cell));
            continue;
        }
        if (user->operation == OP_increase) {
            Node *old = number_in(graph, user, cell);
            store_in(graph, user, cell,
                     OPERATE(graph, user, OP_give_number, OPERATE(graph, user, OP_add, old, input(user, 1))));
            node_replace(user, old);
        } else if (user->operation == OP_store) {
            node_replace(user, store_in(graph, user, cell, input(user, 1)));
        }
        return;
    }
}

void use_cell(Graph *graph, Node *access, Cell cell) {
    Node *result = cell.address;
    switch (element_of(access->operation).access) {
    case ACCESS_CELL: use_cell_after(graph, access, cell); break;
    case ACCESS_GET: result = value_in(graph, access, cell); break;
    case ACCESS_GET_NUMBER: result = number_in(graph, access, cell); break;
    case ACCESS_GET_OPTIONAL:
        result = OPERATE(graph, access, OP_unbox_optional, value_in(graph, access, cell));
        break;
    case ACCESS_SET_NUMBER:
        result = store_in(graph, access, cell,
                          OPERATE(graph, access, OP_give_number, input(access, access->input_count - 1)));
        break;
    case ACCESS_HAS: result = OPERATE(graph, access, OP_is_present, contents_of(graph, access, cell)); break;
    case ACCESS_DELETE: abort(); // it needs more than the cell
    }
    node_replace(access, result);
}

// Finding it

static Node *offset_in(Graph *graph, Node *place, Node *window, Node *subscript) {
    return OPERATE(graph, place, OP_subtract_integers, subscript,
                   OPERATE(graph, place, OP_window_base, window));
}

static Node *window_for(Graph *graph, Node *access) {
    if (element_of(access->operation).key_count == 1)
        return OPERATE(graph, access, OP_dense_window, input(access, 0));
    Node *grid = OPERATE(graph, access, OP_grid_window, input(access, 0));
    Node *rows = OPERATE(graph, access, OP_window_cells, grid);
    Node *offset = offset_in(graph, access, grid, input(access, 1));
    return OPERATE(graph, access, OP_row_at, rows, offset, OPERATE(graph, access, OP_row_count, grid));
}

Node *subscript_of(const Node *access) {
    return input(access, element_of(access->operation).key_count);
}

// With no profile, an element that is read is taken to be there, and one that is only assigned to be new.
bool is_dense_access(const Graph *graph, const Node *access) {
    Element element = access->kind == NODE_OPERATE ? element_of(access->operation) : (Element){0};
    if (!element_has_integer_keys(element) || element.access == ACCESS_DELETE ||
        !can_assume(graph, access, ASSUME_DENSE))
        return false;
    uint8_t seen = access->origin.element;
    if (!seen)
        return !graph->has_profile && element.access != ACCESS_SET_NUMBER && element.access != ACCESS_HAS;
    return !(seen & (element.access == ACCESS_HAS ? SEEN_OUTSIDE : SEEN_MISSING));
}

static Seen expected_contents(const Node *access) {
    Access kind = element_of(access->operation).access;
    uint8_t seen = access->origin.element;
    if (!seen) // a cell is found mostly in order to add to it
        seen = kind == ACCESS_GET || (kind == ACCESS_CELL && node_is(access->next, OP_store)) ? SEEN_STRING
                                                                                              : SEEN_NUMERIC;
    if (!is_trusted(access, ASSUME_ELEMENT) || (seen & ~SEEN_NUMERIC))
        return 0;
    return seen & SEEN_UNSET ? SEEN_NUMERIC : SEEN_NUMBER;
}

Cell access_through_window(Graph *graph, Node *access) {
    Node *window = window_for(graph, access);
    Node *offset = offset_in(graph, access, window, subscript_of(access));
    Node *is_covered =
        OPERATE(graph, access, OP_below, offset, OPERATE(graph, access, OP_window_size, window));
    offset = guard_that(graph, (Speculation){access, access, ASSUME_DENSE}, is_covered, offset);
    Cell cell = {OPERATE(graph, access, OP_cell_at, OPERATE(graph, access, OP_window_cells, window), offset)};

    if (element_of(access->operation).access != ACCESS_HAS) {
        cell.holds = expected_contents(access);
        Operation test = !cell.holds                 ? OP_is_present
                         : cell.holds == SEEN_NUMBER ? OP_is_number
                                                     : OP_is_numeric;
        Node *contents = OPERATE(graph, access, OP_load_cell, cell.address);
        cell.contents =
            guard_that(graph, (Speculation){access, access, cell.holds ? ASSUME_ELEMENT : ASSUME_DENSE},
                       OPERATE(graph, access, test, contents), contents);
    }
    use_cell(graph, access, cell);
    return cell;
}

// An element that is reached again, as when two are exchanged

typedef struct Reached {
    Node *access;
    Node *place; // a node that stands where the access did
    Cell cell;
} Reached;

typedef LIST(Reached) ReachedList;

typedef struct Wait {
    Graph *graph;
    Node *access;
    Node *load; // the earlier one; an access that only finds the cell does not read it
} Wait;

static bool is_same_element(const Node *a, const Node *b) {
    Element element = element_of(a->operation);
    return element.form == element_of(b->operation).form && have_same_inputs(a, b, 1 + element.key_count);
}

// Whether a cell that held a number still does after the node. Storing a number moves
// no cell, and so is safe.
static bool keeps_number(Node *node, void *context) {
    const Wait *wait = context;
    if ((node_is(node, OP_store_over_number) || node_is(node, OP_store_any_over_number)) &&
        boxed_number(wait->graph, input(node, 1)))
        return true;
    return !node_disturbs(wait->graph, node, wait->access) && !node_disturbs(wait->graph, node, wait->load);
}

static const Reached *reached_before(Graph *graph, ReachedList reached, Node *access) {
    enum { MOST_REMEMBERED = 32, LONGEST_PATH = 300 };
    for (uint32_t i = reached.count; i-- > 0 && reached.count - i <= MOST_REMEMBERED;) {
        const Reached *earlier = &reached.items[i];
        if (is_same_element(earlier->access, access) && block_dominates(earlier->place->block, access->block))
            return flow_all_between(graph, earlier->place, access, LONGEST_PATH, keeps_number,
                                    &(Wait){graph, access, node_unguarded(earlier->place)})
                       ? earlier
                       : NULL;
    }
    return NULL;
}

void pass_windows(Graph *graph) {
    ReachedList reached = {0};
    FOR_EACH_NODE(node, graph->blocks) {
        Element element = node->kind == NODE_OPERATE ? element_of(node->operation) : (Element){0};
        if (!element_has_integer_keys(element) || element.access == ACCESS_DELETE)
            continue;
        const Reached *earlier = reached_before(graph, reached, node);
        if (earlier) {
            use_cell(graph, node, (Cell){earlier->cell.address, .holds = earlier->cell.holds});
        } else if (is_dense_access(graph, node)) {
            Cell cell = access_through_window(graph, node);
            if (cell.holds)
                LIST_PUSH(graph, reached, (Reached){node, cell.contents, cell});
        }
    }
}
