// Types start empty and only grow. A round visits each reachable instance once, callees first; rounds repeat
// until one changes nothing, and the facts at that point are the answer.
//
// Most of a program is settled by the first round. So each statement at the top of a function, and each rule,
// notes which types it has read, and is analysed again only after one of those has grown.
#include "frontend/types/infer.h"

#include "frontend/types/definite.h"

#include <assert.h>

enum {
    MAX_INSTANCES = 8, // of one function; further kinds of call share one that takes dynamic arguments
    MAX_ROUNDS = 40,   // only a long chain of assignments written backwards needs more, and is left dynamic
};

// A rule, or a statement at the top of a function, in one instance.
typedef struct Part {
    bool is_current; // no type that it read has grown since
    struct Callee *callees;
} Part;

typedef struct Callee {
    Instance *instance;
    struct Callee *next;
} Callee;

// In the list of the parts that have read a type since it last grew.
struct Dependent {
    Part *part;
    Dependent *next;
};

typedef struct Inference {
    Types types;
    const bool *can_reach_end;
    bool specialise;
    bool changed;        // some part has stopped being current during this round
    bool first_visit;    // to the current instance
    Instance *instance;  // being analysed
    Part *part;          // likewise
    ArrayClass *escaped; // the class of every array that is ever held in a dynamic value
    ArrayClass *special; // the class of ARGV and the other special arrays
} Inference;

static Type infer(Inference *in, const Expr *expr);
static void infer_stmt(Inference *in, const Stmt *stmt);
static void infer_stmts(Inference *in, const Stmt *list);
static void analyse(Inference *in, Instance *instance);

// Joining

static void note_origin(Origins *origins, Type type, const Expr *source) {
    type = type_without(type, KIND_UNSET);
    const Expr **origin = type.kinds == KIND_STRING ? &origins->string : &origins->dynamic;
    if (type_within(type, KINDS_NUMBER))
        origin = &origins->number;
    if (type.kinds && !*origin)
        *origin = source;
}

static inline void depend_on(Inference *in, Dependent **dependents) {
    if (*dependents && (*dependents)->part == in->part)
        return;
    Dependent *dependent = ARENA_NEW(&in->types.arena, Dependent);
    *dependent = (Dependent){in->part, *dependents};
    *dependents = dependent;
}

static void invalidate(Inference *in, Dependent **dependents) {
    for (; *dependents; *dependents = (*dependents)->next) {
        (*dependents)->part->is_current = false;
        in->changed = true;
    }
}

// `type` is the variable's initial or its assigned one. Returns whether it grew.
static inline bool grow(Inference *in, VariableType *variable, Type *type, Type added, bool widen) {
    if (type_contains(*type, added))
        return false;
    *type = widen ? type_widen(*type, added) : type_join(*type, added);
    invalidate(in, &variable->dependents);
    return true;
}

// Callers read this along with the result.
static void note_unwinding(Inference *in) {
    if (!in->instance->unwinds)
        invalidate(in, &in->instance->result.dependents);
    in->instance->unwinds = true;
}

// Arrays

static ArrayClass *new_array_class(Inference *in) {
    ArrayClass *array = ARENA_NEW(&in->types.arena, ArrayClass);
    array->element_kinds = in->specialise ? 0 : KINDS_ANY;
    return array;
}

static void unify(Inference *in, ArrayClass *left, ArrayClass *right) {
    left = array_class_root(left);
    right = array_class_root(right);
    if (left == right)
        return;
    invalidate(in, &left->dependents); // so that they come to depend on `right`
    if (left->element_kinds & ~right->element_kinds)
        invalidate(in, &right->dependents);
    left->merged_into = right;
    right->element_kinds |= left->element_kinds;
    right->subscript_kinds |= left->subscript_kinds;
    note_origin(&right->origins, type_of_kinds(KIND_REAL), left->origins.number);
    note_origin(&right->origins, type_of_kinds(KIND_STRING), left->origins.string);
    note_origin(&right->origins, type_of_kinds(KIND_INPUT), left->origins.dynamic);
}

