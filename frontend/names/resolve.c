#include "frontend/names/resolve.h"

#include "frontend/names/misuse.h"
#include "frontend/names/shape.h"
#include "runtime/base/name.h"
#include "runtime/base/suggest.h"
#include "runtime/regex/regex.h"

#include <setjmp.h>

typedef struct Resolver {
    Program *program;
    Function *function;
    uint32_t depth;
    Variable any_parameter; // stands for those that an indirect call may reach
    EscapeWarnings escape_warnings;
    jmp_buf failure;
} Resolver;

static void resolve_expr(Resolver *r, Expr *expr, Shape use);

PRINTF_LIKE(3, 4) static _Noreturn void fail(Resolver *r, Position position, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sources_report(&r->program->sources, position, SEVERITY_ERROR, format, arguments);
    va_end(arguments);
    longjmp(r->failure, 1);
}

static void descend(Resolver *r, Position position) {
    if (++r->depth > MAX_TREE_DEPTH)
        fail(r, position, "more than %d operators or statements are chained here", MAX_TREE_DEPTH);
}

static const char *plural(uint32_t count) {
    return count == 1 ? "" : "s";
}

// Variables

static Variable *add_global(Program *program, const Name *name, Position position) {
    Variable *variable = ARENA_NEW(&program->arena, Variable);
    variable->name = name->text;
    variable->position = position;
    if (name->special != NOT_SPECIAL && program_has_dialect(program, special_table[name->special].dialect)) {
        variable->scope = SCOPE_SPECIAL;
        variable->index = name->special;
        variable->shape = special_table[name->special].is_array ? SHAPE_ARRAY : SHAPE_SCALAR;
        program->specials[name->special] = variable;
    } else {
        variable->scope = SCOPE_GLOBAL;
        variable->index = (uint32_t)program->globals.count;
        VECTOR_PUSH(program->globals, variable);
    }
    return variable;
}

static Variable *bind_variable(Resolver *r, Name *name, Position position) {
    if (name->parameter)
        return name->parameter;
    if (name->function && name->function->body)
        fail(r, position, "`%s` is a function, not a variable; a call has no space before its `(`",
             name->text.bytes);
    if (!name->global)
        name->global = add_global(r->program, name, position);
    return name->global;
}

static const char *describe_shape(Shape shape) {
    return shape == SHAPE_ARRAY ? "an array" : "a scalar";
}

static bool conflicts(const Variable *variable, Shape use) {
    return variable->scope != SCOPE_LOCAL && variable->shape != SHAPE_EITHER &&
           (variable->shape | use) == SHAPE_EITHER;
}

static const char *describe_conflict(Resolver *r, const Variable *variable, Shape use) {
    return arena_printf(&r->program->arena, "expected %s, found `%s`, which is %s", describe_shape(use),
                        variable->name.bytes, describe_shape(variable->shape));
}

// As in gawk, a misuse is fatal only when it runs. An ordinary global has its shape checked then.
static void use_variable(Resolver *r, Expr *expr, Shape use) {
    Variable *variable = expr->variable;
    Position position = expr->position;
    if (conflicts(variable, use)) {
        const Sources *sources = &r->program->sources;
        const char *message = describe_conflict(r, variable, use);
        if (variable->scope == SCOPE_SPECIAL) {
            misuse_of_expr(r->program, r->function, expr, message);
            return;
        }
        sources_say(sources, position, SEVERITY_WARNING, "%s", message);
        sources_say(sources, variable->shaped_at, SEVERITY_NOTE, "`%s` is used as %s here",
                    variable->name.bytes, describe_shape(variable->shape));
        variable->inspected = true;
    }
    if (use != SHAPE_UNUSED && variable->shaped_at == NO_POSITION)
        variable->shaped_at = position;
    variable->shape |= use;
}

// Calls

static void resolve_operand(Resolver *r, Expr *parent, Expr *operand, Shape use) {
    resolve_expr(r, operand, use);
    parent->has_effects |= operand->has_effects;
}

static void resolve_operands(Resolver *r, Expr *expr, Shape first_use, Shape other_use) {
    for (Expr *operand = expr->operands; operand; operand = operand->next)
        resolve_operand(r, expr, operand, operand == expr->operands ? first_use : other_use);
}

