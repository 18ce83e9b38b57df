// Subarrays: the row of `a[i][j]` is expected to exist, so that finding it changes nothing.
//
// It is then an operation that depends only on which elements are arrays, and `licm` can take it out of a
// loop that stores numbers, even one that stores them in that row.
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

// The use of a cell comes straight after it, apart from a snapshot.
static Node *use_of(const Node *cell) {
    return cell->next->kind == NODE_SNAPSHOT ? cell->next->next : cell->next;
}

void pass_subarrays(Graph *graph) {
    FOR_EACH_NODE(cell, graph->blocks) {
        if (!node_is(cell, OP_cell_integer) || !node_is(use_of(cell), OP_subarray) ||
            cell->origin.element != SEEN_ARRAY || !can_assume(graph, cell, ASSUME_DENSE))
            continue;
        Node *use = use_of(cell);
        Node *row = OPERATE(graph, cell, OP_find_subarray, input(cell, 0), input(cell, 1));
        row = guard_value(graph, (Speculation){cell, cell, ASSUME_DENSE}, OP_is_found, row);
        if (cell->next != use)
            node_remove(cell->next);
        node_replace(use, row);
        node_remove(cell);
    }
}