// Elements are held as doubles, so their ranges are not kept.
static void add_elements(Inference *in, ArrayClass *array, Type type, const Expr *source) {
    array = array_class_root(array);
    unsigned kinds = type.kinds & KIND_INTEGER ? type_join(type, type_of_kinds(KIND_REAL)).kinds : type.kinds;
    if (kinds & ~array->element_kinds)
        invalidate(in, &array->dependents);
    array->element_kinds |= kinds;
    note_origin(&array->origins, type, source);
}

// Variables and elements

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

static Type note_type(Inference *in, const Expr *expr, Type type) {
    in->instance->facts[expr->index].type = type;
    return type;
}

static Type type_of_special(const Inference *in, Special special) {
    bool assigned = in->types.survey.assigned_specials[special];
    if (special == SPECIAL_NF)
        return type_of_role(ROLE_COUNT);
    if (special == SPECIAL_NR || special == SPECIAL_FNR)
        return type_of_role(assigned ? ROLE_INTEGER : ROLE_COUNT);
    if ((special == SPECIAL_RSTART || special == SPECIAL_RLENGTH) && !assigned)
        return type_join(type_of_role(ROLE_COUNT), type_of_number(-1));
    return type_of_kinds(KINDS_SCALAR);
}

// What a scalar variable holds where it is mentioned, whether or not that reads it.
static ALWAYS_INLINE Type contents_of(Inference *in, VariableType *variable, const Expr *mention) {
    depend_on(in, &variable->dependents);
    return mention->sees_initial ? type_join(variable->initial, variable->assigned) : variable->assigned;
}

static bool is_ordinary_scalar(Inference *in, const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && expr->variable->scope != SCOPE_SPECIAL && !known_array(in, expr);
}

static ALWAYS_INLINE Type infer_variable(Inference *in, const Expr *expr) {
    if (known_array(in, expr))
        return type_of_kinds(KIND_ARRAY);
    if (expr->variable->scope == SCOPE_SPECIAL)
        return type_of_special(in, (Special)expr->variable->index);
    VariableType *variable = variable_of(in, expr->variable);
    variable->initial_is_read |= expr->sees_initial;
    // Once an unset variable has been used as a scalar, typeof() calls it unassigned, which is a kind of
    // input.
    if (expr->variable->inspected && (contents_of(in, variable, expr).kinds & KIND_UNSET))
        grow(in, variable, &variable->assigned, type_of_kinds(KIND_INPUT), false);
    return contents_of(in, variable, expr);
}

static Type infer_scalar(Inference *in, const Expr *expr) {
    return type_without(infer(in, expr), KIND_ARRAY);
}

static void infer_each(Inference *in, const Expr *list) {
    for (const Expr *expr = list; expr; expr = expr->next)
        infer(in, expr);
}

static ArrayClass *infer_array(Inference *in, const Expr *expr);

// `array[subscripts]` or `(subscripts) in array`. Returns the array's class.
static ArrayClass *infer_subscripted(Inference *in, const Expr *expr) {
    ArrayClass *array = infer_array(in, expr->operands);
    unsigned kinds = 0;
    for (const Expr *subscript = expr->operands->next; subscript; subscript = subscript->next)
        kinds |= infer_scalar(in, subscript).kinds;
    array = array_class_root(array);
    array->subscript_kinds |= kinds;
    return array;
}

static Type element_type(Inference *in, ArrayClass *array) {
    array = array_class_root(array);
    depend_on(in, &array->dependents);
    return type_of_kinds(array->element_kinds | KIND_UNSET);
}

// An expression that is used as an array.
static ArrayClass *infer_array(Inference *in, const Expr *expr) {
    ArrayClass *known = known_array(in, expr);
    if (known) {
        note_type(in, expr, type_of_kinds(KIND_ARRAY));
        return known;
    }
    if (expr->kind == EXPR_ELEMENT) {
        ArrayClass *owner = infer_subscripted(in, expr);
        add_elements(in, owner, type_of_kinds(KIND_ARRAY), expr);
        in->types.has_subarrays = true;
        note_type(in, expr, element_type(in, owner));
        return in->escaped;
    }
    if (expr->variable->scope != SCOPE_SPECIAL) {
        VariableType *variable = variable_of(in, expr->variable);
        grow(in, variable, &variable->assigned, type_of_kinds(KIND_ARRAY), false);
    }
    infer(in, expr);
    return in->escaped;
}

