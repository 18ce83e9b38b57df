// Comparisons and the other expressions that are true or false.
#include "codegen/lower/lowering.h"

#include "runtime/value/number.h"

// The operations for <, <= and ==, on each kind of operand.
static const Operation OF_INTEGERS[] = {[RELATION_LESS] = OP_less_integers,
                                        [RELATION_AT_MOST] = OP_at_most_integers,
                                        [RELATION_EQUAL] = OP_equal_integers};
static const Operation OF_NUMBERS[] = {
    [RELATION_LESS] = OP_less, [RELATION_AT_MOST] = OP_at_most, [RELATION_EQUAL] = OP_equal};
static const Operation OF_VALUES[] = {[RELATION_LESS] = OP_less_values,
                                      [RELATION_AT_MOST] = OP_at_most_values,
                                      [RELATION_EQUAL] = OP_equal_values};

static Relation mirrored(Relation relation) {
    static const Relation mirrors[] = {
        [RELATION_LESS] = RELATION_GREATER, [RELATION_AT_MOST] = RELATION_AT_LEAST,
        [RELATION_GREATER] = RELATION_LESS, [RELATION_AT_LEAST] = RELATION_AT_MOST,
        [RELATION_EQUAL] = RELATION_EQUAL,
    };
    return mirrors[relation];
}

static Operand compare_with(Lowering *l, const Operation *table, Relation relation, Operand left,
                            Operand right) {
    if (relation == RELATION_GREATER || relation == RELATION_AT_LEAST)
        return APPLY(l, table[mirrored(relation)], right, left);
    return APPLY(l, table[relation], left, right);
}

static bool compare_as_numbers(Type left, Type right) {
    return type_within(left, KINDS_NUMERIC) && type_within(right, KINDS_NUMERIC);
}

// Two unset values compare as numbers, but are equal as strings too.
static bool compare_as_strings(Type left, Type right) {
    unsigned strings = KIND_STRING | KIND_REGEX;
    return type_within(left, strings) || type_within(right, strings) ||
           type_within(type_join(left, right), strings | KIND_UNSET);
}

static Operand compare_numbers(Lowering *l, Relation relation, Operand left, Operand right) {
    left = convert_numeric(l, left);
    right = convert_numeric(l, right);
    bool integers = left.storage == STORAGE_INTEGER && right.storage == STORAGE_INTEGER;
    return compare_with(l, integers ? OF_INTEGERS : OF_NUMBERS, relation, left, right);
}

static bool is_word(Lowering *l, Operand text) {
    return is_constant_text(text) && constant_value(l, text).text.length <= WORD_BYTES;
}

// Whether to compare the operand with text as it is, and not as a string made from it. Against a short
// constant, as in `x == ""`, a number is not even formatted.
static bool is_spelled_in_place(Lowering *l, Operand operand, Operand other) {
    return may_be_number(operand) && (operand.storage == STORAGE_VALUE || is_word(l, other));
}

static Operand value_spells(Lowering *l, Operand value, Operand text) {
    static const double NO_INTEGER = 0.5;
    if (!is_word(l, text))
        return APPLY(l, OP_value_spells, value, text);
    int64_t integer = 0;
    bool is_integer = integer_recognize(constant_value(l, text).text, &integer);
    return APPLY(l, OP_value_spells_word, value, text,
                 number_constant(l, is_integer ? (double)integer : NO_INTEGER));
}

Operand strings_equal(Lowering *l, Operand left, Operand right) {
    if (l->types->survey.assigned_specials[SPECIAL_IGNORECASE])
        return APPLY(l, OP_equal_texts, left, right);
    if (is_spelled_in_place(l, right, left))
        return value_spells(l, right, left);
    return is_spelled_in_place(l, left, right) ? value_spells(l, left, right)
                                               : APPLY(l, OP_equal_bytes, left, right);
}

Operand compare(Lowering *l, Relation relation, Operand left, Operand right) {
    if (compare_as_numbers(left.type, right.type))
        return compare_numbers(l, relation, left, right);
    if (compare_as_strings(left.type, right.type)) {
        if (relation == RELATION_EQUAL)
            return strings_equal(l, left, right);
        return compare_numbers(l, relation, APPLY(l, OP_order_texts, left, right), integer_constant(l, 0));
    }
    if (has_bignums(l))
        return compare_numbers(l, relation, APPLY(l, OP_bignum_order, left, right), integer_constant(l, 0));
    if (left.is_field) {
        Operation order =
            type_within(right.type, KINDS_NUMBER) ? OP_order_field_number : OP_order_field_value;
        Operand index = operand_of(l, left.ref, type_of_role(ROLE_COUNT));
        return compare_numbers(l, relation, APPLY(l, order, index, right), integer_constant(l, 0));
    }
    if (right.is_field)
        return compare(l, mirrored(relation), right, left);
    return compare_with(l, OF_VALUES, relation, left, right);
}

