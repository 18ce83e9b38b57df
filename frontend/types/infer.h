// Type inference finds what each variable, array element, expression and function result can hold, so that
// the lowering can give it the narrowest storage. It needs a resolved program, which must outlive the result.
//
// A variable's type is the join of all that is assigned to it, together with its initial value for the reads
// that can see that. A function gets an Instance for each way that its arguments are stored, up to a bound.
// Arrays that may be the same array share an ArrayClass, which has one type for all their elements.
#pragma once

#include "frontend/types/survey.h"

// For --explain: the first expression that gave a variable a number, a string and a dynamic value.
typedef struct Origins {
    const Expr *number, *string, *dynamic;
} Origins;

typedef struct Dependent Dependent; // see inference.h

// Arrays that may be the same array. Classes are merged by union-find, and only the root of a set, which
// array_class_root finds, has its types.
typedef struct ArrayClass {
    struct ArrayClass *merged_into;
    Dependent *dependents;
    unsigned element_kinds, subscript_kinds;
    Origins origins;
} ArrayClass;

// What was inferred about one variable, or about a function's result.
typedef struct VariableType {
    Type initial;  // what it starts with: unset, a value from the command line, or an argument
    Type assigned; // all that the program assigns to it
    bool initial_is_read;
    ArrayClass *array; // when the variable is known to be an array
    Origins origins;
    Dependent *dependents;
} VariableType;

typedef struct Instance Instance;

// What was inferred about one expression, in one instance.
typedef struct Fact {
    Type type;
    Instance *callee; // of a call
} Fact;

// A section, or a function specialised for one way of storing its arguments. Each becomes one IR function.
struct Instance {
    const Function *function;
    Instance *next;     // of the same function
    uint32_t number;    // unique in the program
    uint32_t round;     // when it was last analysed
    Storage *signature; // how each argument arrives
    VariableType *locals;
    VariableType result;
    Fact *facts;               // by Expr.index
    struct TopStmt *top_stmts; // one for each statement at the top of the body
    bool active;               // being analysed
    bool recursive;            // every cycle of calls has an instance with this mark
    bool unwinds;              // it may run next, nextfile or exit, or call something that does
};

typedef struct Types {
    Arena arena; // holds all that inference made
    const Program *program;
    Survey survey;
    VariableType *globals;
    Instance **instances; // by Function.index: the first in its list
    uint32_t instance_count;

    // By Function.index: the instance that the runtime enters, or NULL. Each section has one, and so has each
    // function that an indirect call or a sort may name.
    Instance **by_name;

    uint32_t round; // the last one; an instance with an earlier round is no longer called
    bool has_subarrays;
    const char *unspecialised; // why everything is dynamic, or NULL
} Types;

// If `unspecialised` is not NULL, everything is made dynamic, and that is the reason that --explain gives.
Types infer_types(Program *program, const Invocation *invocation, const char *unspecialised);
void types_free(Types *types);

static inline Type variable_type(const VariableType *variable) {
    return variable->initial_is_read ? type_join(variable->initial, variable->assigned) : variable->assigned;
}

static inline Storage variable_storage(const VariableType *variable) {
    return variable->array ? STORAGE_ARRAY : type_storage(variable_type(variable));
}

static inline ArrayClass *array_class_root(ArrayClass *array) {
    while (array->merged_into) {
        if (array->merged_into->merged_into)
            array->merged_into = array->merged_into->merged_into;
        array = array->merged_into;
    }
    return array;
}

// Whether an argument, if it is still unset, is passed as a placeholder (see array/boxed.h). `parameter` is
// NULL in an indirect call.
static inline bool argument_is_placeholder(const Expr *argument, const Variable *parameter) {
    if (argument->kind == EXPR_ELEMENT)
        return parameter && parameter->inspected && (parameter->shape & SHAPE_ARRAY) &&
               !expr_is_special(argument->operands, SPECIAL_SYMTAB);
    if (argument->kind != EXPR_VARIABLE || argument->variable->scope == SCOPE_SPECIAL ||
        !argument->variable->inspected)
        return false;
    return (parameter && parameter->shape == SHAPE_ARRAY) ||
           ((argument->variable->shape & SHAPE_ARRAY) && (!parameter || (parameter->shape & SHAPE_ARRAY)));
}

// Whether an argument is an element that is passed as an array. The call creates that if it is missing.
static inline bool argument_is_subarray(const Expr *argument, const Variable *parameter) {
    return argument->kind == EXPR_ELEMENT && parameter->shape == SHAPE_ARRAY &&
           !argument_is_placeholder(argument, parameter);
}

// Whether an argument is a variable that becomes an array, if it is still unset.
static inline bool argument_becomes_array(const Expr *argument, const Variable *parameter) {
    return argument->kind == EXPR_VARIABLE && argument->variable->scope != SCOPE_SPECIAL &&
           !argument->variable->inspected &&
           (parameter->shape == SHAPE_ARRAY ||
            (parameter->shape == SHAPE_EITHER && argument->variable->shape == SHAPE_ARRAY));
}
