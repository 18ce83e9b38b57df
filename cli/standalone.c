// What the main function of an executable made by --compile calls.
#include "cli/launch.h"
#include "codegen/native.h"
#include "runtime/base/testing.h"
#include "runtime/environment.h"
#include "runtime/stack.h"

#include <stdlib.h>

typedef struct Process {
    const Standalone *program;
    Options options;
    Runtime *rt;
    Slot *globals;
} Process;

static Word enter(void *context, Entry entry, Slot *arguments) {
    Process *process = context;
    return process->program->entries[entry](process->rt, process->globals, arguments, entry);
}

static int run(void *context, char *stack_limit) {
    Process *process = context;
    if (process->options.settings.safe)
        environment_conceal();
    process->rt = runtime_new(process->options.settings);
    process->rt->stack_limit = stack_limit;
    process->globals = memory_allocate_zeroed(process->program->global_count, sizeof(Slot));

    Engine engine = {process->globals, enter, process};
    int status = launch(process->rt, &process->options, &engine);
    if (checking_is_on() && !launch_check_for_leaks(process->rt, &engine))
        status = STATUS_FAILURE;
    free(process->globals);
    return status;
}

int standalone_main(int argc, char **argv, const Standalone *program) {
    Process process = {.program = program};
    int status = STATUS_FAILURE;
    if (options_parse_compiled(&process.options, program->settings, program->assignments, argc, argv))
        status = process.options.action == ACTION_RUN ? stack_run(run, &process)
                                                      : launch_information(&process.options);
    options_free(&process.options);
    return status;
}