// `x % 2`, or by another power of two, where x is not known to be an integer.
static bool is_parity(const Lowering *l, const Expr *expr) {
    if (expr->kind != EXPR_ARITHMETIC || expr->arithmetic != OPERATOR_MODULO ||
        type_is_integer(type_at(l, expr)) || has_bignums(l))
        return false;
    const Expr *divisor = expr->operands->next;
    int64_t power = 0;
    return divisor->kind == EXPR_NUMBER && number_to_integer(divisor->number, &power) && power > 0 &&
           !(power & (power - 1));
}

static Operand lower_is_multiple(Lowering *l, const Expr *parity) {
    Operand number = lower_numeric(l, parity->operands);
    return APPLY(l, OP_is_multiple, number, lower(l, parity->operands->next));
}

// For `!=` this is the test for `==`.
static Operand lower_comparison(Lowering *l, const Expr *expr) {
    const Expr *first = expr->operands;
    const Expr *second = first->next;
    bool tests_equality = expr->relation == RELATION_EQUAL || expr->relation == RELATION_UNEQUAL;
    if (tests_equality && is_parity(l, first) && second->kind == EXPR_NUMBER && second->number == 0)
        return lower_is_multiple(l, first);
    Operand (*lower_operand)(Lowering *, const Expr *) =
        compare_as_numbers(type_at(l, first), type_at(l, second)) ? lower_numeric : lower;
    Operand left = hold_if(l, second->has_effects, lower_operand(l, first));
    Operand right = lower_operand(l, second);
    l->position = expr->position;
    return compare(l, expr->relation == RELATION_UNEQUAL ? RELATION_EQUAL : expr->relation, left, right);
}

static Operand lower_match(Lowering *l, const Expr *expr) {
    const Expr *pattern = expr->operands->next;
    Operand subject = hold_if(l, pattern->has_effects, lower_for_text(l, expr->operands));
    return lower_matches(l, subject, pattern, expr->position);
}

// A call of match() whose RSTART and RLENGTH nothing can read says no more, as a condition, than `~` does.
static bool is_match_for_its_truth(const Lowering *l, const Expr *expr) {
    Variable *const *specials = l->types->program->specials;
    return expr->kind == EXPR_BUILTIN && expr->builtin->form == NOT_A_FORM &&
           expr->builtin->operation == OP_match && !specials[SPECIAL_RSTART] && !specials[SPECIAL_RLENGTH] &&
           !specials[SPECIAL_SYMTAB];
}

static bool is_inequality(const Expr *expr) {
    return expr->kind == EXPR_COMPARE && expr->relation == RELATION_UNEQUAL;
}

static Operand lower_logical(Lowering *l, const Expr *expr) {
    Operand result = new_temporary(l, STORAGE_BOOL, type_of_role(ROLE_BOOL));
    Label outcomes[] = {new_label(l, "false"), new_label(l, "true")};
    Label end = new_label(l, "logic.end");
    lower_branch(l, expr, outcomes[true], outcomes[false]);
    for (size_t truth = 0; truth < COUNT_OF(outcomes); truth++) {
        place_label(l, outcomes[truth]);
        emit_transfer(l, result.ref, bool_constant(l, truth));
        emit_jump(l, end);
    }
    place_label(l, end);
    return result;
}

Operand lower_test(Lowering *l, const Expr *expr) {
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return lower_logical(l, expr);
    if (expr->kind == EXPR_NOT)
        return APPLY(l, OP_invert, lower_test(l, expr->operands));
    if (expr->kind == EXPR_COMPARE)
        return is_inequality(expr) ? APPLY(l, OP_invert, lower_comparison(l, expr))
                                   : lower_comparison(l, expr);
    if (is_parity(l, expr))
        return APPLY(l, OP_invert, lower_is_multiple(l, expr));
    if (expr->kind == EXPR_MATCH || is_match_for_its_truth(l, expr))
        return lower_match(l, expr);
    if (expr->kind == EXPR_IN)
        return lower_membership(l, expr);
    if (expr->kind == EXPR_REGEX)
        return lower_matches(l, load_record(l), expr, l->position);
    return convert(l, type_within(type_at(l, expr), KINDS_NUMERIC) ? lower_numeric(l, expr) : lower(l, expr),
                   STORAGE_BOOL);
}

void lower_branch(Lowering *l, const Expr *expr, Label then, Label otherwise) {
    if (expr->kind == EXPR_NOT) {
        lower_branch(l, expr->operands, otherwise, then);
    } else if (expr->kind == EXPR_AND || expr->kind == EXPR_OR) {
        bool both = expr->kind == EXPR_AND;
        Label second = new_label(l, both ? "and" : "or");
        lower_branch(l, expr->operands, both ? second : then, both ? otherwise : second);
        place_label(l, second);
        lower_branch(l, expr->operands->next, then, otherwise);
    } else {
        size_t owned = l->owned.count;
        bool inverted = is_inequality(expr);
        Operand test = inverted ? lower_comparison(l, expr) : lower_test(l, expr);
        release_since(l, owned);
        emit_branch(l, test, inverted ? otherwise : then, inverted ? then : otherwise);
    }
}
