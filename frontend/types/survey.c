#include "frontend/types/survey.h"

#include "frontend/names/resolve.h"
#include "runtime/linkage.h"
#include "runtime/table/state.h"
#include "runtime/value/number.h"

typedef struct Surveyor {
    Program *program;
    Survey survey;
    Section section; // being surveyed
    bool changes_argv;
    bool calls_anything;
    ColumnMention **next_column;
} Surveyor;

// `name` spells the function that a sort is to compare with, or is NULL if that is not known.
static void note_comparison(Surveyor *s, const Expr *name) {
    if (!name || name->kind != EXPR_STRING) {
        s->calls_anything = true;
        return;
    }
    const Function *function = program_find_function(s->program, name->text);
    if (function && function->body)
        s->survey.callable[function->index] = s->survey.any_callable = true;
}

// `subscript` and `value` are NULL where anything is possible.
static void note_array_change(Surveyor *s, const Expr *array, const Expr *subscript, const Expr *value) {
    bool empties = value && value->kind == EXPR_STRING && !value->text.length;
    s->changes_argv |= expr_is_special(array, SPECIAL_ARGV) && !empties;
    bool other_entry = subscript && subscript->kind == EXPR_STRING && !text_is(subscript->text, "sorted_in");
    if (expr_is_special(array, SPECIAL_PROCINFO) && !other_entry) {
        s->survey.chooses_order = true;
        note_comparison(s, value);
    }
}

static void note_assignment(Surveyor *s, const Expr *target, const Expr *value) {
    if (target->kind == EXPR_VARIABLE && target->variable->scope == SCOPE_SPECIAL)
        s->survey.assigned_specials[target->variable->index] = true;
    else if (target->kind == EXPR_ELEMENT)
        note_array_change(s, target->operands, target->operands->next, value);
    else if (target->kind == EXPR_FIELD &&
             !(target->operands->kind == EXPR_NUMBER && target->operands->number == 0))
        s->survey.assigns_fields = true;
}

static void note_field(Surveyor *s, const Expr *index) {
    int64_t constant = 0;
    if (index->kind != EXPR_NUMBER || !number_to_integer(index->number, &constant))
        s->survey.highest_field = -1;
    else if (s->survey.highest_field >= 0 && constant > s->survey.highest_field)
        s->survey.highest_field = constant;
}

static bool is_constant_column(const Expr *expr) {
    return expr && expr->kind == EXPR_FIELD && expr->operands->kind == EXPR_COLUMN &&
           expr->operands->operands->kind == EXPR_STRING;
}

static void note_column(Surveyor *s, const Expr *name, unsigned use) {
    ColumnMention *mention = *s->next_column = ARENA_NEW(&s->program->arena, ColumnMention);
    *mention = (ColumnMention){name->text, use};
    s->next_column = &mention->next;
}

// Under --keep-header `@"name" = value` may add a column, so the input is not expected to have it, unless the
// name is read first: in the value, perhaps.
static bool may_add_column(const Surveyor *s, const Expr *expr) {
    return s->program->settings.keep_header && expr->kind == EXPR_ASSIGN &&
           expr->arithmetic == OPERATOR_NONE && is_constant_column(expr->operands);
}

static void note_call(Surveyor *s, const Expr *call) {
    if (call->kind == EXPR_INDIRECT_CALL)
        s->calls_anything = s->survey.uses_typeof = true;
    if (call->kind == EXPR_BUILTIN) {
        Operation operation = call->builtin->operation;
        s->survey.uses_typeof |= operation == OP_type_name;
        if (operation == OP_asort || operation == OP_asorti)
            note_comparison(s, expr_operand(call, 2));
        if (call->builtin->form == FORM_LENGTH)
            return;
    }
    for (const Expr *argument = call->operands; argument; argument = argument->next)
        note_array_change(s, argument, NULL, NULL);
}

static bool can_be_called(Section section) {
    return section != SECTION_BEGIN && section != SECTION_MAIN && section != SECTION_END;
}