// The row of the built-in that takes as many arguments as the call has. It is NULL if the call has been made
// to fail when it runs, as it would in other awks, to which that name is an undefined function.
static const Builtin *choose_row(Resolver *r, Expr *call, const Builtin *first) {
    int count = (int)call->operand_count;
    int least = first->least;
    int most = first->most;
    for (const Builtin *row = first;
         row < builtin_table + builtin_count && strcmp(row->name, first->name) == 0; row++) {
        if (!program_has_dialect(r->program, row->dialect))
            continue;
        if (count >= row->least && (count <= row->most || row->most < 0))
            return row;
        least = row->least < least ? row->least : least;
        most = row->most > most ? row->most : most;
    }
    int bound = count < least ? least : most;
    const char *manner = count < least ? "at least " : "at most ";
    const char *message =
        arena_printf(&r->program->arena, "expected %s%d argument%s to %s, found %d",
                     least == most ? "" : manner, bound, plural((uint32_t)bound), first->name, count);
    if (first->dialect != DIALECT_JITAWK)
        fail(r, call->position, "%s", message);
    misuse_of_expr(r->program, r->function, call, message);
    return NULL;
}

Shape builtin_argument_shape(const Builtin *builtin, uint32_t index) {
    switch (builtin->form) {
    case FORM_LENGTH: return SHAPE_UNUSED;
    case FORM_SPLIT: return index == 1 || index == 3 ? SHAPE_ARRAY : SHAPE_SCALAR;
    case FORM_SUBSTR:
    case FORM_SUB:
    case FORM_GSUB:
    case FORM_SPRINTF: return SHAPE_SCALAR;
    case NOT_A_FORM: break;
    }
    const OperationInfo *operation = &operation_table[builtin->operation];
    if (index >= operation->operand_count)
        return SHAPE_SCALAR;
    Role role = operation->operands[index];
    if (role == ROLE_ANYTHING)
        return SHAPE_UNUSED;
    return role_storage(role) == STORAGE_ARRAY ? SHAPE_ARRAY : SHAPE_SCALAR;
}

static bool substitutes(const Builtin *builtin) {
    return builtin->form == FORM_SUB || builtin->form == FORM_GSUB;
}

static bool builtin_has_effects(const Builtin *builtin) {
    if (builtin->form == NOT_A_FORM)
        return effects_change_values(operation_table[builtin->operation].effects);
    return builtin->form == FORM_SPLIT || substitutes(builtin);
}

// Under --jsonl, @"name" is a value that is read out of $0, and no field.
static bool names_member(const Resolver *r, const Expr *expr) {
    return expr->kind == EXPR_FIELD && expr->operands->kind == EXPR_COLUMN && r->program->settings.jsonl;
}

static void check_target(Resolver *r, const Expr *target) {
    if (target && names_member(r, target))
        fail(
            r, target->position,
            "a member of a JSON line cannot be assigned; copy it to a variable, or print a new line with json_quote()");
}

static void check_argument(Resolver *r, const Builtin *builtin, uint32_t index, const Expr *argument) {
    bool is_constant =
        argument->kind == EXPR_NUMBER || argument->kind == EXPR_BIGNUM || argument->kind == EXPR_STRING;
    const char *expected = NULL;
    if (substitutes(builtin) && index == 2)
        check_target(r, argument);
    if (substitutes(builtin) && index == 2 && !expr_is_target(argument) && !is_constant)
        expected = "a variable, an element or a field";
    else if (builtin->operation == OP_index && index == 1 && argument->kind == EXPR_REGEX)
        expected = "a string, not a regex,";
    else if (builtin->form == FORM_SPLIT && index == 3 && !program_has_dialect(r->program, DIALECT_GAWK))
        expected = "nothing, under --posix,";
    if (expected)
        fail(r, argument->position, "expected %s as argument %u of %s", expected, index + 1, builtin->name);
}

static void resolve_argument(Resolver *r, Expr *call, uint32_t index, Expr *argument) {
    const Builtin *builtin = call->builtin;
    Shape use = builtin_argument_shape(builtin, index);
    check_argument(r, builtin, index, argument);
    if (use == SHAPE_ARRAY && (!expr_is_target(argument) || argument->kind == EXPR_FIELD))
        misuse_of_expr(r->program, r->function, argument,
                       arena_printf(&r->program->arena, "expected an array as argument %u of %s", index + 1,
                                    builtin->name));
    else
        resolve_expr(r, argument, use);
    call->has_effects |= argument->has_effects;
}

static void resolve_builtin_call(Resolver *r, Expr *call) {
    if (call->name->builtin->form == FORM_SPRINTF && !call->operand_count) {
        misuse_of_expr(r->program, r->function, call, "expected at least 1 argument to sprintf, found 0");
        return;
    }
    const Builtin *builtin = choose_row(r, call, call->name->builtin);
    if (!builtin)
        return;
    call->kind = EXPR_BUILTIN;
    call->builtin = builtin;
    call->has_effects = builtin_has_effects(builtin);
    bool inspects = builtin->operation == OP_type_name || builtin->operation == OP_isarray;
    uint32_t index = 0;
    for (Expr *argument = call->operands; argument; argument = argument->next, index++) {
        resolve_argument(r, call, index, argument);
        if (inspects && argument->kind == EXPR_VARIABLE)
            argument->variable->inspected = true;
    }
}

