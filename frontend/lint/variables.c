// The checks on variables: read and never set, set and never read, and global where a local was meant.
#include "frontend/lint/checks.h"

#include "runtime/base/name.h"
#include "runtime/base/suggest.h"

#include <stdlib.h>

// gawk's special variables that are ordinary here. A program that names one is talking to gawk.
static const char FOREIGN_SPECIALS[][sizeof "TEXTDOMAIN"] = {"BINMODE", "LINT", "PREC", "ROUNDMODE",
                                                             "TEXTDOMAIN"};

// A name that begins with `_` says that the variable is unset or unused on purpose.
static bool is_exempt(const Variable *variable) {
    for (size_t i = 0; i < COUNT_OF(FOREIGN_SPECIALS); i++)
        if (text_is(variable->name, FOREIGN_SPECIALS[i]))
            return true;
    return variable->name.bytes[0] == '_' || special_find(variable->name) != NOT_SPECIAL;
}

// Near names

static void consider_assignment(const Lint *lint, Suggestion *suggestion, Text assignment) {
    Text name = text_slice(assignment, 0, assignment_name_length(assignment));
    suggestion_consider(suggestion, arena_copy_text(&lint->program->arena, name).bytes);
}

static const char *find_near_assignment(const Lint *lint, const Variable *variable) {
    Suggestion suggestion = {.wanted = variable->name};
    for (size_t i = 0; i < lint->invocation->assignment_count; i++)
        consider_assignment(lint, &suggestion, lint->invocation->assignments[i]);
    for (size_t i = 0; i < lint->invocation->operand_count; i++)
        consider_assignment(lint, &suggestion, text_of(lint->invocation->operands[i]));
    return suggestion.best;
}

// Names that are alike but for a final digit or capital, as `row1` and `row2` are, differ on purpose.
static void consider_variable(Suggestion *suggestion, Text name) {
    Text wanted = suggestion->wanted;
    char last = name.bytes[name.length - 1];
    bool same_stem = name.length == wanted.length && memcmp(name.bytes, wanted.bytes, name.length - 1) == 0;
    if (!same_stem || (last >= 'a' && last != wanted.bytes[name.length - 1]))
        suggestion_consider(suggestion, name.bytes);
}

// `is_wanted` chooses among the variables that `function` can name.
static Suggestion find_near_name(const Lint *lint, const Function *function, const Variable *variable,
                                 bool (*is_wanted)(const Uses *)) {
    Suggestion suggestion = {.wanted = variable->name};
    for (uint32_t i = 0; i < function->parameter_count; i++)
        if (is_wanted(&lint->locals[function->index][i]))
            consider_variable(&suggestion, function->parameters[i].name);
    for (size_t i = 0; i < lint->program->globals.count; i++)
        if (is_wanted(&lint->globals[i]))
            consider_variable(&suggestion, lint->program->globals.items[i]->name);
    for (size_t special = 0; special < SPECIAL_COUNT; special++)
        if (program_has_dialect(lint->program, special_table[special].dialect))
            suggestion_consider(&suggestion, special_table[special].name);
    return suggestion;
}

static bool has_value(const Uses *uses) {
    return uses->is_set || uses->is_passed;
}

static bool is_read(const Uses *uses) {
    return uses->is_read;
}

static void warn_with_guess(Lint *lint, const Expr *mention, const char *problem, const char *guess) {
    const char *name = mention->variable->name.bytes;
    if (guess)
        lint_warn(lint, mention->position, "`%s` is %s; did you mean `%s`?", name, problem, guess);
    else
        lint_warn(lint, mention->position, "`%s` is %s", name, problem);
}

// Never set, or never read

// `if (verbose)` waits for a -v, or an argument, that this run lacks.
static bool may_be_optional(const Lint *lint, const Variable *variable, const Uses *uses) {
    if (variable->shape == SHAPE_ARRAY)
        return false;
    return uses->is_tested || (uses->passed_to && uses->passed_to->is_tested) ||
           (variable->scope == SCOPE_GLOBAL && lint->invocation->unknown);
}

// As in `abs (x)`, which joins a variable to x.
static bool is_call_with_space(const Lint *lint, const Expr *mention) {
    Location location = sources_locate(&lint->program->sources, mention->position);
    Text name = mention->variable->name;
    Text rest = text_slice(location.line_text, location.line_offset, location.line_text.length);
    const Name *entry = names_find(&lint->program->names, name);
    return entry && entry->builtin && text_starts_with(text_slice(rest, name.length, rest.length), " (");
}

static void check_is_set(Lint *lint, const Variable *variable, const Uses *uses) {
    if (!uses->first_read.expr || has_value(uses))
        return;
    if (is_call_with_space(lint, uses->first_read.expr)) {
        warn_with_guess(lint, uses->first_read.expr, "a variable here; a call has no space before its `(`",
                        NULL);
        return;
    }
    const char *given = variable->scope == SCOPE_GLOBAL ? find_near_assignment(lint, variable) : NULL;
    Suggestion near = find_near_name(lint, uses->first_read.function, variable, has_value);
    // An option is often copied to a variable whose name differs only in case, which is no distance.
    if (given || near.distance || !may_be_optional(lint, variable, uses))
        warn_with_guess(lint, uses->first_read.expr, "read but never set", given ? given : near.best);
}

static bool is_in_capitals(const Variable *variable) {
    return !strpbrk(variable->name.bytes, "abcdefghijklmnopqrstuvwxyz");
}

