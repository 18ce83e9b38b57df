// Calls of the program's functions: which instance each one reaches, and what it passes in and gets back.
#include "frontend/types/inference.h"

// Of one function. Further kinds of call share one instance that takes dynamic arguments.
enum { MAX_INSTANCES = 8 };

typedef struct Callee {
    Instance *instance;
    struct Callee *next;
} Callee;

// Instances

void start_variable(Inference *in, VariableType *variable, bool is_array) {
    if (is_array)
        variable->array = new_array_class(in);
    else if (!in->specialise)
        *variable =
            (VariableType){type_of_kinds(KINDS_ANY), type_of_kinds(KINDS_ANY), .initial_is_read = true};
}

static const Stmt *top_statements(const Function *function) {
    return function->body ? function->body->body : NULL;
}

Instance *new_instance(Inference *in, const Function *function, const Storage *signature) {
    size_t count = function->parameter_count;
    size_t top_count = 0;
    for (const Stmt *stmt = top_statements(function); stmt; stmt = stmt->next)
        top_count++;
    Instance *instance = ARENA_NEW(&in->types.arena, Instance);
    *instance = (Instance){
        .function = function,
        .next = in->types.instances[function->index],
        .number = in->types.instance_count++,
        .signature = ARENA_ARRAY(&in->types.arena, Storage, count),
        .locals = ARENA_ARRAY(&in->types.arena, VariableType, count),
        .facts = ARENA_ARRAY(&in->types.arena, Fact, function->expr_count),
        .top_stmts = ARENA_ARRAY(&in->types.arena, TopStmt, top_count),
        .unwinds = !in->specialise,
    };
    for (size_t i = 0; i < count; i++) {
        instance->signature[i] = signature ? signature[i] : STORAGE_VALUE;
        start_variable(in, &instance->locals[i], instance->signature[i] == STORAGE_ARRAY);
    }
    if (!in->specialise)
        instance->result.assigned = type_of_kinds(KINDS_SCALAR);
    else if (in->can_reach_end[function->index])
        instance->result.assigned = type_of_kinds(KIND_UNSET);
    return in->types.instances[function->index] = instance;
}

// A NULL signature asks for dynamic arguments.
static Instance *instance_for(Inference *in, const Function *function, const Storage *signature) {
    size_t count = 0;
    for (Instance *instance = in->types.instances[function->index]; instance;
         instance = instance->next, count++) {
        size_t i = 0;
        while (i < function->parameter_count &&
               instance->signature[i] == (signature ? signature[i] : STORAGE_VALUE))
            i++;
        if (i == function->parameter_count)
            return instance;
    }
    return signature && count >= MAX_INSTANCES ? instance_for(in, function, NULL)
                                               : new_instance(in, function, signature);
}

// Even a statement that is current leads to its callees. They may not be, and their results may then grow.
static void analyse_top_stmt(Inference *in, TopStmt *top, const Stmt *stmt) {
    for (const Callee *callee = top->callees; callee && top->is_current; callee = callee->next)
        analyse_instance(in, callee->instance);
    if (top->is_current)
        return;
    *top = (TopStmt){.is_current = true};
    in->top = top;
    infer_stmt(in, stmt);
}

void analyse_instance(Inference *in, Instance *instance) {
    instance->recursive |= instance->active;
    if (instance->round == in->types.round)
        return;
    Instance *caller = in->instance;
    TopStmt *caller_top = in->top;
    bool caller_first_visit = in->first_visit;
    in->instance = instance;
    in->first_visit = instance->round == 0;
    instance->round = in->types.round;
    instance->active = true;
    TopStmt *top = instance->top_stmts;
    for (const Stmt *stmt = top_statements(instance->function); stmt; stmt = stmt->next)
        analyse_top_stmt(in, top++, stmt);
    instance->active = false;
    in->instance = caller;
    in->top = caller_top;
    in->first_visit = caller_first_visit;
}

// Calls

