#include "frontend/types/report.h"

typedef struct Report {
    const Types *types;
    FILE *out;
    bool explains;
} Report;

// Reasons

static void print_source(const Report *r, const Expr *source) {
    if (source->kind == EXPR_FIELD)
        fputs("a field", r->out);
    else if (source->kind == EXPR_GETLINE)
        fputs("a line of input", r->out);
    else if (source->kind == EXPR_VARIABLE)
        fprintf(r->out, "the value of `%s`", source->variable->name.bytes);
    else if (source->kind == EXPR_ELEMENT && source->operands->kind == EXPR_VARIABLE)
        fprintf(r->out, "an element of `%s`", source->operands->variable->name.bytes);
    else if (source->kind == EXPR_CALL)
        fprintf(r->out, "the result of %s()", source->function->name.bytes);
    else if (source->kind == EXPR_BUILTIN)
        fprintf(r->out, "text from %s()", source->builtin->name);
    else
        fputs(source->kind == EXPR_TYPED_REGEX ? "a regex" : "a dynamic value", r->out);
}

static void print_position(const Report *r, Position position) {
    const Sources *sources = &r->types->program->sources;
    Location location = sources_locate(sources, position);
    fputs(" at ", r->out);
    if (sources->files.count > 1)
        fprintf(r->out, "%.*s:", TEXT_ARGUMENTS(location.file));
    fprintf(r->out, "%zu:%zu", location.line, location.column);
}

static const char *advice(const Origins *origins, bool from_outside) {
    if (origins->number && origins->string)
        return "keep the numbers and the strings in different variables";
    if (origins->dynamic && origins->string)
        return "append \"\" to the dynamic value, if it is meant as a string";
    if (origins->dynamic && origins->number)
        return "add 0 to the dynamic value, if it is meant as a number";
    if (origins->dynamic)
        return "add 0 if it is meant as a number, or append \"\" if as a string";
    return from_outside ? "add 0 and keep the result in another variable, if it is meant as a number" : NULL;
}

static void print_reasons(const Report *r, const char *name, const Origins *origins, bool from_outside) {
    const Expr *sources[] = {origins->number, origins->string, origins->dynamic};
    const char *joint = "gets";
    fprintf(r->out, "        `%s`", name);
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (!sources[i])
            continue;
        fprintf(r->out, " %s ", joint);
        if (i + 1 < COUNT_OF(sources))
            fputs(i == 0 ? "a number" : "a string", r->out);
        else
            print_source(r, sources[i]);
        print_position(r, sources[i]->position);
        joint = "and";
    }
    bool had_sources = origins->number || origins->string || origins->dynamic;
    if (from_outside || !had_sources)
        fprintf(r->out, " %s a value %s", joint,
                from_outside ? "from the command line" : "that is known only at run time");
    fputc('\n', r->out);
    const char *fix = advice(origins, from_outside);
    if (fix)
        fprintf(r->out, "        fix: %s\n", fix);
}

// Types

static bool is_dynamic(Type type) {
    return strcmp(type_describe(type), "dynamic") == 0;
}

static void print_array(const Report *r, const char *name, ArrayClass *array) {
    array = array_class_root(array);
    Type elements = type_without(type_of_kinds(array->element_kinds), KIND_UNSET);
    Type subscripts = type_join(type_of_kinds(array->subscript_kinds & ~(unsigned)KIND_UNSET), (Type){0});
    fprintf(r->out, "array of %s",
            elements.kinds == KIND_ARRAY ? "arrays"
            : elements.kinds             ? type_describe(elements)
                                         : "nothing");
    if (subscripts.kinds)
        fprintf(r->out, ", by %s subscripts", type_describe(subscripts));
    fputc('\n', r->out);
    if (r->explains && elements.kinds != KIND_ARRAY && is_dynamic(elements))
        print_reasons(r, name, &array->origins, false);
}

static void print_variable(const Report *r, const char *name, const VariableType *variable, bool external) {
    fprintf(r->out, "    %s: ", name);
    if (variable->array) {
        print_array(r, name, variable->array);
        return;
    }
    Type type = variable_type(variable);
    fprintf(r->out, "%s\n", type_describe(type));
    if (r->explains && is_dynamic(type))
        print_reasons(r, name, &variable->origins, external && variable->initial_is_read);
}

// The list is newest first.
static void print_instances(const Report *r, const Instance *instance) {
    if (!instance)
        return;
    print_instances(r, instance->next);
    if (instance->round != r->types->round)
        return;
    const Function *function = instance->function;
    fprintf(r->out, "function %s\n", function->name.bytes);
    for (size_t i = 0; i < function->parameter_count; i++)
        print_variable(r, function->parameters[i].name.bytes, &instance->locals[i], false);
    print_variable(r, "return", &instance->result, false);
}

static void print_report(const Report *r) {
    const Program *program = r->types->program;
    fputs("globals\n", r->out);
    for (size_t i = 0; i < program->globals.count; i++)
        print_variable(r, program->globals.items[i]->name.bytes, &r->types->globals[i],
                       r->types->survey.globals[i].external);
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
