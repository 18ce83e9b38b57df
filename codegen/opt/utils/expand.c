#include "codegen/opt/utils/expand.h"

static Node *add_multiple(Graph *graph, Node *place, Node *sum, int64_t factor, Node *integer) {
    if (!factor)
        return sum;
    if (factor != 1 && factor != -1)
        integer = OPERATE(graph, place, OP_multiply_integers, integer, graph_integer(graph, factor));
    return OPERATE(graph, place, factor == -1 ? OP_subtract_integers : OP_add_integers, sum, integer);
}

Node *expand_test(Graph *graph, Node *place, Induction induction, Node *variable) {
    Node *test = operate_before(graph, place, induction.test->operation, induction.test->inputs);
    test->inputs[!induction.limit_side] = variable;
    return test;
}

Iterations expand_iterations(Graph *graph, const Loop *loop, Induction induction) {
    Node *end = loop->preheader->last;
    Node *first = input(induction.phi, 0);
    Node *limit = input(induction.test, induction.limit_side);
    Node *any = expand_test(graph, end, induction, first);

    int64_t direction = induction.step > 0 ? 1 : -1;
    bool is_strict = node_is(induction.test, OP_less_integers);
    Node *last = add_multiple(graph, end, limit, is_strict ? -direction : 0, graph_integer(graph, 1));
    if (induction.step != direction) {
        Node *distance = direction > 0 ? OPERATE(graph, end, OP_subtract_integers, last, first)
                                       : OPERATE(graph, end, OP_subtract_integers, first, last);
        Node *step = graph_integer(graph, induction.step * direction);
        last = add_multiple(graph, end, last, -direction, OPERATE(graph, end, OP_remainder, distance, step));
    }
    return (Iterations){any, first, last};
}

Node *expand_affine(Graph *graph, const Loop *loop, const Affine *affine, Node *variable) {
    Node *end = loop->preheader->last;
    Node *sum = graph_integer(graph, affine->offset);
    for (uint32_t i = 0; i < affine->term_count; i++)
        sum = add_multiple(graph, end, sum, affine->terms[i].factor, affine->terms[i].invariant);
    return add_multiple(graph, end, sum, affine->stride, variable);
}
