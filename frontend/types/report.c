#include "frontend/types/report.h"

typedef struct Report {
    const Types *types;
    FILE *out;
    bool explains;
} Report;

// What is being reported on: a variable, or the result of a function.
typedef struct Subject {
    const char *name;
    bool is_result;
    bool from_outside; // it may be read while it holds what the command line gave it
} Subject;

// Reasons

static const Expr *assigned_value(const Expr *source) {
    while (source->kind == EXPR_ASSIGN && source->arithmetic == OPERATOR_NONE)
        source = source->operands->next;
    return source;
}

static void print_source(const Report *r, const Expr *source) {
    source = assigned_value(source);
    if (source->kind == EXPR_FIELD)
        fputs("a field", r->out);
    else if (source->kind == EXPR_MEMBER)
        fputs("a member of the record", r->out);
    else if (source->kind == EXPR_CONDITIONAL)
        fputs("a choice of values", r->out);
    else if (source->kind == EXPR_ELEMENT && source->operands->kind != EXPR_VARIABLE)
        fputs("an element of a subarray", r->out);
    else if (source->kind == EXPR_GETLINE)
        fputs("a line of input", r->out);
    else if (source->kind == EXPR_VARIABLE)
        fprintf(r->out, "the value of `%s`", source->variable->name.bytes);
    else if (source->kind == EXPR_ELEMENT)
        fprintf(r->out, "an element of `%s`", source->operands->variable->name.bytes);
    else if (source->kind == EXPR_CALL)
        fprintf(r->out, "the result of %s()", source->function->name.bytes);
    else if (source->kind == EXPR_INDIRECT_CALL)
        fputs("the result of an indirect call", r->out);
    else if (source->kind == EXPR_BUILTIN)
        fprintf(r->out, "text from %s()", source->builtin->name);
    else
        fputs(source->kind == EXPR_TYPED_REGEX ? "a regex" : "a dynamic value", r->out);
}

static void print_position(const Report *r, const Expr *source) {
    fputs(" at ", r->out);
    sources_print_place(&r->types->program->sources, source->position, r->out);
}

// getline and split() store their text themselves, so there is no assignment in which to convert it.
static bool stores_directly(const Expr *source) {
    return source->kind == EXPR_GETLINE || source->kind == EXPR_BUILTIN;
}

// NULL if nothing would help.
static const char *advice(const Origins *origins, Subject subject) {
    const Expr *dynamic = origins->dynamic ? assigned_value(origins->dynamic) : NULL;
    if (origins->number && origins->string)
        return subject.is_result ? "return only numbers or only strings"
                                 : "keep the numbers and the strings in different variables";
    if (dynamic && dynamic->kind == EXPR_TYPED_REGEX)
        return NULL;
    if (dynamic && dynamic->kind == EXPR_INDIRECT_CALL)
        return "call the function by its name";
    if (subject.from_outside || (dynamic && stores_directly(dynamic)))
        return "if it is used often as a number, add 0 once and keep that in another variable";
    if (!dynamic)
        return NULL;
    if (origins->string)
        return "append \"\" to the value that is not a string, if it is meant as one";
    if (origins->number)
        return "add 0 to the value that is not a number, if it is meant as one";
    return "add 0 if it is meant as a number, or append \"\" if as a string";
}

static void print_reasons(const Report *r, Subject subject, const Origins *origins) {
    const struct {
        const Expr *source;
        const char *what;
    } reasons[] = {{origins->number, "a number"}, {origins->string, "a string"}, {origins->dynamic, NULL}};
    const char *joint = subject.is_result ? "returns" : "gets";
    fprintf(r->out, "        `%s`", subject.name);
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        if (!reasons[i].source)
            continue;
        fprintf(r->out, " %s ", joint);
        if (reasons[i].what)
            fputs(reasons[i].what, r->out);
        else
            print_source(r, reasons[i].source);
        print_position(r, reasons[i].source);
        joint = "and";
    }
    if (subject.from_outside)
        fprintf(r->out, " %s a value from the command line", joint);
    else if (!origins->number && !origins->string && !origins->dynamic)
        fprintf(r->out, " %s a value that is known only at run time", joint);
    fputc('\n', r->out);
    const char *fix =
        r->types->program->settings.bignum ? NULL : advice(origins, subject); // adding 0 is no cure
    if (fix)
        fprintf(r->out, "        fix: %s\n", fix);
}

