#include "codegen/opt/analysis/conversions.h"

#include <math.h>

Node *innermost_box(Node *value) {
    while (node_is(value, OP_box_optional) || node_is(value, OP_give_optional) ||
           node_is(value, OP_unbox_optional) || node_is(value, OP_retain_value))
        value = input(value, 0);
    return value;
}

Node *boxed_number(Graph *graph, Node *value) {
    value = innermost_box(value);
    if (value->kind == NODE_CONSTANT)
        return value_is_number(value->constant.value) ? graph_number(graph, value->constant.number) : NULL;
    return node_is(value, OP_box_number) || node_is(value, OP_give_number) ||
                   node_is(value, OP_number_as_optional)
               ? input(value, 0)
               : NULL;
}

Node *boxed_optional(Graph *graph, Node *value) {
    while (node_is(value, OP_retain_value))
        value = input(value, 0);
    if (value->kind == NODE_CONSTANT && value_is_unset(value->constant.value))
        return graph_constant(graph, STORAGE_OPTIONAL, value->constant);
    return node_is(value, OP_box_optional) || node_is(value, OP_give_optional) ? input(value, 0) : NULL;
}

Node *converted_integer(Graph *graph, Node *number) {
    if (node_is(number, OP_integer_to_number))
        return input(number, 0);
    int64_t integer = 0;
    bool is_whole = number->kind == NODE_CONSTANT && number_to_integer(number->constant.number, &integer) &&
                    fabs(number->constant.number) <= (double)EXACT_INTEGER_LIMIT &&
                    (integer || !signbit(number->constant.number));
    return is_whole ? graph_integer(graph, integer) : NULL;
}
