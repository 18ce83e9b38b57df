// One walk notes the most that the program demands of each variable: its number, or its text or type, as by
// printing or comparing it, by using it as a subscript, and in any way that is not listed here. An array
// stands for all its elements and subarrays. Demands then spread backwards along copies, and both ways
// between the names of one array.
#include "frontend/types/demand.h"

#include "runtime/format/spec.h"

#include <stdlib.h>

// One of the variables whose contents may reach another.
typedef struct Supplier {
    Variable *variable;
    struct Supplier *next;
} Supplier;

// An assignment or an argument that gives a variable a value as it is.
typedef struct Copy {
    const Variable *destination;
    Expr *source;
    Function *function;
} Copy;

typedef struct DemandWalk {
    Program *program;
    bool may_sort; // a for-in may order an array by its values
    Function *function;
    VECTOR(Copy) copies;
    VECTOR(Variable *) raised; // those whose demands have yet to spread
} DemandWalk;

static void walk_operands(DemandWalk *w, Expr *expr, Demand demand);

// The runtime reads the special variables.
static Demand demand_on(const Variable *variable) {
    return variable->scope == SCOPE_SPECIAL ? DEMAND_TEXT : variable->demand;
}

static void raise_demand(DemandWalk *w, Variable *variable, Demand demand) {
    if (demand <= variable->demand)
        return;
    variable->demand = demand;
    VECTOR_PUSH(w->raised, variable);
}

// Whatever is demanded of `variable` is demanded of `supplier`.
static void note_supplier(DemandWalk *w, Variable *variable, Variable *supplier) {
    raise_demand(w, supplier, demand_on(variable));
    if (demand_on(variable) == DEMAND_TEXT)
        return;
    Supplier *link = ARENA_NEW(&w->program->arena, Supplier);
    *link = (Supplier){supplier, variable->suppliers};
    variable->suppliers = link;
}

// The variable that the expression is, or is an element of; or NULL.
static Variable *holder_of(const Expr *expr) {
    while (expr->kind == EXPR_ELEMENT)
        expr = expr->operands;
    return expr->kind == EXPR_VARIABLE ? expr->variable : NULL;
}

static ALWAYS_INLINE void walk_expr(DemandWalk *w, Expr *expr, Demand demand) {
    if (expr->operands)
        walk_operands(w, expr, demand);
    else if (expr->kind == EXPR_VARIABLE)
        raise_demand(w, expr->variable, demand);
}

static ALWAYS_INLINE void walk_list(DemandWalk *w, Expr *list, Demand demand) {
    for (Expr *expr = list; expr; expr = expr->next)
        walk_expr(w, expr, demand);
}

static void walk_copy(DemandWalk *w, Variable *destination, Expr *source, bool may_be_array) {
    Variable *holder = holder_of(source);
    if (holder)
        note_supplier(w, destination, holder);
    walk_expr(w, source, holder ? DEMAND_NOTHING : DEMAND_TEXT);
    if (source->kind == EXPR_FIELD || (source->kind == EXPR_ELEMENT && !may_be_array))
        VECTOR_PUSH(w->copies, (Copy){destination, source, w->function});
}

static void walk_assignment(DemandWalk *w, Expr *assignment, Demand demand) {
    Expr *target = assignment->operands;
    bool is_arithmetic = assignment->arithmetic != OPERATOR_NONE;
    walk_expr(w, target, is_arithmetic ? DEMAND_NUMBER : DEMAND_NOTHING);
    if (is_arithmetic)
        walk_list(w, target->next, DEMAND_NUMBER);
    else if (holder_of(target) && demand != DEMAND_TEXT)
        walk_copy(w, holder_of(target), target->next, false);
    else
        walk_expr(w, target->next, DEMAND_TEXT);
}

static void walk_call(DemandWalk *w, Expr *call) {
    Expr *argument = call->operands;
    for (uint32_t i = 0; argument && i < call->function->parameter_count; argument = argument->next, i++) {
        Variable *parameter = &call->function->parameters[i];
        Variable *holder = holder_of(argument);
        if (holder) // it may be an array, which the function fills
            note_supplier(w, holder, parameter);
        walk_copy(w, parameter, argument, true);
    }
    walk_list(w, argument, DEMAND_TEXT);
}

static void walk_formatted(DemandWalk *w, Expr *format) {
    walk_expr(w, format, DEMAND_TEXT);
    Expr *argument = format->next;
    Text rest = format->kind == EXPR_STRING ? format->text : (Text){0};
    for (FormatPiece piece; argument && format_next(&rest, &piece);) {
        if (piece.kind == FORMAT_MISTAKE || piece.width_from || piece.precision_from || piece.value_from > 0)
            break;
        if (piece.kind == FORMAT_CONVERSION) {
            walk_expr(w, argument,
                      format_wants(piece.spec) == FORMAT_WANTS_NUMBER ? DEMAND_NUMBER : DEMAND_TEXT);
            argument = argument->next;
        }
    }
    walk_list(w, argument, DEMAND_TEXT);
}

