// Runs an executable made by --compile. Its main function only calls standalone_main, which parses the
// command line, starts the runtime and enters the compiled code.
#include "cli/launch.h"
#include "codegen/native.h"
#include "runtime/base/testing.h"
#include "runtime/environment.h"
#include "runtime/lifecycle.h"
#include "runtime/parallel/scheduler.h"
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

// These serve the threads that run the rules in parallel (see PlanHost). Their code was compiled with the
// program, so all that a worker needs is its own set of globals.

static size_t count_plans(void *owner) {
    const Process *process = owner;
    size_t count = 0;
    while (count < MOST_PLANS && process->program->tasks[count][TASK_WORK])
        count++;
    return count;
}

static void open_replica(void *owner, Replica *replica) {
    replica->globals = memory_allocate_zeroed(((Process *)owner)->program->global_count, sizeof(Slot));
}

static void set_up_replica(void *owner, Replica *replica) {
    ((Process *)owner)->program->entries[ENTRY_SETUP](replica->rt, replica->globals, &(Slot){0}, 0);
}

static void run_task(void *owner, Replica *replica, size_t plan, PlanTask task) {
    ((Process *)owner)->program->tasks[plan][task](replica->rt, replica->globals, &(Slot){0}, 0);
}

static void tear_down_replica(void *owner, Replica *replica) {
    ((Process *)owner)->program->entries[ENTRY_TEARDOWN](replica->rt, replica->globals, &(Slot){0}, 0);
}

static void close_replica(__attribute__((unused)) void *owner, Replica *replica) {
    free(replica->globals);
}

static int run(void *context, char *stack_limit) {
    Process *process = context;
    if (process->options.settings.safe)
        environment_conceal();
    process->rt = runtime_new(process->options.settings);
    process->rt->stack_limit = stack_limit;
    process->globals = memory_allocate_zeroed(process->program->global_count, sizeof(Slot));

    Engine engine = {process->globals, enter, process};
    Scheduler *scheduler =
        scheduler_new(process->rt, process->globals,
                      (PlanHost){process, process->program->global_count, count_plans, open_replica,
                                 set_up_replica, run_task, tear_down_replica, close_replica});
    int status = launch(process->rt, &process->options, &engine);
    if (test_setting(TEST_STATS))
        scheduler_report(scheduler, stderr);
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
