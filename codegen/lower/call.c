// Calls of the program's functions and of the built-in ones, and getline.
#include "codegen/lower/lowering.h"

#include "frontend/names/resolve.h"
#include "runtime/record/split.h"

// The program's functions

void check_unwinding(Lowering *l) {
    Label returned = emit_if(l, APPLY(l, OP_integer_is_true, EMIT(l, OP_unwinding)), "unwinding", "returned");
    emit_exit(l, (Exit){l->unwind, 0});
    place_label(l, returned);
}

static Operand lower_undefined_call(Lowering *l, const Expr *call) {
    const char *message = resolve_describe_undefined(l->types->program, &l->ir.arena, call->function);
    APPLY(l, OP_fail, text_constant(l, text_of(message)));
    return unset_constant(l);
}

// An argument that is passed as a placeholder (see array/boxed.h), and is settled after the call.
typedef struct Placeholder {
    const Expr *argument;
    Place element; // if the argument is one
    struct Placeholder *next;
} Placeholder;

static Operand lower_placeholder(Lowering *l, const Expr *argument, Placeholder **list) {
    Placeholder *placeholder = ARENA_NEW(&l->scratch, Placeholder);
    *placeholder = (Placeholder){.argument = argument, .next = *list};
    *list = placeholder;
    if (argument->kind == EXPR_VARIABLE) {
        rewrite_variable(l, argument, OP_default_placeholder);
        return lower_anything(l, argument);
    }
    placeholder->element = lower_place(l, argument);
    hold_place(l, &placeholder->element);
    Operand cell = access_element(l, &placeholder->element, ACCESS_CELL, NULL);
    return with_type(APPLY(l, OP_cell_placeholder, cell), type_at(l, argument));
}

static void settle_element(Lowering *l, const Place *element) {
    Label end = emit_if(l, element_exists(l, element), "settle", "settled");
    size_t owned = l->owned.count;
    APPLY(l, OP_settle_cell, access_element(l, element, ACCESS_CELL, NULL));
    release_since(l, owned);
    place_label(l, end);
}

static void settle_placeholders(Lowering *l, const Placeholder *list) {
    for (; list; list = list->next) {
        if (list->argument->kind == EXPR_VARIABLE)
            rewrite_variable(l, list->argument, OP_settle_placeholder);
        else
            settle_element(l, &list->element);
    }
}

static Operand lower_passed(Lowering *l, const Expr *argument, const Variable *parameter,
                            Placeholder **placeholders) {
    if (argument_is_placeholder(argument, parameter))
        return lower_placeholder(l, argument, placeholders);
    if (!parameter)
        return argument->kind == EXPR_REGEX ? lower_typed_regex(l, argument) : lower_anything(l, argument);
    if (argument_becomes_array(argument, parameter))
        rewrite_variable(l, argument, OP_default_array);
    return argument_is_subarray(argument, parameter) ? lower_array(l, argument) : lower_anything(l, argument);
}

Operand lower_call(Lowering *l, const Expr *call) {
    const Instance *callee = l->instance->facts[call->index].callee;
    if (!callee)
        return lower_undefined_call(l, call);

    const Function *function = callee->function;
    Operand *passed = ARENA_ARRAY(&l->scratch, Operand, function->parameter_count);
    size_t count = 0;
    Placeholder *placeholders = NULL;
    const Expr *argument = call->operands;
    const Expr *last_effect = last_with_effects(argument);
    for (size_t i = 0; i < function->parameter_count; i++) {
        Storage storage = variable_storage(&callee->locals[i]);
        if (!argument) {
            if (is_passed(&callee->locals[i]))
                passed[count++] = blank_value(l, storage);
            continue;
        }
        Operand value = lower_passed(l, argument, &function->parameters[i], &placeholders);
        if (argument == last_effect)
            last_effect = NULL;
        argument = argument->next;
        if (is_passed(&callee->locals[i]))
            passed[count++] = hold_if(l, last_effect, own(l, value, storage));
    }
    for (; argument; argument = argument->next)
        lower_anything(l, argument);

    l->position = call->position;
    Operand result = emit_call(l, function_for(l, callee), passed, callee->result.assigned);
    enter_region(l, l->region);
    settle_placeholders(l, placeholders);
    if (callee->unwinds)
        check_unwinding(l);
    return result;
}

