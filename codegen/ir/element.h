// Classifies the operations on array elements, so that the lowering and the optimiser can treat them alike.
//
// A subscript has one of several *forms*, such as an integer, a text or a tuple. operations.def gives each
// form the same five operations in the same order, so an operation is a form plus an Access.
#pragma once

#include "runtime/operations.h"

// The operations that each form has, as offsets from its first in operations.def.
typedef enum Access {
    ACCESS_CELL = 0,
    ACCESS_GET = OP_get_integer - OP_cell_integer,
    ACCESS_GET_NUMBER = OP_get_number_integer - OP_cell_integer,
    ACCESS_SET_NUMBER = OP_set_number_integer - OP_cell_integer,
    ACCESS_PEEK = OP_peek_integer - OP_cell_integer, // the only one that creates no element
} Access;

// The operands of such an operation are the array, the keys, and for ACCESS_SET_NUMBER the number.
typedef struct Element {
    Operation form; // the form's first operation
    Access access;
    uint32_t key_count; // 0 if the operation is not one of these
} Element;

static inline Operation element_operation(Operation form, Access access) {
    return (Operation)((unsigned)form + (unsigned)access);
}

static inline Element element_of(Operation operation) {
    enum { FORM_SIZE = OP_cell_value - OP_cell_integer };
    unsigned access = ((unsigned)operation - OP_cell_integer) % FORM_SIZE;
    if (operation < OP_cell_integer || operation > OP_peek_key)
        return (Element){0};
    return (Element){operation - access, access, operation_table[operation - access].operand_count - 1U};
}

static inline bool element_has_integer_keys(Element element) {
    return element.form == OP_cell_integer || element.form == OP_cell_integers;
}

// Whether its keys may be numbers, and so may find a window.
static inline bool element_has_numeric_keys(Element element) {
    return element_has_integer_keys(element) || element.form == OP_cell_value ||
           element.form == OP_cell_values;
}

static inline bool element_may_be_dense(Element element) {
    return element_has_numeric_keys(element) || element.form == OP_cell_tuple;
}

static inline bool is_deletion(Operation operation) {
    return OP_delete_value <= operation && operation <= OP_delete_key;
}
