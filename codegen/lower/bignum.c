// Arithmetic under -M. Where inference has proved that a result is an integer below 2^53, the usual lowering
// is exact and is used. Every other number is a dynamic value (see runtime/bignum/bignum.h), computed here.
#include "codegen/lower/lowering.h"

#include "runtime/bignum/bignum.h"

// A power of two literals is computed once, unless it is so large that it might be better never computed.
enum { GREATEST_CONSTANT_EXPONENT = 1024 };

// A longer formula is not tried as a whole, which keeps the lowering of a long chain linear.
enum { MOST_LEAVES = 32 };

// In a table, reading a field as a double is what warns of one that is not really a number.
static Operand as_value(Lowering *l, Operand operand) {
    const Settings *settings = &l->types->program->settings;
    if (operand.is_field && (settings->header || settings->jsonl))
        convert(l, operand, STORAGE_NUMBER);
    return convert(l, operand, STORAGE_VALUE);
}

static Operand calculate(Lowering *l, BignumFunction function, Operand left, Operand right) {
    left = as_value(l, left);
    Operand result = APPLY(l, OP_bignum_calculate, integer_constant(l, function), left, as_value(l, right));
    return with_type(result, type_of_kinds(left.type.kinds && right.type.kinds ? KINDS_BIGNUM : 0));
}

static Operand calculate_one(Lowering *l, BignumFunction function, Operand operand) {
    return calculate(l, function, operand, integer_constant(l, 0));
}

static BignumFunction function_of(Operator arithmetic) {
    static const BignumFunction functions[] = {
        [OPERATOR_ADD] = BIGNUM_ADD,           [OPERATOR_SUBTRACT] = BIGNUM_SUBTRACT,
        [OPERATOR_MULTIPLY] = BIGNUM_MULTIPLY, [OPERATOR_DIVIDE] = BIGNUM_DIVIDE,
        [OPERATOR_MODULO] = BIGNUM_MODULO,     [OPERATOR_POWER] = BIGNUM_POWER,
    };
    return functions[arithmetic];
}

// Constants. As in gawk, a literal gets the PREC and ROUNDMODE of the command line, whatever the program
// assigns to them later. So each is a hidden global, which a function sets before BEGIN.

static bool is_whole_literal(const Expr *expr, double greatest) {
    return expr->kind == EXPR_NUMBER && expr->number > 0 && expr->number <= greatest;
}

static bool is_bignum_constant(const Expr *expr) {
    const Expr *first = expr->operands;
    if (expr->kind == EXPR_ARITHMETIC && expr->arithmetic == OPERATOR_POWER)
        return is_whole_literal(first, EXACT_LIMIT) &&
               is_whole_literal(first->next, GREATEST_CONSTANT_EXPONENT);
    return expr->kind == EXPR_BIGNUM ||
           (expr->kind == EXPR_NEGATE && first->kind == EXPR_BIGNUM && !first->parenthesized);
}

static Operand lower_constant(Lowering *l, const Expr *expr) {
    Ref global = new_global(l, "number.", STORAGE_VALUE);
    VECTOR_PUSH(l->bignum_constants, (BignumConstant){global, expr});
    return operand_of(l, global, type_of_kinds(KINDS_BIGNUM));
}

static Operand compute_constant(Lowering *l, const Expr *expr) {
    const Expr *first = expr->operands;
    if (expr->kind == EXPR_NUMBER)
        return integer_constant(l, (int64_t)expr->number);
    if (expr->kind == EXPR_BIGNUM)
        return calculate_one(l, BIGNUM_LITERAL, text_constant(l, expr->text));
    if (expr->kind == EXPR_NEGATE)
        return calculate_one(l, BIGNUM_NEGATE, compute_constant(l, first));
    return calculate(l, BIGNUM_POWER, compute_constant(l, first), compute_constant(l, first->next));
}

void call_bignum_constants(Lowering *l) {
    l->bignum_setup = new_function(l, "constants", STORAGE_VOID);
    emit_call(l, l->bignum_setup, NULL, (Type){0});
}

void lower_bignum_constants(Lowering *l) {
    start_function(l, l->bignum_setup, NULL);
    FOR_EACH_ITEM(constant, l->bignum_constants) {
        l->position = constant->expr->position;
        emit_release(l, constant->global);
        emit_transfer(l, constant->global, compute_constant(l, constant->expr));
        release_since(l, 0);
        l->temporaries = (Temporaries){0};
    }
    finish_function(l);
    free(l->bignum_constants.items);
}