// An expression whose value is put in a dynamic parameter, array or not.
static Type infer_escaping(Inference *in, const Expr *expr) {
    ArrayClass *array = known_array(in, expr);
    if (array)
        unify(in, array, in->escaped);
    return infer(in, expr);
}

// Assignments

static bool assign_variable(Inference *in, VariableType *variable, Type type, const Expr *source,
                            bool widen) {
    note_origin(&variable->origins, type, source);
    return grow(in, variable, &variable->assigned, type, widen);
}

static void assign(Inference *in, const Expr *target, Type type, const Expr *source) {
    if (target->kind == EXPR_ELEMENT) {
        ArrayClass *array = infer_subscripted(in, target);
        add_elements(in, array, type, source);
        note_type(in, target, element_type(in, array));
    } else if (is_ordinary_scalar(in, target)) {
        VariableType *variable = variable_of(in, target->variable);
        assign_variable(in, variable, type, source, !in->first_visit);
        Type old = note_type(in, target, contents_of(in, variable, target));
        if (old.kinds & KIND_ARRAY) // overwriting one is an error, so the old value is read after all
            infer(in, target);
    } else {
        infer(in, target);
    }
}

static void assign_key(Inference *in, const Expr *target) {
    Type key = type_of_kinds(KIND_STRING);
    if (!is_ordinary_scalar(in, target) || !variable_is_also_key(target->variable)) {
        assign(in, target, key, target);
        return;
    }
    VariableType *variable = variable_of(in, target->variable);
    note_origin(&variable->origins, key, target);
    grow(in, variable, &variable->initial, key, false);
    variable->initial_is_read = true;
    infer(in, target);
}

// `target op= operand`. The result depends on the variable that it is stored in, so this repeats until the
// type stops growing, which saves whole rounds.
static Type infer_update(Inference *in, const Expr *expr, Type operand) {
    const Expr *target = expr->operands;
    if (target->kind == EXPR_ELEMENT) {
        ArrayClass *array = infer_subscripted(in, target);
        add_elements(in, array, type_of_kinds(KIND_REAL), expr);
        return type_of_arithmetic(expr->arithmetic, note_type(in, target, element_type(in, array)), operand);
    }
    for (;;) {
        Type result = type_of_arithmetic(expr->arithmetic, infer_scalar(in, target), operand);
        if (!is_ordinary_scalar(in, target) ||
            !assign_variable(in, variable_of(in, target->variable), result, expr, true))
            return result;
    }
}

static Type infer_assignment(Inference *in, const Expr *expr) {
    Type value = infer_scalar(in, expr->operands->next);
    if (expr->arithmetic != OPERATOR_NONE)
        return infer_update(in, expr, value);
    assign(in, expr->operands, value, expr->operands->next);
    return value;
}

static Type infer_postfix(Inference *in, const Expr *expr) {
    infer_update(in, expr, type_of_number(1));
    return type_as_number(type_without(in->instance->facts[expr->operands->index].type, KIND_ARRAY));
}

// Calls

static void start_variable(Inference *in, VariableType *variable, bool is_array) {
    if (is_array)
        variable->array = new_array_class(in);
    else if (!in->specialise)
        *variable =
            (VariableType){type_of_kinds(KINDS_ANY), type_of_kinds(KINDS_ANY), .initial_is_read = true};
}

static const Stmt *top_statements(const Function *function) {
    return function->body ? function->body->body : NULL;
}

