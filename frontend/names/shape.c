#include "frontend/names/shape.h"

#include <stdlib.h>

typedef struct Passing {
    Variable *argument;
    struct Passing *next;
} Passing;

void shape_note_passing(Program *program, Variable *argument, Variable *parameter) {
    Passing *passing = ARENA_NEW(&program->arena, Passing);
    *passing = (Passing){argument, parameter->passings};
    parameter->passings = passing;
}

// Returns whether the argument's shape grew, which it can do only twice.
static bool learn_shape(Variable *argument, const Variable *parameter) {
    if (!(parameter->shape & SHAPE_ARRAY) || argument->scope == SCOPE_SPECIAL ||
        argument->shaped_at != NO_POSITION)
        return false;
    Shape before = argument->shape;
    argument->shape |= argument->scope == SCOPE_GLOBAL ? SHAPE_ARRAY : parameter->shape;
    return argument->shape != before;
}

static bool learn_inspection(Variable *argument, const Variable *parameter) {
    bool is_new = parameter->inspected && !argument->inspected;
    argument->inspected |= is_new;
    return is_new;
}

void shapes_propagate(Program *program, Variable *any_parameter) {
    VECTOR(const Variable *) pending = {0};
    for (size_t i = 0; i < program->functions.count; i++) {
        const Function *function = program->functions.items[i];
        for (uint32_t j = 0; j < function->parameter_count; j++)
            if ((function->parameters[j].shape & SHAPE_ARRAY) || function->parameters[j].inspected)
                VECTOR_PUSH(pending, &function->parameters[j]);
    }
    while (pending.count) {
        const Variable *parameter = pending.items[--pending.count];
        program->has_placeholders |= parameter->inspected && (parameter->shape & SHAPE_ARRAY);
        if (parameter->scope == SCOPE_LOCAL && learn_inspection(any_parameter, parameter))
            VECTOR_PUSH(pending, any_parameter);
        for (const Passing *passing = parameter->passings; passing; passing = passing->next) {
            bool grew = learn_shape(passing->argument, parameter);
            if (learn_inspection(passing->argument, parameter) || grew)
                VECTOR_PUSH(pending, passing->argument);
        }
    }
    for (size_t i = 0; i < program->globals.count; i++)
        program->has_placeholders |=
            program->globals.items[i]->inspected && (program->globals.items[i]->shape & SHAPE_ARRAY);
    free(pending.items);
}