// Types

static bool is_dynamic(Type type) {
    return strcmp(type_describe(type), "dynamic") == 0;
}

static void print_array(const Report *r, Subject subject, ArrayClass *array) {
    array = array_class_root(array);
    Type elements = type_without(type_of_kinds(array->element_kinds), KIND_UNSET);
    Type subscripts = type_join(type_of_kinds(array->subscript_kinds & ~(unsigned)KIND_UNSET), (Type){0});
    if (elements.kinds == KIND_ARRAY)
        fputs("array of arrays", r->out);
    else if (is_dynamic(elements))
        fputs("array of dynamic values", r->out);
    else if (elements.kinds)
        fprintf(r->out, "array of %ss", type_describe(elements));
    else
        fputs("array without values", r->out);
    if (subscripts.kinds)
        fprintf(r->out, ", by %s subscripts", type_describe(subscripts));
    fputc('\n', r->out);
    if (r->explains && elements.kinds != KIND_ARRAY && is_dynamic(elements))
        print_reasons(r, subject, &array->origins);
}

static void print_variable(const Report *r, Subject subject, const VariableType *variable) {
    fprintf(r->out, "    %s: ", subject.is_result ? "return" : subject.name);
    if (variable->array) {
        print_array(r, subject, variable->array);
        return;
    }
    Type type = variable_type(variable);
    fprintf(r->out, "%s\n", type_describe(type));
    if (r->explains && is_dynamic(type))
        print_reasons(r, subject, &variable->origins);
}

static bool is_called_indirectly(const Types *types, const Instance *instance) {
    for (size_t i = 0; instance->function->parameter_count && i < types->program->functions.count; i++)
        if (types->by_name[i] == instance)
            return true;
    return false;
}

// The list is newest first.
static void print_instances(const Report *r, const Instance *instance) {
    if (!instance)
        return;
    print_instances(r, instance->next);
    if (instance->round != r->types->round)
        return;
    const Function *function = instance->function;
    if (r->explains && is_called_indirectly(r->types, instance)) {
        fprintf(
            r->out,
            "function %s, if it is called indirectly\n    every parameter: dynamic, since such a call may pass anything\n",
            function->name.bytes);
        return;
    }
    fprintf(r->out, "function %s\n", function->name.bytes);
    for (size_t i = 0; i < function->parameter_count; i++)
        print_variable(r, (Subject){function->parameters[i].name.bytes}, &instance->locals[i]);
    print_variable(r, (Subject){function->name.bytes, .is_result = true}, &instance->result);
}

static void print_report(const Report *r) {
    const Program *program = r->types->program;
    fputs(program->globals.count ? "globals\n" : "no globals\n", r->out);
    for (size_t i = 0; i < program->globals.count; i++) {
        const VariableType *global = &r->types->globals[i];
        bool from_outside = r->types->survey.globals[i].external && global->initial_is_read;
        print_variable(r, (Subject){program->globals.items[i]->name.bytes, .from_outside = from_outside},
                       global);
    }
    for (size_t i = SECTION_FUNCTION; i < program->functions.count; i++) {
        if (r->explains && !r->types->instances[i] && program->functions.items[i]->body)
            fprintf(r->out, "function %s is never called\n", program->functions.items[i]->name.bytes);
        print_instances(r, r->types->instances[i]);
    }
}

void types_dump(const Types *types, FILE *out) {
    print_report(&(Report){types, out, false});
}

void types_explain(const Types *types, FILE *out) {
    if (types->unspecialised)
        fprintf(out, "Every variable is dynamic, because %s.\n", types->unspecialised);
    print_report(&(Report){types, out, !types->unspecialised});
}