Operand lower_indirect_call(Lowering *l, const Expr *call) {
    Operand name = hold(l, lower(l, call->operands));
    int64_t count = call->operand_count - 1;
    Operand *arguments = ARENA_ARRAY(&l->scratch, Operand, (size_t)count);
    Operand *next = arguments;
    Placeholder *placeholders = NULL;
    for (const Expr *argument = call->operands->next; argument; argument = argument->next)
        *next++ = own(l, lower_passed(l, argument, NULL, &placeholders), STORAGE_VALUE);
    l->position = call->position;
    Operand result = emit_indirect_call(l, name, arguments, (size_t)count);
    enter_region(l, l->region);
    settle_placeholders(l, placeholders);
    if (l->types->survey.any_callable)
        check_unwinding(l);
    return result;
}

// Built-ins that are a row of the table

static Operand lower_in_role(Lowering *l, const Expr *expr, Role role) {
    Storage storage = role_storage(role);
    if (storage == STORAGE_ARRAY)
        return lower_array(l, expr);
    if (storage == STORAGE_REGEX)
        return lower_regex(l, expr);
    if (storage == STORAGE_NUMBER)
        return lower_numeric(l, expr);
    if (storage == STORAGE_TEXT)
        return lower_for_text(l, expr);
    return role == ROLE_ANYTHING ? lower_anything(l, expr) : lower(l, expr);
}

// Evaluates as many arguments as there are roles, or as the call has. Returns those left over.
static const Expr *lower_arguments(Lowering *l, const Expr *call, const uint8_t *roles, size_t count,
                                   Operand *operands) {
    const Expr *argument = call->operands;
    for (size_t i = 0; i < count && argument; i++, argument = argument->next) {
        Operand operand = lower_in_role(l, argument, roles[i]);
        // Filling one array may drop the last reference to another, if that is its element.
        operands[i] = hold_if(l, any_effects(argument->next) || operand.storage == STORAGE_ARRAY, operand);
    }
    l->position = call->position;
    return argument;
}

// Whether the program reads this array only at constant subscripts, which its variable lists as
// `fixed_subscripts`. A built-in that fills the array may then leave out the other elements.
static bool has_fixed_reach(const Lowering *l, const Expr *array) {
    if (array->kind != EXPR_VARIABLE || array->variable->scope == SCOPE_SPECIAL || array->variable->open_uses)
        return false;
    return array->variable->scope == SCOPE_LOCAL ? !l->types->survey.callable[l->instance->function->index]
                                                 : !l->types->program->specials[SPECIAL_SYMTAB];
}

static Operand lower_operation(Lowering *l, const Expr *call) {
    Operation operation = call->builtin->operation;
    const OperationInfo *info = &operation_table[operation];
    Operand operands[MAX_OPERANDS] = {0};
    const Expr *rest = lower_arguments(l, call, info->operands, info->operand_count, operands);
    if (operation == OP_type_name && call->operands->kind == EXPR_FIELD)
        return EMIT(l, OP_field_type_name, operands[0].ref);
    if (operation == OP_truncate && type_within(type_at(l, call), KIND_INTEGER))
        return operands[0];
    if (operation == OP_match_groups && has_fixed_reach(l, expr_operand(call, 2)))
        operation = OP_match_unmeasured;

    bool reenters = (info->effects & REENTERS) && l->types->survey.any_callable;
    for (size_t i = 0; i < info->operand_count; i++)
        operands[i] = hold_if(l, reenters, operands[i]);
    for (uint32_t i = 0; i < info->operand_count && i < call->operand_count; i++)
        if (info->operands[i] == ROLE_REGEX)
            operands[i] = find_regex(l, expr_operand(call, i), operands[i]);
    Operand result = apply(l, operation, operands);
    for (; rest; rest = rest->next) {
        Operand next = lower_numeric(l, rest);
        l->position = call->position;
        result = APPLY(l, operation, result, next);
    }
    if (reenters)
        check_unwinding(l);
    return result;
}

// Built-ins that choose among operations

