#include "cli/launch.h"

#include "cli/help.h"
#include "config.h"
#include "runtime/environment.h"
#include "runtime/lifecycle.h"
#include "runtime/linkage.h"
#include "runtime/parallel/scheduler.h"

#include <errno.h>

static Value dispatch(void *context, int64_t function) {
    Engine *engine = context;
    return (Value){engine->enter(engine->context, ENTRY_DISPATCH, &(Slot){.integer = function})};
}

int launch(Runtime *rt, const Options *options, Engine *engine) {
    linkage_start(rt, engine->globals, dispatch, engine);
    engine->enter(engine->context, ENTRY_SETUP, &(Slot){0});
    environment_set_arguments(rt, options->name, options->operand_count, options->operands);
    rt->streams.input.operand_hint = options->operand_hint;
    environment_set_command_line(rt, options->argc, options->argv);
    for (size_t i = 0; i < options->assignments.count; i++)
        linkage_assign_option(rt, options->assignments.items[i]);
    engine->enter(engine->context, ENTRY_RUN, &(Slot){0});
    return runtime_finish(rt);
}

bool launch_check_for_leaks(Runtime *rt, Engine *engine) {
    engine->enter(engine->context, ENTRY_TEARDOWN, &(Slot){0});
    size_t leaked = scheduler_free(rt->scheduler);
    leaked += runtime_free(rt);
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