static void check_is_read(Lint *lint, const Variable *variable, const Uses *uses) {
    bool is_result = uses->is_passed && variable->shape != SHAPE_SCALAR;
    if (!uses->first_set.expr || uses->is_read || is_result)
        return;
    const char *guess = find_near_name(lint, uses->first_set.function, variable, is_read).best;
    // Capitals mark a constant, of which a program defines whole families, or what a library offers.
    if (!is_in_capitals(variable) || (guess && special_find(text_of(guess)) != NOT_SPECIAL))
        warn_with_guess(lint, uses->first_set.expr, "set but never read", guess);
}

// Forgotten locals

// Marks the function, and all that it calls. `first_call` is where each caller's calls begin in lint->calls.
static void mark_callees(const Lint *lint, const size_t *first_call, bool *marks, const Function *function) {
    if (marks[function->index])
        return;
    marks[function->index] = true;
    for (size_t i = first_call[function->index]; i < first_call[function->index + 1]; i++)
        mark_callees(lint, first_call, marks, lint->calls.items[i].callee);
}

static void check_counter(Lint *lint, CallSite call, const bool *is_called) {
    for (Temporary *use = lint->globals[call.counter->index].temporaries; use; use = use->next) {
        if (!is_called[use->function->index] || !use->is_read)
            continue;
        use->is_read = false; // so that it is reported once
        lint_warn(lint, use->first_set->position,
                  "`%s` is global, so this changes the counter of the loop that calls %s() on line %zu; "
                  "add it to the parameters of %s()",
                  call.counter->name.bytes, call.callee->name.bytes,
                  sources_locate(&lint->program->sources, call.position).line, use->function->name.bytes);
    }
}

// A function that uses a global for its own ends, called from a loop that counts with the same one.
static void check_counters(Lint *lint) {
    size_t count = lint->program->functions.count;
    size_t *first_call = ARENA_ARRAY(&lint->program->arena, size_t, count + 1);
    bool *is_called = ARENA_ARRAY(&lint->program->arena, bool, count);
    for (size_t function = 0, i = 0; function <= count; function++) {
        while (i < lint->calls.count && lint->calls.items[i].caller->index < function)
            i++;
        first_call[function] = i;
    }
    for (size_t i = 0; i < lint->calls.count; i++) {
        CallSite call = lint->calls.items[i];
        if (!call.counter || !lint_can_run(lint, call.caller))
            continue;
        memset(is_called, 0, count);
        mark_callees(lint, first_call, is_called, call.callee);
        check_counter(lint, call, is_called);
    }
}

// A global that never takes a value from one function to another, or from one call to the next, is a local
// in all but name. Returns its use in the first function that can run, or NULL if it is a true global.
static const Temporary *find_use_as_local(const Lint *lint, const Variable *variable) {
    const Uses *uses = &lint->globals[variable->index];
    bool is_meant = variable->name.bytes[0] < 'a'; // by convention, a capital or `_` begins a global's name
    if (uses->carries_value || is_meant)
        return NULL;
    const Temporary *first = NULL;
    for (const Temporary *use = uses->temporaries; use; use = use->next) {
        if (!use->is_read)
            return NULL;
        if (use->function->section == SECTION_FUNCTION && lint_can_run(lint, use->function))
            first = use;
    }
    return first;
}

// One warning for each function names them all.
static void check_forgotten_locals(Lint *lint) {
    Program *program = lint->program;
    struct Forgotten {
        Position position;
        const char *names;
        size_t count;
    } *by_function = ARENA_ARRAY(&program->arena, struct Forgotten, program->functions.count);
    for (size_t i = 0; i < program->globals.count; i++) {
        const Temporary *use = find_use_as_local(lint, program->globals.items[i]);
        if (!use)
            continue;
        struct Forgotten *list = &by_function[use->function->index];
        const char *name = program->globals.items[i]->name.bytes;
        if (!list->count++)
            *list =
                (struct Forgotten){use->first_set->position, arena_printf(&program->arena, "`%s`", name), 1};
        else
            list->names = arena_printf(&program->arena, "%s, `%s`", list->names, name);
    }
    for (size_t i = 0; i < program->functions.count; i++)
        if (by_function[i].count)
            lint_warn(lint, by_function[i].position,
                      by_function[i].count == 1
                          ? "%s is global but used like a local; add it to the parameters of %s()"
                          : "%s are global but used like locals; add them to the parameters of %s()",
                      by_function[i].names, program->functions.items[i]->name.bytes);
}

void lint_check_variables(Lint *lint) {
    const Program *program = lint->program;
    for (size_t i = SECTION_FUNCTION; i < program->functions.count; i++) {
        const Function *function = program->functions.items[i];
        for (uint32_t local = 0; local < function->parameter_count; local++) {
            if (is_exempt(&function->parameters[local]))
                continue;
            check_is_set(lint, &function->parameters[local], &lint->locals[i][local]);
            check_is_read(lint, &function->parameters[local], &lint->locals[i][local]);
        }
    }
    check_counters(lint);
    if (program->specials[SPECIAL_SYMTAB]) // through which any global may be read and set
        return;
    for (size_t i = 0; i < program->globals.count; i++) {
        if (is_exempt(program->globals.items[i]))
            continue;
        check_is_set(lint, program->globals.items[i], &lint->globals[i]);
        check_is_read(lint, program->globals.items[i], &lint->globals[i]);
    }
    check_forgotten_locals(lint);
}