static Instance *new_instance(Inference *in, const Function *function, const Storage *signature) {
    size_t count = function->parameter_count;
    size_t part_count = 0;
    for (const Stmt *stmt = top_statements(function); stmt; stmt = stmt->next)
        part_count++;
    Instance *instance = ARENA_NEW(&in->types.arena, Instance);
    *instance = (Instance){
        .function = function,
        .next = in->types.instances[function->index],
        .number = in->types.instance_count++,
        .signature = ARENA_ARRAY(&in->types.arena, Storage, count),
        .locals = ARENA_ARRAY(&in->types.arena, VariableType, count),
        .facts = ARENA_ARRAY(&in->types.arena, Fact, function->expr_count),
        .parts = ARENA_ARRAY(&in->types.arena, Part, part_count),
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

// A part that is current still leads to its callees, which may not be, and whose results may then grow.
static void analyse_part(Inference *in, Part *part, const Stmt *stmt) {
    for (const Callee *callee = part->callees; callee && part->is_current; callee = callee->next)
        analyse(in, callee->instance);
    if (part->is_current)
        return;
    *part = (Part){.is_current = true};
    in->part = part;
    infer_stmt(in, stmt);
}

static void analyse(Inference *in, Instance *instance) {
    instance->recursive |= instance->active;
    if (instance->round == in->types.round)
        return;
    Instance *caller = in->instance;
    Part *caller_part = in->part;
    bool caller_first_visit = in->first_visit;
    in->instance = instance;
    in->first_visit = instance->round == 0;
    instance->round = in->types.round;
    instance->active = true;
    Part *part = instance->parts;
    for (const Stmt *stmt = top_statements(instance->function); stmt; stmt = stmt->next)
        analyse_part(in, part++, stmt);
    instance->active = false;
    in->instance = caller;
    in->part = caller_part;
    in->first_visit = caller_first_visit;
}

static void pass_scalar(Inference *in, Instance *callee, size_t index, Type type, const Expr *source) {
    VariableType *local = &callee->locals[index];
    if (callee->function->parameters[index].shape == SHAPE_ARRAY) { // if unset, it becomes an array on entry
        type = type_join(type, type_of_kinds(KIND_ARRAY));
        local->initial_is_read = true;
    }
    note_origin(&local->origins, type, source);
    grow(in, local, &local->initial, type, !in->first_visit);
}

// How an argument arrives, or a missing one if `argument` is NULL.
static Storage infer_argument(Inference *in, const Expr *argument, const Variable *parameter) {
    if (!argument)
        return parameter->shape == SHAPE_ARRAY ? STORAGE_ARRAY : STORAGE_OPTIONAL;
    if (argument_is_subarray(argument, parameter)) {
        infer_array(in, argument);
        return STORAGE_ARRAY;
    }
    if (argument_becomes_array(argument, parameter) && !known_array(in, argument))
        infer_array(in, argument);
    Type type = infer(in, argument);
    if (known_array(in, argument) && !(parameter->shape & SHAPE_SCALAR))
        return STORAGE_ARRAY;
    return in->specialise ? type_storage(type) : STORAGE_VALUE;
}

static void pass_argument(Inference *in, Instance *callee, size_t index, const Expr *argument) {
    ArrayClass *array = NULL;
    if (argument)
        array = argument_is_subarray(argument, &callee->function->parameters[index])
                    ? in->escaped
                    : known_array(in, argument);
    ArrayClass *parameter = callee->locals[index].array;
    if (array)
        unify(in, parameter ? parameter : in->escaped, array);
    if (parameter)
        return;
    Type type = type_of_kinds(array ? KIND_ARRAY : KIND_UNSET);
    pass_scalar(in, callee, index, argument && !array ? in->instance->facts[argument->index].type : type,
                argument);
}

static Type infer_call(Inference *in, const Expr *call) {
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
    *link = (Callee){callee, in->part->callees};
    in->part->callees = link;
    analyse(in, callee);
    depend_on(in, &callee->result.dependents);
    if (callee->unwinds)
        note_unwinding(in);
    return callee->result.assigned;
}

// For an operation that may call a function of the program by name, which may then run `exit` or `next`.
static void note_reentry(Inference *in) {
    if (in->types.survey.any_callable)
        note_unwinding(in);
}

static Type infer_indirect_call(Inference *in, const Expr *call) {
    for (const Expr *argument = call->operands; argument; argument = argument->next)
        if (infer_escaping(in, argument).kinds & KIND_ARRAY)
            add_elements(in, in->escaped, type_of_kinds(KINDS_SCALAR), call); // it may be split() or match()
    note_reentry(in);
    return type_of_kinds(KINDS_SCALAR);
}

// Built-ins

static void infer_filled_array(Inference *in, const Expr *array, const Expr *source) {
    add_elements(in, infer_array(in, array), type_of_kinds(KINDS_FROM_INPUT | KIND_STRING), source);
}

static Type infer_form(Inference *in, const Expr *call) {
    Form form = call->builtin->form;
    uint32_t index = 0;
    for (const Expr *argument = call->operands; argument; argument = argument->next, index++) {
        if (form == FORM_SPLIT && index % 2 == 1)
            infer_filled_array(in, argument, call);
        else if (argument != expr_target(call))
            infer(in, argument);
    }
    const Expr *target = expr_target(call);
    if (target) {
        // sub() leaves a typed regex a regex. For an element, its array already has that kind if it can
        // matter.
        unsigned regex = target->kind == EXPR_VARIABLE ? infer(in, target).kinds & KIND_REGEX : 0;
        assign(in, target, type_of_kinds(KIND_STRING | regex), call);
    }
    return type_of_role(form == FORM_SUBSTR || form == FORM_SPRINTF ? ROLE_STRING : ROLE_COUNT);
}

static Type infer_builtin(Inference *in, const Expr *call) {
    if (call->builtin->form != NOT_A_FORM)
        return infer_form(in, call);
    if (call->builtin->operation == OP_truncate) // int() of an integer is that integer
        return type_as_number(infer_scalar(in, call->operands));
    const OperationInfo *operation = &operation_table[call->builtin->operation];
    ArrayClass *sort_source = NULL;
    size_t index = 0;
    for (const Expr *argument = call->operands; argument; argument = argument->next, index++) {
        Role role = index < operation->operand_count ? operation->operands[index] : ROLE_NUMBER;
        if (role == ROLE_FILLED_ARRAY) {
            infer_filled_array(in, argument, call);
        } else if (role_storage(role) == STORAGE_ARRAY) {
            ArrayClass *array = infer_array(in, argument);
            if (sort_source)
                unify(in, sort_source, array);
            if (role == ROLE_SORTED_ARRAY)
                sort_source = array;
        } else {
            infer(in, argument);
        }
    }
    if (operation->effects & REENTERS)
        note_reentry(in);
    return type_of_role(operation->result);
}

// Expressions and statements

static Type infer_getline(Inference *in, const Expr *expr) {
    if (expr->redirection != REDIRECT_NONE)
        infer(in, expr->operands);
    else if (in->types.program->functions.items[SECTION_BEGINFILE]->body ||
             in->types.program->functions.items[SECTION_ENDFILE]->body)
        note_unwinding(in);
    const Expr *target = expr_target(expr);
    if (target)
        assign(in, target, type_of_kinds(KINDS_FROM_INPUT), expr);
    return type_of_range(-1, 1);
}

static ALWAYS_INLINE Type type_of(Inference *in, const Expr *expr) {
    const Expr *first = expr->operands;
    switch ((ExprKind)expr->kind) {
    case EXPR_NUMBER: return in->specialise ? type_of_number(expr->number) : type_of_kinds(KIND_REAL);
    case EXPR_TYPED_REGEX: return type_of_kinds(KIND_REGEX);
    case EXPR_VARIABLE: return infer_variable(in, expr);
    case EXPR_ELEMENT: return element_type(in, infer_subscripted(in, expr));
    case EXPR_IN: infer_subscripted(in, expr); return type_of_role(ROLE_BOOL);
    case EXPR_ASSIGN: return infer_assignment(in, expr);
    case EXPR_POSTFIX: return infer_postfix(in, expr);
    case EXPR_NEGATE: return type_of_negation(infer_scalar(in, first));
    case EXPR_PLUS: return type_as_number(infer_scalar(in, first));
    case EXPR_GETLINE: return infer_getline(in, expr);
    case EXPR_CALL: return infer_call(in, expr);
    case EXPR_BUILTIN: return infer_builtin(in, expr);
    case EXPR_INDIRECT_CALL: return infer_indirect_call(in, expr);
    case EXPR_FIELD: infer(in, first); return type_of_kinds(KINDS_SCALAR);
    case EXPR_COLUMN: infer(in, first); return type_of_role(ROLE_COUNT);
    case EXPR_STRING:
    case EXPR_CONCATENATE: infer_each(in, first); return type_of_kinds(KIND_STRING);
    case EXPR_REGEX:
    case EXPR_NOT:
    case EXPR_COMPARE:
    case EXPR_MATCH:
    case EXPR_AND:
    case EXPR_OR: infer_each(in, first); return type_of_role(ROLE_BOOL);
    case EXPR_ARITHMETIC: {
        Type left = infer_scalar(in, first);
        return type_of_arithmetic(expr->arithmetic, left, infer_scalar(in, first->next));
    }
    case EXPR_CONDITIONAL: {
        infer(in, first);
        Type then = infer_scalar(in, first->next);
        return type_join(then, infer_scalar(in, first->next->next));
    }
    }
    __builtin_unreachable();
}

static Type infer(Inference *in, const Expr *expr) {
    return note_type(in, expr, type_of(in, expr));
}

static void infer_stmt(Inference *in, const Stmt *stmt) {
    if (stmt->kind == STMT_FOR_IN) {
        infer_array(in, stmt->other);
        assign_key(in, stmt->expr);
        if (in->types.survey.chooses_order)
            note_reentry(in);
    } else if (stmt->kind == STMT_DELETE && stmt->expr->kind == EXPR_VARIABLE) {
        infer_array(in, stmt->expr);
    } else if (stmt->kind == STMT_RETURN) {
        Type type = stmt->expr ? infer_scalar(in, stmt->expr) : type_of_kinds(KIND_UNSET);
        assign_variable(in, &in->instance->result, type, stmt->expr, !in->first_visit);
    } else {
        infer_each(in, stmt->other);
        infer_each(in, stmt->expr);
    }
    if (stmt->kind == STMT_NEXT || stmt->kind == STMT_NEXTFILE || stmt->kind == STMT_EXIT)
        note_unwinding(in);
    infer_stmts(in, stmt->body);
    infer_stmts(in, stmt->alternative);
}

static void infer_stmts(Inference *in, const Stmt *list) {
    for (const Stmt *stmt = list; stmt; stmt = stmt->next)
        infer_stmt(in, stmt);
}

// The program

static void start_inference(Inference *in) {
    Types *types = &in->types;
    const Program *program = types->program;
    types->globals = ARENA_ARRAY(&in->types.arena, VariableType, program->globals.count);
    types->instances = ARENA_ARRAY(&in->types.arena, Instance *, program->functions.count);
    types->by_name = ARENA_ARRAY(&in->types.arena, Instance *, program->functions.count);
    types->has_subarrays = !in->specialise;
    in->escaped = new_array_class(in);
    in->special = new_array_class(in);
    in->special->element_kinds |= KINDS_SCALAR;
    if (program->specials[SPECIAL_PROCINFO]) { // which has subarrays of its own
        in->special->element_kinds |= KIND_ARRAY;
        in->escaped->element_kinds |= KINDS_SCALAR;
    }
    for (size_t i = 0; i < program->globals.count; i++) {
        types->globals[i].initial = types->survey.globals[i].initial;
        start_variable(in, &types->globals[i],
                       program->globals.items[i]->shape == SHAPE_ARRAY &&
                           !program->globals.items[i]->inspected);
    }
    for (size_t i = 0; i < program->functions.count; i++) {
        if (i >= SECTION_FUNCTION && !types->survey.callable[i])
            continue;
        Instance *instance = new_instance(in, program->functions.items[i], NULL);
        for (size_t parameter = 0; parameter < instance->function->parameter_count; parameter++)
            pass_scalar(in, instance, parameter, type_of_kinds(KINDS_ANY), NULL);
        types->by_name[i] = instance;
    }
}

// False if the types are still growing after MAX_ROUNDS.
static bool infer_until_stable(Inference *in) {
    start_inference(in);
    do {
        in->changed = false;
        in->types.round++;
        for (size_t i = 0; i < in->types.program->functions.count; i++)
            if (in->types.by_name[i])
                analyse(in, in->types.by_name[i]);
    } while (in->changed && (in->types.round < MAX_ROUNDS || !in->specialise));
    return !in->changed;
}

Types infer_types(Program *program, const Invocation *invocation, const char *unspecialised) {
    Inference fresh = {.types.program = program};
    fresh.types.survey = survey_program(program, invocation);
    fresh.can_reach_end = find_definite_assignments(program, &fresh.types.survey);

    if (program->specials[SPECIAL_SYMTAB])
        unspecialised = "the program uses SYMTAB";
    Inference in = fresh;
    in.specialise = !unspecialised;
    if (!infer_until_stable(&in)) {
        unspecialised = "types pass through too long a chain of variables";
        types_free(&in.types);
        in = fresh;
        infer_until_stable(&in);
    }
    in.types.unspecialised = unspecialised;
    return in.types;
}

void types_free(Types *types) {
    arena_free(&types->arena);
}