void pass_scalar(Inference *in, Instance *callee, size_t index, Type type, const Expr *source) {
    VariableType *local = &callee->locals[index];
    if (callee->function->parameters[index].shape == SHAPE_ARRAY) { // if unset, it becomes an array on entry
        type = type_join(type, type_of_kinds(KIND_ARRAY));
        local->initial_is_read = true;
    }
    note_origin(&local->origins, type, source);
    grow_type(in, local, &local->initial, type, !in->first_visit);
}

// How an argument arrives, or a missing one if `argument` is NULL.
static Storage infer_argument(Inference *in, const Expr *argument, const Variable *parameter) {
    if (!argument)
        return parameter->shape == SHAPE_ARRAY && !parameter->inspected ? STORAGE_ARRAY : STORAGE_OPTIONAL;
    if (argument_is_subarray(argument, parameter)) {
        infer_array(in, argument);
        return STORAGE_ARRAY;
    }
    if ((argument_becomes_array(argument, parameter) || argument_is_placeholder(argument, parameter)) &&
        !known_array(in, argument))
        infer_array(in, argument);
    Type type = infer_expr(in, argument);
    if (known_array(in, argument) && !(parameter->shape & SHAPE_SCALAR))
        return STORAGE_ARRAY;
    return in->specialise ? type_storage(type) : STORAGE_VALUE;
}

// Adds an argument's type to its parameter, or puts the two arrays in one class. NULL is a missing argument.
static void pass_argument(Inference *in, Instance *callee, size_t index, const Expr *argument) {
    ArrayClass *array = NULL;
    if (argument)
        array = argument_is_subarray(argument, &callee->function->parameters[index])
                    ? in->escaped
                    : known_array(in, argument);
    ArrayClass *parameter = callee->locals[index].array;
    if (array)
        unify_arrays(in, parameter ? parameter : in->escaped, array);
    if (parameter)
        return;
    Type type = type_of_kinds(array ? KIND_ARRAY : KIND_UNSET);
    pass_scalar(in, callee, index, argument && !array ? in->instance->facts[argument->index].type : type,
                argument);
}

Type infer_call(Inference *in, const Expr *call) {
    const Function *function = call->function;
    Storage signature[function->parameter_count + 1];
    const Expr *argument = call->operands;
    for (size_t i = 0; i < function->parameter_count; i++, argument = argument ? argument->next : NULL)
        signature[i] = infer_argument(in, argument, &function->parameters[i]);
    infer_each(in, argument);
    if (!function->body)
        return type_of_kinds(KIND_UNSET);

    Instance *callee = in->instance->facts[call->index].callee = instance_for(in, function, signature);
    argument = call->operands;
    for (size_t i = 0; i < function->parameter_count; i++, argument = argument ? argument->next : NULL)
        pass_argument(in, callee, i, argument);
    Callee *link = ARENA_NEW(&in->types.arena, Callee);
    *link = (Callee){callee, in->top->callees};
    in->top->callees = link;
    analyse_instance(in, callee);
    depend_on(in, &callee->result.dependents);
    if (callee->unwinds)
        note_unwinding(in);
    return callee->result.assigned;
}

// For an operation that may call a function of the program by name, which may then run `exit` or `next`.
void note_reentry(Inference *in) {
    if (in->types.survey.any_callable)
        note_unwinding(in);
}

// An expression whose value is put in a dynamic parameter, array or not.
static Type infer_escaping(Inference *in, const Expr *expr) {
    ArrayClass *array = known_array(in, expr);
    if (array)
        unify_arrays(in, array, in->escaped);
    return infer_expr(in, expr);
}

Type infer_indirect_call(Inference *in, const Expr *call) {
    for (const Expr *argument = call->operands; argument; argument = argument->next) {
        if (argument_is_placeholder(argument, NULL))
            infer_array(in, argument);
        if (infer_escaping(in, argument).kinds & KIND_ARRAY)
            add_elements(in, in->escaped, type_of_kinds(KINDS_SCALAR), call); // it may be split() or match()
    }
    note_reentry(in);
    return type_of_kinds(KINDS_SCALAR);
}
