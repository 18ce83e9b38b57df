// Lookups: an element that has just been found is not looked up again, as in `if (x > most[k]) most[k] = x`.
//
// The first access is split into finding the cell and using it, and later ones use the same cell. That holds
// until something may move the array's cells, or change how a subscript is spelled.
#include "codegen/opt/flow.h"
#include "codegen/opt/optimiser.h"
#include "codegen/opt/share.h"
#include "codegen/opt/window.h"

enum { LONGEST_WAY = 100 }; // in nodes

typedef struct Lookup {
    Graph *graph;
    Node *access;
} Lookup;

static bool keeps_cell(Node *node, void *context) {
    const Lookup *lookup = context;
    unsigned written = effects_written(node_effects(lookup->graph, node));
    return !(written & STATE_BITS(SPECIALS, ERROR)) &&
           (!(written & STATE_BITS(LAYOUT)) || !node_disturbs(lookup->graph, node, lookup->access));
}

static bool finds_same_cell(Graph *graph, Node *earlier, Node *node) {
    Element element = element_of(node->operation);
    return element_of(earlier->operation).form == element.form &&
           have_same_inputs(earlier, node, 1 + element.key_count) &&
           flow_all_between(graph, earlier, node, LONGEST_WAY, keeps_cell, &(Lookup){graph, node});
}

// Some forms take their subscript from the state, so equal operands prove nothing of them.
static bool has_key_in_operands(Element element) {
    return element.key_count && operation_table[element.form].effects == CREATES;
}

void pass_lookups(Graph *graph) {
    Candidates candidates = candidates_new(graph);
    Node **cells = BY_NODE(graph, Node *); // by access: the earlier one that finds its cell
    Nodes repeats = {0};
    FOR_EACH_NODE(node, graph->blocks) {
        Element element = node->kind == NODE_OPERATE ? element_of(node->operation) : (Element){0};
        if (!has_key_in_operands(element) || element.access >= ACCESS_HAS)
            continue;
        cells[node->id] = candidates_find(
            &candidates, node, hash_inputs(element.form, node, 1 + element.key_count), finds_same_cell);
        if (cells[node->id])
            LIST_PUSH(graph, repeats, node);
    }
    Node **found = BY_NODE(graph, Node *); // by access: its cell
    FOR_EACH(repeat, repeats) {
        Node *first = cells[repeat->id];
        if (!found[first->id]) {
            found[first->id] = operate_before(graph, first, element_of(first->operation).form, first->inputs);
            use_cell(graph, first, (Cell){found[first->id]});
        }
        use_cell(graph, repeat, (Cell){found[first->id]});
    }
}
