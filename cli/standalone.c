// Runs an executable made by --compile. Its main function only calls standalone_main, which parses the
// command line and starts the interpreter with a tiering that is full of compiled code already.
#include "cli/launch.h"
#include "codegen/engine/fallback.h"
#include "codegen/engine/image.h"
#include "runtime/base/testing.h"
#include "runtime/environment.h"
#include "runtime/lifecycle.h"
#include "runtime/stack.h"

static const Standalone *program; // compiled code gives standalone_side_exit no context

Word standalone_side_exit(Runtime *rt, __attribute__((unused)) Slot *globals, Word exit, const Slot *values) {
    return image_resume(program->image, rt, exit, values);
}

static const ImageUnit *unit_at(size_t index) {
    return (const ImageUnit *)image_at(program->image, program->image->units.offset) + index;
}

static NativeEntry *find_code(__attribute__((unused)) void *owner, UnitState *state, bool speculates,
                              __attribute__((unused)) uint64_t runs) {
    for (size_t i = 0; i < program->image->units.count; i++)
        if (unit_at(i)->unit.function == state->unit.function && unit_at(i)->unit.loop == state->unit.loop &&
            unit_at(i)->speculates == speculates)
            return program->code[i];
    return NULL;
}

// The plans were compiled with the program, and share its tiering.
static Tiering *find_plans(void *tiering) {
    return program->image->plan_count ? tiering : NULL;
}

static int run(void *context, char *stack_limit) {
    const Options *options = context;
    if (options->settings.safe)
        environment_conceal();
    Runtime *rt = runtime_new(options->settings);
    rt->stack_limit = stack_limit;

    if (program->map)
        call_stack_add_code(program->map);
    IrProgram ir = image_program(program->image);
    Tiering tiering;
    tiering_start(&tiering, &ir, program->slots);
    Fallbacks fallbacks = {&tiering, find_code};
    fallbacks_start(&fallbacks);
    for (size_t i = 0; i < program->image->units.count; i++)
        if (unit_at(i)->unit.loop == WHOLE_FUNCTION && unit_at(i)->speculates)
            fallbacks_install(&fallbacks, tiering_state(&tiering, unit_at(i)->unit), program->code[i]);

    Process process;
    process_start(&process, rt, &tiering, (PlanSource){&tiering, find_plans});
    int status = process_run(&process, options);
    if (test_setting(TEST_STATS)) {
        fallbacks_report(&fallbacks, stderr);
        scheduler_report(rt->scheduler, stderr);
    }
    if (!checking_is_on())
        exit_at_once(status);
    if (!process_free(&process))
        status = STATUS_FAILURE;
    tiering_free(&tiering);
    arena_free(&ir.arena);
    return status;
}

int standalone_main(int argc, char **argv, const Standalone *standalone) {
    program = standalone;
    Options options;
    int status = STATUS_FAILURE;
    if (options_parse_compiled(&options, program->settings, program->assignments, argc, argv))
        status = options.action == ACTION_RUN ? stack_run(run, &options) : launch_information(&options);
    options_free(&options);
    return status;
}