static Operand lower_length(Lowering *l, const Expr *call) {
    Operand subject = call->operands ? lower_anything(l, call->operands) : load_record(l);
    if (subject.type.kinds & KIND_ARRAY)
        return APPLY(l, subject.storage == STORAGE_ARRAY ? OP_array_length : OP_value_length, subject);
    if (subject.whole.space != SPACE_NONE)
        return EMIT(l, OP_part_length, subject.whole, subject.ref);
    if (subject.is_field)
        return EMIT(l, OP_field_length, subject.ref);
    return APPLY(l, subject.storage == STORAGE_TEXT ? OP_text_length : OP_string_length, subject);
}

static Operand lower_whole_number(Lowering *l, const Expr *expr, Operation round) {
    Operand number = lower_numeric(l, expr);
    return type_is_integer(number.type) ? convert(l, number, STORAGE_INTEGER) : APPLY(l, round, number);
}

static Operand lower_substr(Lowering *l, const Expr *call) {
    const Expr *from = call->operands->next;
    Operand subject = hold_if(l, any_effects(from), lower_for_text(l, call->operands));
    Operand start = hold_if(l, any_effects(from->next), lower_whole_number(l, from, OP_substring_start));
    Operand count = from->next ? lower_whole_number(l, from->next, OP_substring_count)
                               : integer_constant(l, EXACT_INTEGER_LIMIT);
    l->position = call->position;
    if (subject.is_field)
        return APPLY(l, OP_field_substring, operand_of(l, subject.ref, type_of_role(ROLE_COUNT)), start,
                     count);
    bool of_view = subject.storage == STORAGE_TEXT;
    subject = convert(l, subject, of_view ? STORAGE_TEXT : STORAGE_STRING);
    Operand part = APPLY(l, of_view ? OP_text_substring : OP_string_substring, subject, start, count);
    part.whole = of_view ? subject.whole : subject.ref;
    return part;
}

Operand lower_split(Lowering *l, const Expr *call, bool count_is_used) {
    const Expr *separator = call->operands->next->next;
    if (!separator && call->operands->kind == EXPR_STRING && !call->operands->text.length) {
        APPLY(l, OP_clear, hold(l, lower_array(l, call->operands->next)));
        return integer_constant(l, 0);
    }
    const Operand *keys = keys_behind(l, call->operands);
    if (keys && separator && !separator->next && expr_is_special(separator, SPECIAL_SUBSEP)) {
        Operand array = hold(l, lower_array(l, call->operands->next));
        l->position = call->position;
        return APPLY(l, OP_split_key, *keys, array);
    }
    bool by_regex = separator && separator->kind == EXPR_REGEX;
    const uint8_t roles[] = {ROLE_TEXT, ROLE_ARRAY, by_regex ? ROLE_REGEX : ROLE_VALUE, ROLE_ARRAY};
    Operand operands[COUNT_OF(roles)] = {0};
    lower_arguments(l, call, roles, COUNT_OF(roles), operands);
    if (separator && separator->next) {
        operands[2] = by_regex ? lower_typed_regex(l, separator) : operands[2];
        return apply(l, OP_split_with_gaps, operands);
    }
    Operand subject = operands[0];
    bool is_in_record =
        subject.is_field || (subject.storage == STORAGE_TEXT && subject.whole.space == SPACE_NONE);
    operands[0] = hold_if(l, !is_in_record && is_temporary(l, subject.ref), subject); // it may be an element
    const Expr *array = call->operands->next;
    PieceSet ignored = has_fixed_reach(l, array) ? ~array->variable->fixed_subscripts : 0;
    ignored = count_is_used ? ignored & ~(PieceSet)PIECE_COUNT : ignored | PIECE_COUNT;
    operands[call->operand_count] = integer_constant(l, (int64_t)ignored);
    return apply(l, !separator ? OP_split_default : by_regex ? OP_split_regex : OP_split_value, operands);
}

