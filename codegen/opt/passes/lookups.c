// Lookups: an element that has just been found is not looked up again, as in `if (x > most[k]) most[k] = x`.
//
// A value that was read, or a number assigned, is used again until something may assign to that element.
// Otherwise the first access is split into finding the cell and using it, and later ones use the same cell.
// That holds until something may move the array's cells. Both end if a subscript may come to be spelled
// another way.
#include "codegen/opt/analysis/access.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/analysis/numbering.h"
#include "codegen/opt/passes/passes.h"

enum { MOST_NODES_BETWEEN = 100 }; // how far apart two accesses can be, and still share a lookup

// Elements

// Some forms take their subscript from the state, so equal operands prove nothing of them.
static bool has_key_in_operands(Element element) {
    return element.key_count && operation_table[element.form].effects == CREATES;
}

// Such an access also has an operand that numbers its place in the program, which must not be compared.
static bool has_constant_key(const Node *access) {
    return element_in(access).form == OP_cell_constant;
}

static size_t hash_element(const Node *access) {
    Element element = element_in(access);
    if (!has_constant_key(access))
        return hash_inputs(element.form, access, 1 + element.key_count);
    Text key = input(access, 1)->constant.text;
    return hash_inputs(key.length ? (unsigned char)key.bytes[0] + key.length : 0, access, 1);
}

static bool have_same_constant(const Node *a, const Node *b) {
    return text_equal(input(a, 1)->constant.text, input(b, 1)->constant.text);
}

static bool is_same_element(const Node *a, const Node *b) {
    Element element = element_in(a);
    if (element.form != element_in(b).form)
        return false;
    return has_constant_key(a) ? input(a, 0) == input(b, 0) && have_same_constant(a, b)
                               : have_same_inputs(a, b, 1 + element.key_count);
}

// Whether the node assigns only to some other constant key than the access has, in whatever array.
static bool assigns_other_field(const Node *node, const Node *access) {
    if (node_is(node, OP_store) || node_is(node, OP_increase))
        node = input(node, 0);
    return has_constant_key(access) && has_constant_key(node) && !have_same_constant(node, access);
}

// Whether the node may write those states of the access's array, or change how a subscript is spelled.
static bool changes(const Graph *graph, Node *node, Node *access, unsigned states) {
    unsigned written = effects_written(node_effects(graph, node));
    return (written & STATE_BITS(SPECIALS, ERROR)) ||
           ((written & states) && node_disturbs(graph, node, access));
}

// Values

static bool keeps_value(const Graph *graph, Node *node, void *access) {
    return !changes(graph, node, access, STATE_BITS(ELEMENTS)) || assigns_other_field(node, access);
}

static bool reads_value(Access access) {
    return access == ACCESS_GET_NUMBER || access == ACCESS_GET;
}

static bool knows_value(Graph *graph, Node *earlier, Node *node) {
    Access access = element_in(node).access;
    return reads_value(access) &&
           (element_in(earlier).access == ACCESS_SET_NUMBER || element_in(earlier).access == access) &&
           is_same_element(earlier, node) &&
           flow_all_between(graph, earlier, node, MOST_NODES_BETWEEN, keeps_value, node);
}

static void reuse_values(Graph *graph) {
    Candidates candidates = candidates_new(graph);
    FOR_EACH_NODE(node, graph->blocks) {
        Element element = element_in(node);
        if (!has_key_in_operands(element) ||
            !(reads_value(element.access) || element.access == ACCESS_SET_NUMBER))
            continue;
        Node *known = candidates_find(&candidates, node, hash_element(node), knows_value);
        if (known && element_in(known).access == ACCESS_SET_NUMBER)
            known = input(known, known->input_count - 1);
        if (known)
            node_replace(node, known->storage == node->storage ? known
                                                               : OPERATE(graph, node, OP_box_number, known));
    }
}

// Cells

static bool keeps_cell(const Graph *graph, Node *node, void *access) {
    return !changes(graph, node, access, STATE_BITS(LAYOUT));
}

static bool finds_same_cell(Graph *graph, Node *earlier, Node *node) {
    return is_same_element(earlier, node) &&
           flow_all_between(graph, earlier, node, MOST_NODES_BETWEEN, keeps_cell, node);
}

// Replaces an access by the same on its cell.
static void use_cell(Graph *graph, Node *access, Node *cell) {
    Access use = element_in(access).access;
    if (use == ACCESS_CELL)
        node_replace(access, cell);
    else if (use == ACCESS_GET_NUMBER)
        REPLACE(graph, access, OP_load_number, cell);
    else if (use == ACCESS_SET_NUMBER)
        REPLACE(graph, access, OP_store, cell,
                OPERATE(graph, access, OP_give_number, input(access, access->input_count - 1)));
    else
        REPLACE(graph, access, OP_load_value, OPERATE(graph, access, OP_cell_address, cell));
}

static void reuse_cells(Graph *graph) {
    Candidates candidates = candidates_new(graph);
    Node **cells = BY_NODE(graph, Node *); // by access: the earlier one that finds its cell
    Nodes repeats = {0};
    FOR_EACH_NODE(node, graph->blocks) {
        Element element = element_in(node);
        if (!has_key_in_operands(element) || element.access == ACCESS_PEEK)
            continue;
        cells[node->id] = candidates_find(&candidates, node, hash_element(node), finds_same_cell);
        if (cells[node->id])
            LIST_PUSH(graph, repeats, node);
    }
    Node **found = BY_NODE(graph, Node *); // by access: its cell
    FOR_EACH(repeat, repeats) {
        Node *first = cells[repeat->id];
        if (!found[first->id]) {
            found[first->id] = operate_before(graph, first, element_of(first->operation).form, first->inputs);
            use_cell(graph, first, found[first->id]);
        }
        use_cell(graph, repeat, found[first->id]);
    }
}

void pass_lookups(Graph *graph) {
    reuse_values(graph);
    reuse_cells(graph);
}