// Formulas. In `(a * b + c) % m` the product may pass 2^53, and would be allocated only to be freed again. So
// such a tree of operations is first tried in machine words, and is computed in general only if that fails.
// Its leaves are evaluated once, before either.

static bool has_function(const Expr *expr, BignumFunction *function) {
    if (expr->kind == EXPR_ARITHMETIC)
        *function = function_of(expr->arithmetic);
    return expr->kind == EXPR_ARITHMETIC ||
           (expr->kind == EXPR_BUILTIN && bignum_function_named(expr->builtin->name, function));
}

static bool is_word_operation(const Lowering *l, const Expr *expr, BignumFunction *function) {
    return expr->operand_count == 2 && has_function(expr, function) && *function <= BIGNUM_LAST_IN_WORDS &&
           !type_is_integer(type_at(l, expr));
}

static bool shrinks(BignumFunction function) {
    return function == BIGNUM_MODULO || function == BIGNUM_AND || function == BIGNUM_SHIFT_RIGHT;
}

typedef struct Formula {
    size_t leaf_count;
    bool has_product, has_fraction; // a product or left shift below the root; a literal with a point
    Operand *leaves, *next_leaf;
} Formula;

static void survey_formula(const Lowering *l, const Expr *operation, Formula *formula) {
    formula->leaf_count++; // a tree of pairs has one more leaf than operations
    for (const Expr *expr = operation->operands; expr && formula->leaf_count <= MOST_LEAVES;
         expr = expr->next) {
        BignumFunction function = 0;
        if (is_word_operation(l, expr, &function)) {
            formula->has_product |= function == BIGNUM_MULTIPLY || function == BIGNUM_SHIFT_LEFT;
            survey_formula(l, expr, formula);
        } else {
            formula->has_fraction |= expr->kind == EXPR_BIGNUM && strchr(expr->text.bytes, '.');
        }
    }
}

static void lower_leaves(Lowering *l, const Expr *expr, Formula *formula) {
    BignumFunction function = 0;
    if (is_word_operation(l, expr, &function)) {
        lower_leaves(l, expr->operands, formula);
        lower_leaves(l, expr->operands->next, formula);
        return;
    }
    Operand leaf = lower(l, expr);
    *formula->next_leaf++ =
        type_is_integer(leaf.type) ? convert(l, leaf, STORAGE_INTEGER) : as_value(l, leaf);
}

static Operand compute_formula(Lowering *l, const Expr *expr, Formula *formula, bool in_words) {
    BignumFunction function = 0;
    if (!is_word_operation(l, expr, &function)) {
        Operand leaf = *formula->next_leaf++;
        return in_words && leaf.storage == STORAGE_VALUE ? APPLY(l, OP_bignum_to_word, leaf) : leaf;
    }
    Operand left = compute_formula(l, expr->operands, formula, in_words);
    Operand right = compute_formula(l, expr->operands->next, formula, in_words);
    l->position = expr->position;
    return in_words ? APPLY(l, OP_bignum_in_words, integer_constant(l, function), left, right)
                    : calculate(l, function, left, right);
}

static Operand lower_formula(Lowering *l, const Expr *root, Formula *formula) {
    formula->next_leaf = formula->leaves = ARENA_ARRAY(&l->scratch, Operand, formula->leaf_count);
    lower_leaves(l, root, formula);
    formula->next_leaf = formula->leaves;
    Operand word = compute_formula(l, root, formula, true);

    Operand result = new_temporary(l, STORAGE_VALUE, type_of_kinds(KINDS_BIGNUM));
    Label arms[] = {new_label(l, "formula.word"), new_label(l, "formula.general")};
    Label end = new_label(l, "formula.end");
    emit_branch(l, APPLY(l, OP_equal_integers, word, integer_constant(l, NOT_A_WORD)), arms[1], arms[0]);
    for (size_t i = 0; i < COUNT_OF(arms); i++) {
        size_t owned = l->owned.count;
        place_label(l, arms[i]);
        formula->next_leaf = formula->leaves;
        emit_transfer(l, result.ref,
                      i ? compute_formula(l, root, formula, false) : APPLY(l, OP_bignum_from_word, word));
        mark_unowned(l, result.ref);
        release_since(l, owned);
        emit_jump(l, end);
    }
    place_label(l, end);
    mark_owned(l, result.ref);
    return result;
}