static Operand lower_substitution(Lowering *l, const Expr *call) {
    static const uint8_t roles[] = {ROLE_REGEX, ROLE_TEXT};
    Operand operands[COUNT_OF(roles)] = {0};
    const Expr *subject = lower_arguments(l, call, roles, COUNT_OF(roles), operands);
    bool assigns = !subject || expr_target(call);
    if (subject)
        note_scalar_use(l, subject);
    Place place = subject && assigns ? lower_target(l, subject) : record_place(l);
    Operand old = assigns ? require_scalar(l, load_place(l, &place)) : lower(l, subject);
    l->position = call->position;
    Operand text = convert(l, old, STORAGE_TEXT);
    Operand count = APPLY(l, OP_substitute, find_regex(l, call->operands, operands[0]), text, operands[1],
                          bool_constant(l, call->builtin->form == FORM_GSUB));
    if (!assigns)
        return count;

    Label end = emit_if(l, convert(l, count, STORAGE_BOOL), "sub.store", "sub.end");
    size_t owned = l->owned.count;
    bool may_be_regex = place.kind != PLACE_FIELD && (place.type.kinds & KIND_REGEX);
    Operand result = APPLY(l, OP_substitution, text);
    result.whole = text.whole;
    if (may_be_regex)
        result = APPLY(l, OP_substituted, old, result);
    result.type = type_of_kinds(KIND_STRING | (may_be_regex ? KIND_REGEX : 0));
    store_place(l, &place, result);
    release_since(l, owned);
    place_label(l, end);
    return count;
}

Operand lower_builtin(Lowering *l, const Expr *call) {
    switch (call->builtin->form) {
    case FORM_LENGTH: return lower_length(l, call);
    case FORM_SUBSTR: return lower_substr(l, call);
    case FORM_SPLIT: return lower_split(l, call, true);
    case FORM_SUB:
    case FORM_GSUB: return lower_substitution(l, call);
    case FORM_SPRINTF: return lower_sprintf(l, call);
    case NOT_A_FORM: break;
    }
    return lower_operation(l, call);
}

// getline

void open_next_file(Lowering *l, Label again, Label exhausted) {
    Operand opened = emit_call(l, next_file_function(l), NULL, type_of_role(ROLE_BOOL));
    if (l->types->by_name[SECTION_BEGINFILE]->unwinds || l->types->by_name[SECTION_ENDFILE]->unwinds)
        check_unwinding(l);
    emit_branch(l, opened, again, exhausted);
}

static void store_line(Lowering *l, const Place *place) {
    size_t owned = l->owned.count;
    Operand line = APPLY(l, OP_text_to_input, EMIT(l, OP_line));
    store_place(l, place, with_type(line, type_of_kinds(KINDS_FROM_INPUT)));
    release_since(l, owned);
}

Operand lower_getline(Lowering *l, const Expr *expr) {
    const Expr *target = expr_target(expr);
    Operand source = {0};
    Place place = {0};
    if (expr->redirection != REDIRECT_NONE)
        source = hold_if(l, target && target->has_effects, lower_for_text(l, expr->operands));
    if (target) {
        place = lower_target(l, target);
        hold_place(l, &place);
        if (place.kind == PLACE_ELEMENT) // it exists afterwards, even if nothing is read
            access_element(l, &place, ACCESS_CELL, NULL);
    }

    l->position = expr->position;
    Operand status = new_temporary(l, STORAGE_INTEGER, type_at(l, expr));
    Label got = new_label(l, "getline.got");
    Label end = new_label(l, "getline.end");
    if (expr->redirection == REDIRECT_NONE) {
        Label again = new_label(l, "getline");
        emit_transfer(l, status.ref, integer_constant(l, 0));
        place_label(l, again);
        emit_jump_if(l, EMIT(l, target ? OP_read_line : OP_read_record), got, "input.end");
        open_next_file(l, again, end);
    } else {
        emit_transfer(l, status.ref, APPLY(l, OP_getline, integer_constant(l, expr->redirection), source));
        emit_branch(l, APPLY(l, OP_less_integers, integer_constant(l, 0), status), got, end);
    }
    place_label(l, got);
    emit_transfer(l, status.ref, integer_constant(l, 1));
    if (target)
        store_line(l, &place);
    else if (expr->redirection != REDIRECT_NONE)
        APPLY(l, OP_set_record_input, EMIT(l, OP_line));
    place_label(l, end);
    return status;
}
