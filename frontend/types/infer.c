// Runs rounds of inference over the whole program until no type grows. inference.h describes the method.
#include "frontend/types/infer.h"

#include "frontend/types/definite.h"
#include "frontend/types/demand.h"
#include "frontend/types/inference.h"

// Only a long chain of assignments written backwards needs more, and such a program is left dynamic.
enum { MAX_ROUNDS = 40 };

static void start_inference(Inference *in) {
    Types *types = &in->types;
    const Program *program = types->program;
    types->globals = ARENA_ARRAY(&in->types.arena, VariableType, program->globals.count);
    types->instances = ARENA_ARRAY(&in->types.arena, Instance *, program->functions.count);
    types->by_name = ARENA_ARRAY(&in->types.arena, Instance *, program->functions.count);
    types->has_subarrays = !in->specialise;
    in->escaped = new_array_class(in);
    in->special = new_array_class(in);
    in->special->element_kinds |= KINDS_SCALAR;
    if (program->specials[SPECIAL_PROCINFO]) { // which has subarrays of its own
        in->special->element_kinds |= KIND_ARRAY;
        in->escaped->element_kinds |= KINDS_SCALAR;
    }
    for (size_t i = 0; i < program->globals.count; i++) {
        types->globals[i].initial = types->survey.globals[i].initial;
        start_variable(in, &types->globals[i],
                       program->globals.items[i]->shape == SHAPE_ARRAY &&
                           !program->globals.items[i]->inspected);
    }
    for (size_t i = 0; i < program->functions.count; i++) {
        if (i >= SECTION_FUNCTION && !types->survey.callable[i])
            continue;
        Instance *instance = new_instance(in, program->functions.items[i], NULL);
        for (size_t parameter = 0; parameter < instance->function->parameter_count; parameter++)
            pass_scalar(in, instance, parameter, type_of_kinds(KINDS_ANY), NULL);
        types->by_name[i] = instance;
    }
}

// False if the types are still growing after MAX_ROUNDS.
static bool infer_until_stable(Inference *in) {
    start_inference(in);
    do {
        in->changed = false;
        in->types.round++;
        for (size_t i = 0; i < in->types.program->functions.count; i++)
            if (in->types.by_name[i])
                analyse_instance(in, in->types.by_name[i]);
    } while (in->changed && (in->types.round < MAX_ROUNDS || !in->specialise));
    return !in->changed;
}

Types infer_types(Program *program, const Invocation *invocation, const char *unspecialised) {
    Inference fresh = {.types.program = program};
    fresh.types.survey = survey_program(program, invocation);
    if (program->specials[SPECIAL_SYMTAB])
        unspecialised = "the program uses SYMTAB";
    if (!unspecialised)
        convert_input_early(program, &fresh.types.survey);
    fresh.can_reach_end = find_definite_assignments(program, &fresh.types.survey);

    Inference in = fresh;
    in.specialise = !unspecialised;
    if (!infer_until_stable(&in)) {
        unspecialised = "types pass through too long a chain of variables";
        types_free(&in.types);
        in = fresh;
        infer_until_stable(&in);
    }
    in.types.unspecialised = unspecialised;
    return in.types;
}

void types_free(Types *types) {
    arena_free(&types->arena);
}