static void note_mention(const Surveyor *s, Variable *variable) {
    variable->is_in_callable_code |= can_be_called(s->section);
    variable->outlives_for_in |= !variable->is_in_own_for_in;
}

static const Expr *filled_array(const Expr *call) {
    if (call->builtin->form == FORM_SPLIT)
        return expr_operand(call, 1);
    return call->builtin->form == NOT_A_FORM && call->builtin->operation == OP_match_groups
               ? expr_operand(call, 2)
               : NULL;
}

// Fills in fixed_subscripts and open_uses. Every mention of a variable adds an open use, so the expressions
// in which it is not one subtract it again.
static void count_array_uses(const Expr *expr) {
    enum { FIXED_SUBSCRIPTS = 63 };
    const Expr *first = expr->operands;
    int64_t subscript = 0;
    if (expr->kind == EXPR_VARIABLE) {
        expr->variable->open_uses++;
    } else if (expr->kind == EXPR_ELEMENT && first->kind == EXPR_VARIABLE && expr->operand_count == 2 &&
               first->next->kind == EXPR_NUMBER && number_to_integer(first->next->number, &subscript) &&
               (uint64_t)subscript < FIXED_SUBSCRIPTS) {
        first->variable->fixed_subscripts |= (uint64_t)1 << subscript;
        first->variable->open_uses--;
    } else if (expr->kind == EXPR_BUILTIN) {
        const Expr *filled = filled_array(expr);
        if (filled && filled->kind == EXPR_VARIABLE)
            filled->variable->open_uses--;
    } else if (expr->kind == EXPR_CALL) { // the caller can see an array that it passes
        for (uint32_t i = 0; i < expr->operand_count && i < expr->function->parameter_count; i++)
            expr->function->parameters[i].open_uses++;
    }
}

static void survey_exprs(Surveyor *s, const Expr *list) {
    for (const Expr *expr = list; expr; expr = expr->next) {
        if (expr->has_effects) {
            const Expr *target = expr_target(expr);
            bool plain = expr->kind == EXPR_ASSIGN && expr->arithmetic == OPERATOR_NONE;
            if (target && target->kind == EXPR_VARIABLE)
                target->variable->assigned_by |= BY_EXPRESSION;
            if (target)
                note_assignment(s, target, plain ? target->next : NULL);
            s->survey.reads_main_input |= expr->kind == EXPR_GETLINE && expr->redirection == REDIRECT_NONE;
        }
        if (may_add_column(s, expr)) {
            survey_exprs(s, expr->operands->next);
            note_column(s, expr->operands->operands->operands, COLUMN_ASSIGNED);
            continue;
        }
        if ((expr->kind == EXPR_COLUMN || expr->kind == EXPR_MEMBER) && expr->operands->kind == EXPR_STRING)
            note_column(s, expr->operands, COLUMN_EXPECTED);
        count_array_uses(expr);
        if (expr->kind == EXPR_VARIABLE)
            note_mention(s, expr->variable);
        else if (expr->kind == EXPR_FIELD)
            note_field(s, expr->operands);
        else if (expr->kind == EXPR_STRING && s->program->specials[SPECIAL_PROCINFO])
            s->survey.names_command_line |= text_is(expr->text, "argv");
        else if (expr->kind == EXPR_CALL || expr->kind == EXPR_BUILTIN || expr->kind == EXPR_INDIRECT_CALL)
            note_call(s, expr);
        if (expr->operands)
            survey_exprs(s, expr->operands);
    }
}

static void survey_stmts(Surveyor *s, const Stmt *list);

static void survey_for_in(Surveyor *s, const Stmt *loop) {
    Variable *variable = loop->expr->variable;
    bool distant = can_be_called(s->section) && variable->scope == SCOPE_GLOBAL;
    bool nested = variable->is_in_own_for_in;
    variable->assigned_by |= distant ? BY_FOR_IN_OF_CALLEE : BY_FOR_IN;
    variable->outlives_for_in |= distant || nested;
    note_assignment(s, loop->expr, NULL);
    survey_exprs(s, loop->other);

    variable->is_in_own_for_in = true;
    note_mention(s, variable);
    survey_stmts(s, loop->body);
    variable->is_in_own_for_in = nested;
}

