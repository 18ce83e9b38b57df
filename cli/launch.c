#include "cli/launch.h"

#include "cli/help.h"
#include "config.h"
#include "runtime/environment.h"
#include "runtime/lifecycle.h"
#include "runtime/linkage.h"
#include "runtime/parallel/scheduler.h"

#include <errno.h>

static Value dispatch(void *interpreter, int64_t function) {
    return (Value){interpreter_call(interpreter, ENTRY_DISPATCH, &(Slot){.integer = function})};
}

void process_start(Process *process, Runtime *rt, Tiering *tiering, PlanSource plans) {
    *process = (Process){rt, interpreter_new(rt, tiering), {plans, rt}};
    Slot *globals = interpreter_globals(process->interpreter);
    scheduler_new(rt, globals, replicas_host(&process->replicas, tiering->ir->globals.count));
    linkage_start(rt, globals, dispatch, process->interpreter);
}

int process_run(Process *process, const Options *options) {
    Runtime *rt = process->rt;
    interpreter_call(process->interpreter, ENTRY_SETUP, &(Slot){0});
    rt->streams.input.operand_hint = options->operand_hint;
    environment_set_arguments(rt, options->name, options->operand_count, options->operands);
    environment_set_command_line(rt, options->argc, options->argv);
    for (size_t i = 0; i < options->assignments.count; i++)
        linkage_assign_option(rt, options->assignments.items[i]);
    interpreter_call(process->interpreter, ENTRY_RUN, &(Slot){0});
    return runtime_finish(rt);
}

bool process_free(Process *process) {
    interpreter_call(process->interpreter, ENTRY_TEARDOWN, &(Slot){0});
    size_t leaked = scheduler_free(process->rt->scheduler);
    leaked += runtime_free(process->rt);
    interpreter_free(process->interpreter);
    if (leaked)
        sources_say(NULL, NO_POSITION, SEVERITY_ERROR,
                    "internal error: %zd strings and arrays were never released", leaked);
    return !leaked;
}

int launch_flush_stdio(void) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return 0;
    sources_say(NULL, NO_POSITION, SEVERITY_ERROR, "cannot write to standard output: %s", strerror(errno));
    return STATUS_FAILURE;
}

int launch_information(const Options *options) {
    if (options->action == ACTION_HELP && options->compiled)
        help_print_for_executable(options->name);
    else if (options->action == ACTION_HELP)
        help_print();
    else
        puts("jitawk " JITAWK_VERSION " (" JITAWK_COMPILER ", PCRE2 " JITAWK_PCRE2_VERSION ")");
    return launch_flush_stdio();
}
