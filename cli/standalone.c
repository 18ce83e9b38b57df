// What the main function of an executable made by --compile calls.
#include "cli/launch.h"
#include "codegen/native.h"
#include "runtime/stack.h"

#include <stdlib.h>

typedef struct Process {
    const Standalone *program;
    Options options;
    Runtime *rt;
    Slot *globals;
} Process;

static void enter(void *context, Entry entry, Slot *frame) {
    Process *process = context;
    process->program->entries[entry](process->rt, process->globals, frame);
}

// The assignments that the program was compiled with come first, so that those given now prevail.
static void prepend_assignments(Options *options, const char *compiled) {
    size_t count = 0;
    for (; *compiled; compiled += strlen(compiled) + 1, count++) {
        VECTOR_PUSH(options->assignments, (Text){0});
        Text *place = &options->assignments.items[count];
        memmove(place + 1, place, (options->assignments.count - count - 1) * sizeof(Text));
        *place = text_of(compiled);
    }
}

static int run(void *context, char *stack_limit) {
    Process *process = context;
    prepend_assignments(&process->options, process->program->assignments);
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
    if (options_parse_compiled(&process.options, program->settings, argc, argv))
        status = process.options.action == ACTION_RUN ? stack_run(run, &process)
                                                      : launch_information(process.options.action);
    options_free(&process.options);
    return status;
}