// Expressions

// Applies the function to the first two operands of `expr`, and then to that result and each further one.
static Operand lower_function(Lowering *l, BignumFunction function, const Expr *expr) {
    size_t owned = l->owned.count;
    Operand result = lower(l, expr->operands);
    const Expr *next = expr->operands->next;
    do {
        result = hold_if(l, next && next->has_effects, result);
        Operand right = next ? lower(l, next) : integer_constant(l, 0);
        l->position = expr->position;
        result = calculate(l, function, result, right);
    } while (next && (next = next->next));
    mark_unowned(l, result.ref); // the operands may be huge, so they are not kept until the statement ends
    release_since(l, owned);
    mark_owned(l, result.ref);
    return result;
}

static Operand lower_bignum_builtin(Lowering *l, const Expr *call) {
    BignumFunction function = 0;
    if (!has_function(call, &function)) {
        Operand result = lower_builtin(l, call);
        return result.storage == STORAGE_NUMBER ? calculate_one(l, BIGNUM_NUMBER, result) : result;
    }
    const Expr *first = call->operands;
    if (function == BIGNUM_INT && first->kind == EXPR_ARITHMETIC && first->arithmetic == OPERATOR_DIVIDE)
        return lower_function(l, BIGNUM_QUOTIENT, first);
    Operand result = lower_function(l, function, call);
    Type type = type_at(l, call);
    return type_is_integer(type) ? with_type(convert(l, result, STORAGE_NUMBER), type) : result;
}

// `target op= operand`, or `target++`.
Operand lower_bignum_update(Lowering *l, const Expr *expr, bool value_is_used) {
    const Expr *target = expr->operands;
    bool postfix = expr->kind == EXPR_POSTFIX;
    Operand operand =
        postfix ? integer_constant(l, 1) : hold_if(l, target->has_effects, lower(l, target->next));
    Place place = lower_target(l, target);
    Operand old = require_scalar(l, load_place(l, &place));
    l->position = expr->position;
    if (postfix && value_is_used)
        old = hold(l, old);
    Operand updated = calculate(l, function_of(expr->arithmetic), old, operand);
    updated.is_shared = value_is_used && !postfix;
    store_place(l, &place, updated);
    return postfix && value_is_used ? calculate_one(l, BIGNUM_PLUS, old) : updated;
}

bool needs_bignums(const Lowering *l, const Expr *expr) {
    BignumFunction function = 0;
    bool computes = expr->kind == EXPR_BIGNUM || expr->kind == EXPR_ARITHMETIC || expr->kind == EXPR_NEGATE ||
                    expr->kind == EXPR_PLUS || expr->kind == EXPR_BUILTIN || expr->kind == EXPR_POSTFIX ||
                    (expr->kind == EXPR_ASSIGN && expr->arithmetic != OPERATOR_NONE);
    return computes && (!type_is_integer(type_at(l, expr)) ||
                        (expr->kind == EXPR_BUILTIN && has_function(expr, &function)));
}

Operand lower_bignum(Lowering *l, const Expr *expr) {
    if (is_bignum_constant(expr))
        return lower_constant(l, expr);
    BignumFunction function = 0;
    Formula formula = {.leaf_count = 1};
    if (!expr->has_effects && is_word_operation(l, expr, &function) && shrinks(function))
        survey_formula(l, expr, &formula);
    if (formula.has_product && !formula.has_fraction && formula.leaf_count <= MOST_LEAVES)
        return lower_formula(l, expr, &formula);
    if (expr->kind == EXPR_BUILTIN)
        return lower_bignum_builtin(l, expr);
    if (expr->kind == EXPR_ASSIGN || expr->kind == EXPR_POSTFIX)
        return lower_bignum_update(l, expr, true);
    if (expr->kind == EXPR_ARITHMETIC)
        return lower_function(l, function_of(expr->arithmetic), expr);
    return lower_function(l, expr->kind == EXPR_NEGATE ? BIGNUM_NEGATE : BIGNUM_PLUS, expr);
}
