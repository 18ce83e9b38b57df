// Unbox: a dynamic value that has only been seen to be a number is guarded once, where it arises.
//
// From there on it is a number in a box, and a phi of such values is a phi of numbers. `fold` then removes
// the boxes, with every test of their tags and every count of their references.
#include "codegen/ir/element.h"
#include "codegen/opt/analysis/conversions.h"
#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/passes/passes.h"
#include "codegen/opt/utils/guard.h"

typedef struct Unboxer {
    Graph *graph;
    uint32_t known; // the nodes that the tables below cover
    bool *opaque;   // by node: it cannot be shown to be a number
    Node **numbers; // by node: what it has been unboxed to
    Node **guarded; // by node: its new box, if it has been guarded
} Unboxer;

// What can be unboxed

static bool is_guardable(const Graph *graph, const Node *value) {
    bool is_likely = value->seen && !(value->seen & ~SEEN_NUMBER);
    return is_likely && is_trusted(value, ASSUME_NUMBER) && place_to_guard(graph, value);
}

static bool is_opaque(const Unboxer *u, Node *value) {
    return !boxed_number(u->graph, value) && (value->kind == NODE_CONSTANT || u->opaque[value->id]);
}

static bool has_opaque_input(const Unboxer *u, const Node *node) {
    for (size_t i = 0; i < node->input_count; i++)
        if (is_opaque(u, input(node, i)))
            return true;
    return false;
}

// A phi that starts from a constant that is no number, such as unset, is sure to fail a guard.
static bool starts_otherwise(const Unboxer *u, const Node *phi) {
    for (size_t i = 0; phi->kind == NODE_PHI && i < phi->input_count; i++)
        if (input(phi, i)->kind == NODE_CONSTANT && is_opaque(u, input(phi, i)))
            return true;
    return false;
}

// A value that only goes into a phi has not been sampled, so it is taken to be like the phi.
static void share_samples(const Node *phi) {
    for (size_t i = 0; i < phi->input_count; i++)
        if (!input(phi, i)->seen && input(phi, i)->kind != NODE_CONSTANT)
            input(phi, i)->seen = phi->seen;
}

static void find_opaque(Unboxer *u) {
    FOR_EACH_NODE(node, u->graph->blocks)
        if (node->kind == NODE_PHI && is_box(node))
            share_samples(node);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH_NODE(node, u->graph->blocks) {
            if (!is_box(node) || u->opaque[node->id])
                continue;
            bool passes_on = innermost_box(node) != node;
            bool follows = (node->kind == NODE_PHI || passes_on) && !has_opaque_input(u, node);
            if (!follows && (passes_on || starts_otherwise(u, node) || !is_guardable(u->graph, node)))
                changed = u->opaque[node->id] = true;
        }
    }
}

// Unboxing

static Node *guard_number(Unboxer *u, Node *value) {
    Graph *graph = u->graph;
    Node *place = place_to_guard(graph, value);
    Node *boxed = value->storage == STORAGE_VALUE ? value : OPERATE(graph, place, OP_box_optional, value);
    Node *guard = guard_value(graph, (Speculation){place, value, ASSUME_NUMBER}, OP_is_number, boxed);
    Node *number = OPERATE(graph, place, OP_unbox_number, guard);
    number->origin = value->origin;
    number->name = value->name;
    u->guarded[value->id] = OPERATE(graph, place, boxing_like(value), number);
    return number;
}

static Node *unboxed(Unboxer *u, Node *value) {
    Graph *graph = u->graph;
    if (boxed_number(graph, value))
        return boxed_number(graph, value);
    value = innermost_box(value);
    Node **number = &u->numbers[value->id];
    if (*number)
        return *number;
    if (value->kind != NODE_PHI || has_opaque_input(u, value))
        return *number = guard_number(u, value);

    Node *phi = *number = phi_new(graph, value->block, STORAGE_NUMBER, value);
    for (size_t i = 0; i < phi->input_count; i++)
        phi->inputs[i] = unboxed(u, input(value, i));
    return phi;
}

// Whether the user would be cheaper if that input were a number.
static bool gains(const Node *user, size_t index) {
    const Node *value = innermost_box(input(user, index));
    Element element = element_of(user->operation);
    if (element.key_count)
        return element_has_numeric_keys(element);
    if (user->operation == OP_release_value)
        return value->kind == NODE_PHI;
    return compares_values(user) || user->operation == OP_value_to_number ||
           user->operation == OP_value_is_true || user->operation == OP_order_field_value ||
           user->operation == OP_part_value ||
           (user->operation == OP_retain_value && value->storage == STORAGE_VALUE);
}

// Each use after a guard gets the new box, in place of the value that was guarded.
static void use_guarded_values(Unboxer *u) {
    FOR_EACH_NODE(node, u->graph->blocks) {
        for (size_t i = 0; i < node->input_count; i++) {
            Node *value = input(node, i);
            Node *box = value->id < u->known ? u->guarded[value->id] : NULL;
            if (!box)
                continue;
            bool precedes = false;
            for (const Node *at = box; node->block == box->block && at != value && node->kind != NODE_PHI;
                 at = at->previous)
                precedes |= at == node;
            if (!precedes)
                node->inputs[i] = box;
        }
    }
}

void pass_unbox(Graph *graph) {
    Unboxer u = {graph, graph->node_count, BY_NODE(graph, bool), BY_NODE(graph, Node *),
                 BY_NODE(graph, Node *)};
    find_opaque(&u);
    FOR_EACH_NODE(user, graph->blocks) {
        for (size_t i = 0; user->kind == NODE_OPERATE && user->id < u.known && i < user->input_count; i++) {
            Node *value = input(user, i);
            if (value->storage != STORAGE_VALUE || is_opaque(&u, value) || !gains(user, i))
                continue;
            Node *number = unboxed(&u, value);
            if (number->kind != NODE_CONSTANT)
                number->seen |= value->seen & SEEN_NUMBER;
        }
    }
    use_guarded_values(&u);
    FOR_EACH_NODE(phi, graph->blocks)
        if (phi->kind == NODE_PHI && phi->id < u.known && u.numbers[phi->id] && !u.guarded[phi->id])
            REPLACE(graph, phi, boxing_like(phi), u.numbers[phi->id]);
}
