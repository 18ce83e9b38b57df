// Regexes. A constant one is made once, at set-up, unless it is so simple that a comparison can stand for it.
// Any other is looked up in the run-time cache, by the parts of its pattern that can change.
#include "codegen/lower/lowering.h"

#include "runtime/regex/regex.h"

// Whether a string constant can be made into a regex at set-up. It cannot if that would draw an
// error or a warning, which is due only if the code runs. Both encodings are tried, since an
// executable runs in any locale.
static bool spells_regex(const Lowering *l, const Expr *expr) {
    bool posix = l->types->program->settings.posix;
    if (expr->kind != EXPR_STRING)
        return false;
    RegexSyntax as_bytes = regex_check_syntax(expr->text, posix, false);
    return !as_bytes.error && !as_bytes.unknown_escape && !regex_check_syntax(expr->text, posix, true).error;
}

static bool is_constant_regex(const Lowering *l, const Expr *expr) {
    return expr->kind == EXPR_REGEX || expr->kind == EXPR_TYPED_REGEX || spells_regex(l, expr);
}

// The string constants at the two ends of a pattern such as `"^" key "="`. Either may be NULL.
typedef struct PatternEnds {
    const Expr *head, *tail;
} PatternEnds;

static PatternEnds constant_ends(const Expr *pattern) {
    if (pattern->kind != EXPR_CONCATENATE)
        return (PatternEnds){0};
    const Expr *first = pattern->operands;
    const Expr *last = expr_operand(pattern, pattern->operand_count - 1);
    const Expr *head = first->kind == EXPR_STRING ? first : NULL;
    return (PatternEnds){head, last->kind == EXPR_STRING && !(head && head->next == last) ? last : NULL};
}

Operand lower_regex(Lowering *l, const Expr *pattern) {
    if (is_constant_regex(l, pattern))
        return literal(l, text_constant(l, pattern->text), STORAGE_REGEX);
    PatternEnds ends = constant_ends(pattern);
    if (!ends.head && !ends.tail)
        return lower_for_text(l, pattern);
    Pieces middle = lower_pieces(l, ends.head ? ends.head->next : pattern->operands);
    middle.count -= ends.tail != NULL;
    return middle.count == 1 ? middle.items[0].operand : concatenate(l, middle);
}

Operand find_regex(Lowering *l, const Expr *pattern, Operand lowered) {
    PatternEnds ends = constant_ends(pattern);
    if (!ends.head && !ends.tail)
        return convert(l, lowered, STORAGE_REGEX);
    Operand head = text_constant(l, ends.head ? ends.head->text : TEXT_LITERAL(""));
    Operand tail = text_constant(l, ends.tail ? ends.tail->text : TEXT_LITERAL(""));
    return APPLY(l, OP_cached_regex_between, integer_constant(l, ++l->regex_sites), head, lowered, tail);
}

Operand lower_matches(Lowering *l, Operand subject, const Expr *pattern, Position position) {
    LiteralPattern sought;
    if (!l->types->survey.assigned_specials[SPECIAL_IGNORECASE] && is_constant_regex(l, pattern) &&
        regex_as_anchored_literal(pattern->text, l->types->program->settings.posix, &l->ir.arena, &sought)) {
        Operand text = text_constant(l, sought.text);
        l->position = position;
        return sought.at_start && sought.at_end
                   ? strings_equal(l, subject, text)
                   : APPLY(l, sought.at_end ? OP_ends_with : OP_starts_with, subject, text);
    }
    Operand lowered = lower_regex(l, pattern);
    l->position = position;
    return APPLY(l, OP_matches, subject, find_regex(l, pattern, lowered));
}