static void survey_stmts(Surveyor *s, const Stmt *list) {
    for (const Stmt *stmt = list; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_FOR_IN) {
            survey_for_in(s, stmt);
            continue;
        }
        survey_exprs(s, stmt->expr);
        survey_exprs(s, stmt->other);
        survey_stmts(s, stmt->body);
        survey_stmts(s, stmt->alternative);
    }
}

// An integer on the command line is as good as one in the program, so `-v n=1000` makes a constant.
static Type type_of_assigned_text(const Surveyor *s, Text text) {
    int64_t integer = 0;
    if (!s->survey.uses_typeof && integer_recognize(text, &integer))
        return type_of_number((double)integer);
    return type_of_kinds(KINDS_FROM_INPUT | (text.bytes[0] == '@' || text.bytes[0] == '\\' ? KIND_REGEX : 0));
}

static void note_external_assignment(Surveyor *s, Text text, bool by_operand) {
    size_t length = assignment_name_length(text);
    if (!length)
        return;
    text = arena_copy_text(&s->program->arena, text);
    Text name = name_without_default_namespace(text_slice(text, 0, length));
    Special special = special_find(name);
    if (special != NOT_SPECIAL)
        s->survey.assigned_specials[special] = true;

    const Variable *variable = program_find_global(s->program, name);
    if (!variable)
        return;
    GlobalSurvey *global = &s->survey.globals[variable->index];
    Type type = type_of_assigned_text(s, text_slice(text, length + 1, text.length));
    global->initial = by_operand ? type_join(global->initial, type) : type;
    global->is_given = global->external = true;
    global->by_operand |= by_operand;
}

static void assume_all_assigned_externally(Surveyor *s) {
    for (size_t i = 0; i < s->program->globals.count; i++) {
        GlobalSurvey *global = &s->survey.globals[i];
        global->initial = type_of_kinds(KINDS_SCALAR);
        global->external = global->by_operand = true;
    }
    for (Special special = 0; special < NOT_SPECIAL; special++)
        s->survey.assigned_specials[special] = true;
}

Survey survey_program(Program *program, const Invocation *invocation) {
    Surveyor s = {.program = program, .next_column = &s.survey.columns};
    s.survey.globals = ARENA_ARRAY(&program->arena, GlobalSurvey, program->globals.count);
    s.survey.callable = ARENA_ARRAY(&program->arena, bool, program->functions.count);
    for (size_t i = 0; i < program->functions.count; i++) {
        s.section = program->functions.items[i]->section;
        survey_stmts(&s, program->functions.items[i]->body);
    }

    bool names_symbols = program->specials[SPECIAL_SYMTAB];
    if (names_symbols) // through which PROCINFO can be reached
        s.survey.chooses_order = s.calls_anything = true;
    s.survey.assigns_fields |= s.survey.assigned_specials[SPECIAL_NF];
    if (program->specials[SPECIAL_NF] || s.survey.assigns_fields || names_symbols)
        s.survey.highest_field = -1;
    for (size_t i = SECTION_FUNCTION; s.calls_anything && i < program->functions.count; i++)
        if (program->functions.items[i]->body)
            s.survey.callable[i] = s.survey.any_callable = true;

    for (size_t i = 0; i < program->globals.count; i++)
        s.survey.globals[i].initial = type_of_kinds(KIND_UNSET);
    for (size_t i = 0; i < invocation->assignment_count; i++)
        note_external_assignment(&s, invocation->assignments[i], false);
    for (size_t i = 0; i < invocation->operand_count; i++)
        note_external_assignment(&s, text_of(invocation->operands[i]), true);
    if (invocation->unknown || s.changes_argv || names_symbols)
        assume_all_assigned_externally(&s);
    return s.survey;
}