static void resolve_function_call(Resolver *r, Expr *call) {
    Name *name = call->name;
    if (!name->function)
        name->function = program_add_function(r->program, name->text, call->position, SECTION_FUNCTION);
    Function *callee = name->function;
    call->function = callee;
    call->has_effects = true;
    resolve_operands(r, call, SHAPE_UNUSED, SHAPE_UNUSED);

    Expr *argument = call->operands;
    for (uint32_t i = 0; argument && i < callee->parameter_count; argument = argument->next, i++)
        if (argument->kind == EXPR_VARIABLE)
            shape_note_passing(r->program, argument->variable, &callee->parameters[i]);
    if (argument && callee->body)
        sources_say(&r->program->sources, call->position, SEVERITY_WARNING,
                    "`%s` has %u parameter%s but is called with %u argument%s", name->text.bytes,
                    callee->parameter_count, plural(callee->parameter_count), call->operand_count,
                    plural(call->operand_count));
}

static void resolve_indirect_call(Resolver *r, Expr *call) {
    call->has_effects = true;
    resolve_operands(r, call, SHAPE_SCALAR, SHAPE_UNUSED);
    for (const Expr *argument = call->operands->next; argument; argument = argument->next)
        if (argument->kind == EXPR_VARIABLE)
            shape_note_passing(r->program, argument->variable, &r->any_parameter);
}

static void resolve_call(Resolver *r, Expr *call) {
    const Name *name = call->name;
    if (!name->function && name->builtin && program_has_dialect(r->program, name->builtin->dialect))
        resolve_builtin_call(r, call);
    else
        resolve_function_call(r, call);
}

// The walk

static void check_regex(Resolver *r, const Expr *regex) {
    const Settings *settings = &r->program->settings;
    RegexSyntax syntax = regex_check_syntax(regex->text, settings->posix, settings->utf8);
    if (syntax.error)
        fail(r, regex->position, "invalid regex: %s", syntax.error);
    const char *warning = regex_escape_warning(&r->escape_warnings, syntax.unknown_escape);
    if (warning)
        sources_say(&r->program->sources, regex->position, SEVERITY_WARNING, "%s", warning);
}

// `use` is what the context makes of the expression, should it be a variable.
static void resolve_expr(Resolver *r, Expr *expr, Shape use) {
    descend(r, expr->position);
    expr->index = r->function->expr_count++;
    if (names_member(r, expr)) {
        expr->kind = EXPR_MEMBER;
        expr->operands = expr->operands->operands;
    }
    switch ((ExprKind)expr->kind) {
    case EXPR_NUMBER:
    case EXPR_BIGNUM:
    case EXPR_STRING:
    case EXPR_BUILTIN: break;
    case EXPR_REGEX:
    case EXPR_TYPED_REGEX: check_regex(r, expr); break;
    case EXPR_VARIABLE:
        expr->variable = bind_variable(r, expr->name, expr->position);
        use_variable(r, expr, use);
        break;
    case EXPR_ELEMENT:
    case EXPR_IN: resolve_operands(r, expr, SHAPE_ARRAY, SHAPE_SCALAR); break;
    case EXPR_CALL: resolve_call(r, expr); break;
    case EXPR_INDIRECT_CALL: resolve_indirect_call(r, expr); break;
    case EXPR_ASSIGN:
    case EXPR_POSTFIX:
    case EXPR_GETLINE:
        expr->has_effects = true;
        check_target(r, expr_target(expr));
        resolve_operands(r, expr, SHAPE_SCALAR, SHAPE_SCALAR);
        break;
    case EXPR_FIELD:
    case EXPR_COLUMN:
    case EXPR_MEMBER:
    case EXPR_ARITHMETIC:
    case EXPR_NEGATE:
    case EXPR_PLUS:
    case EXPR_NOT:
    case EXPR_COMPARE:
    case EXPR_MATCH:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_CONDITIONAL:
    case EXPR_CONCATENATE: resolve_operands(r, expr, SHAPE_SCALAR, SHAPE_SCALAR); break;
    }
    r->depth--;
}