static Demand demand_of_builtin(const Builtin *builtin, const Expr *argument, size_t index) {
    if (builtin->form == NOT_A_FORM) {
        const OperationInfo *info = &operation_table[builtin->operation];
        return index >= info->operand_count || info->operands[index] == ROLE_NUMBER ? DEMAND_NUMBER
                                                                                    : DEMAND_TEXT;
    }
    if (builtin->form == FORM_LENGTH && argument->kind == EXPR_VARIABLE &&
        argument->variable->scope == SCOPE_GLOBAL)
        return argument->variable->shape == SHAPE_ARRAY ? DEMAND_NOTHING : DEMAND_TEXT;
    return builtin->form == FORM_SPLIT && index == 1 ? DEMAND_NOTHING : DEMAND_TEXT;
}

static void walk_builtin(DemandWalk *w, Expr *call) {
    if (call->builtin->form == FORM_SPRINTF) {
        walk_formatted(w, call->operands);
        return;
    }
    size_t index = 0;
    for (Expr *argument = call->operands; argument; argument = argument->next)
        walk_expr(w, argument, demand_of_builtin(call->builtin, argument, index++));
    if (call->builtin->form == FORM_SPLIT)
        holder_of(expr_operand(call, 1))->is_split_into = true;
}

static void walk_operands(DemandWalk *w, Expr *expr, Demand demand) {
    ExprKind kind = expr->kind;
    if (kind == EXPR_ELEMENT || kind == EXPR_IN) {
        walk_expr(w, expr->operands, kind == EXPR_IN ? DEMAND_NOTHING : demand);
        walk_list(w, expr->operands->next, DEMAND_TEXT);
    } else if (kind == EXPR_ASSIGN || kind == EXPR_POSTFIX) {
        walk_assignment(w, expr, demand);
    } else if (kind == EXPR_CALL) {
        walk_call(w, expr);
    } else if (kind == EXPR_BUILTIN) {
        walk_builtin(w, expr);
    } else {
        bool is_arithmetic =
            kind == EXPR_ARITHMETIC || kind == EXPR_NEGATE || kind == EXPR_PLUS || kind == EXPR_FIELD;
        walk_list(w, expr->operands, is_arithmetic ? DEMAND_NUMBER : DEMAND_TEXT);
    }
}

static void walk_stmts(DemandWalk *w, Stmt *list) {
    for (Stmt *stmt = list; stmt; stmt = stmt->next) {
        bool discards = stmt->kind == STMT_EXPRESSION || stmt->kind == STMT_DELETE ||
                        (stmt->kind == STMT_FOR_IN && !w->may_sort);
        if (stmt->kind == STMT_PRINTF)
            walk_formatted(w, stmt->expr);
        else
            walk_list(w, stmt->expr, discards ? DEMAND_NOTHING : DEMAND_TEXT);
        walk_list(w, stmt->other, discards ? DEMAND_NOTHING : DEMAND_TEXT);
        walk_stmts(w, stmt->body);
        walk_stmts(w, stmt->alternative);
    }
}

static void put_plus_before(Program *program, Function *function, Expr *expr) {
    Expr *operand = ARENA_NEW(&program->arena, Expr);
    *operand = *expr;
    operand->next = NULL;
    *expr = (Expr){.kind = EXPR_PLUS,
                   .has_effects = operand->has_effects,
                   .position = operand->position,
                   .index = function->expr_count++,
                   .operand_count = 1,
                   .operands = operand,
                   .next = expr->next};
}

// Only fields and the pieces of split() are converted. Other elements are usually numbers already.
static bool may_be_input(const Expr *source) {
    return source->kind == EXPR_FIELD || holder_of(source)->is_split_into;
}

void convert_input_early(Program *program, const Survey *survey) {
    // Under --header a warning about a number names the place where it is used, and -M rounds it there.
    const Settings *settings = &program->settings;
    if (settings->header || settings->jsonl || settings->bignum)
        return;
    DemandWalk w = {program, survey->chooses_order};
    for (size_t i = 0; i < program->functions.count; i++) {
        w.function = program->functions.items[i];
        for (uint32_t j = 0; survey->callable[i] && j < w.function->parameter_count; j++)
            raise_demand(&w, &w.function->parameters[j], DEMAND_TEXT); // it may be given any array
        walk_stmts(&w, w.function->body);
    }
    while (w.raised.count) {
        const Variable *variable = w.raised.items[--w.raised.count];
        for (const Supplier *link = variable->suppliers; link; link = link->next)
            raise_demand(&w, link->variable, variable->demand);
    }
    for (size_t i = 0; i < w.copies.count; i++) {
        Copy copy = w.copies.items[i];
        if (demand_on(copy.destination) == DEMAND_NUMBER && may_be_input(copy.source))
            put_plus_before(program, copy.function, copy.source);
    }
    free(w.copies.items);
    free(w.raised.items);
}
