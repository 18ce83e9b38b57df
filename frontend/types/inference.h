// What the files of type inference share. infer.c repeats rounds over the program, instance.c follows calls,
// expression.c finds the type of each expression, and join.c adds to the types of variables and arrays.
//
// Types start empty and only grow. A round visits each reachable instance once, callees first. Rounds repeat
// until one changes nothing, and the facts at that point are the answer.
//
// Most of a program is settled by the first round. So each rule, and each statement at the top of a function,
// notes which types it has read, and is analysed again only after one of those has grown.
#pragma once

#include "frontend/types/infer.h"

#include <assert.h>

// A rule, or a statement at the top of a function, in one instance.
typedef struct TopStmt {
    bool is_current; // no type that it read has grown since
    struct Callee *callees;
} TopStmt;

// An entry in the list of the statements that have read a type since it last grew.
struct Dependent {
    TopStmt *top;
    Dependent *next;
};

typedef struct Inference {
    Types types;
    const bool *can_reach_end; // by Function.index
    bool specialise;           // false if everything is to be dynamic
    bool changed;              // some TopStmt has stopped being current during this round
    bool first_visit;          // this is the first analysis of the current instance
    Instance *instance;        // being analysed
    TopStmt *top;              // being analysed
    ArrayClass *escaped;       // the class of every array that is ever held in a dynamic value
    ArrayClass *special;       // the class of ARGV and the other special arrays
} Inference;

// join.c

void note_origin(Origins *origins, Type type, const Expr *source);
void invalidate_dependents(Inference *in, Dependent **dependents);
void note_unwinding(Inference *in); // the current instance may run next, nextfile or exit
ArrayClass *new_array_class(Inference *in);
void unify_arrays(Inference *in, ArrayClass *left, ArrayClass *right);
void add_elements(Inference *in, ArrayClass *array, Type type, const Expr *source);

// expression.c

Type infer_expr(Inference *in, const Expr *expr);
void infer_each(Inference *in, const Expr *list);
ArrayClass *infer_array(Inference *in, const Expr *expr); // an expression that is used as an array
void infer_stmt(Inference *in, const Stmt *stmt);

// instance.c

void start_variable(Inference *in, VariableType *variable, bool is_array);
Instance *new_instance(Inference *in, const Function *function, const Storage *signature);
void analyse_instance(Inference *in, Instance *instance);
void pass_scalar(Inference *in, Instance *callee, size_t index, Type type, const Expr *source);
Type infer_call(Inference *in, const Expr *call);
Type infer_indirect_call(Inference *in, const Expr *call);
void note_reentry(Inference *in);

// Notes that the current statement has read the type that these depend on.
static inline void depend_on(Inference *in, Dependent **dependents) {
    if (*dependents && (*dependents)->top == in->top)
        return;
    Dependent *dependent = ARENA_NEW(&in->types.arena, Dependent);
    *dependent = (Dependent){in->top, *dependents};
    *dependents = dependent;
}

// Adds to `type`, which is the variable's initial or its assigned one. Returns whether it grew.
static inline bool grow_type(Inference *in, VariableType *variable, Type *type, Type added, bool widen) {
    if (type_contains(*type, added))
        return false;
    *type = widen ? type_widen(*type, added) : type_join(*type, added);
    invalidate_dependents(in, &variable->dependents);
    return true;
}

static inline VariableType *variable_of(Inference *in, const Variable *variable) {
    assert(variable->scope != SCOPE_SPECIAL);
    return variable->scope == SCOPE_LOCAL ? &in->instance->locals[variable->index]
                                          : &in->types.globals[variable->index];
}

// The class of a variable that is known to be an array, or NULL.
static inline ArrayClass *known_array(Inference *in, const Expr *expr) {
    if (expr->kind != EXPR_VARIABLE)
        return NULL;
    if (expr->variable->scope == SCOPE_SPECIAL)
        return special_table[expr->variable->index].is_array ? in->special : NULL;
    return variable_of(in, expr->variable)->array;
}