// SYMTAB and FUNCTAB reflect the program, which a run cannot change.
static void check_deletion(Resolver *r, const Expr *target) {
    const Expr *array = target->kind == EXPR_ELEMENT ? target->operands : target;
    if (expr_is_special(array, SPECIAL_SYMTAB) || expr_is_special(array, SPECIAL_FUNCTAB))
        fail(r, array->position, "nothing can be deleted from %s", array->variable->name.bytes);
}

// What is wrong with a statement that can never run properly, or NULL.
static const char *find_misuse(Resolver *r, const Stmt *stmt) {
    if (stmt->kind == STMT_PRINTF && !stmt->expr)
        return "expected a format after printf";
    if (stmt->kind != STMT_FOR_IN)
        return NULL;
    const Variable *key = bind_variable(r, stmt->expr->name, stmt->expr->position);
    return key->scope == SCOPE_SPECIAL && conflicts(key, SHAPE_SCALAR)
               ? describe_conflict(r, key, SHAPE_SCALAR)
               : NULL;
}

static void resolve_statements(Resolver *r, Stmt *first) {
    for (Stmt *stmt = first; stmt; stmt = stmt->next) {
        descend(r, stmt->position);
        const char *misuse = find_misuse(r, stmt);
        if (misuse) {
            misuse_of_stmt(r->program, r->function, stmt, misuse);
        } else if (stmt->kind == STMT_DELETE) {
            resolve_expr(r, stmt->expr, SHAPE_ARRAY);
            check_deletion(r, stmt->expr);
        } else {
            for (Expr *expr = stmt->expr; expr; expr = expr->next)
                resolve_expr(r, expr, SHAPE_SCALAR);
        }
        if (stmt->other)
            resolve_expr(r, stmt->other, stmt->kind == STMT_FOR_IN ? SHAPE_ARRAY : SHAPE_SCALAR);
        resolve_statements(r, stmt->body);
        resolve_statements(r, stmt->alternative);
        r->depth--;
    }
}

static void resolve_functions(Resolver *r) {
    Program *program = r->program;
    for (size_t i = 0; i < program->functions.count; i++) {
        r->function = program->functions.items[i];
        names_enter_function(&program->names, r->function);
        resolve_statements(r, r->function->body);
        names_leave_function(&program->names, r->function);
    }
}

// A global that is `inspected` normally becomes an array only at its first use as one. SYMTAB could
// reach it earlier and find no array to share, so with that it is one from the start.
static void create_arrays_early(Program *program) {
    for (size_t i = 0; i < program->globals.count; i++)
        if (program->globals.items[i]->shape == SHAPE_ARRAY)
            program->globals.items[i]->inspected = false;
}

bool resolve_program(Program *program) {
    Resolver resolver = {.program = program};
    if (setjmp(resolver.failure))
        return false;
    resolve_functions(&resolver);
    shapes_propagate(program, &resolver.any_parameter);
    if (program->specials[SPECIAL_SYMTAB])
        create_arrays_early(program);
    return true;
}

// Look-ups

Variable *program_find_global(const Program *program, Text name) {
    const Name *found = names_find(&program->names, name_without_default_namespace(name));
    return found && found->global && found->global->scope == SCOPE_GLOBAL ? found->global : NULL;
}

Function *program_find_function(const Program *program, Text name) {
    const Name *found = names_find(&program->names, name_without_default_namespace(name));
    return found ? found->function : NULL;
}

const char *const ELSE_IF_MISSPELLINGS[] = {"elif", "elsif", "elseif", NULL};

const char *resolve_describe_undefined(const Program *program, Arena *arena, const Function *function) {
    if (function->misuse)
        return function->misuse;
    const char *name = function->name.bytes;
    for (const char *const *word = ELSE_IF_MISSPELLINGS; *word; word++)
        if (strcmp(name, *word) == 0)
            return arena_printf(arena, "function `%s` is not defined; did you mean `else if`?", name);
    const Name *known = names_find(&program->names, function->name);
    const Extension *extension = known && known->builtin ? extension_of(known->builtin->dialect) : NULL;
    if (extension)
        return arena_printf(arena, "function `%s` is not defined; it needs @load \"%s\"", name,
                            extension->name);

    Suggestion suggestion = {.wanted = function->name};
    for (size_t i = SECTION_FUNCTION; i < program->functions.count; i++)
        if (program->functions.items[i]->body)
            suggestion_consider(&suggestion, program->functions.items[i]->name.bytes);
    for (size_t row = 0; row < builtin_count; row++)
        if (program_has_dialect(program, builtin_table[row].dialect))
            suggestion_consider(&suggestion, builtin_table[row].name);
    if (suggestion.best)
        return arena_printf(arena, "function `%s` is not defined; did you mean `%s`?", name, suggestion.best);
    return arena_printf(arena, "function `%s` is not defined", name);
}
