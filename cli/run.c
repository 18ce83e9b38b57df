#include "cli/run.h"

#include "cli/launch.h"
#include "cli/profile.h"
#include "codegen/engine/interpreter.h"
#include "codegen/engine/replicas.h"
#include "config.h"
#include "runtime/base/testing.h"
#include "runtime/lifecycle.h"

#include <stdlib.h>

typedef struct Run {
    const Options *options;
    Tiering *tiering;
    Profile *profile;
    Replicas *replicas;
    Scheduler *scheduler;
} Run;

static TieringOptions tiering_options(const Options *options) {
    TieringOptions chosen = {POLICY_WHEN_HOT,
                             .tier = test_setting_is(TEST_EFFORT, "quick") ? TIER_QUICK : TIER_FULL,
                             .perf_map = options->perf_map, interpreter_entry, interpreter_resume};
    uint64_t switch_at = test_setting_number(TEST_SWITCH_AT, 0);
    if (options->jit != JIT_CHOICE_AUTO) {
        chosen.policy = options->jit == JIT_CHOICE_ALWAYS ? POLICY_ALWAYS : POLICY_NEVER;
    } else if (!JITAWK_HAS_LLVM) {
        chosen.policy = POLICY_NEVER;
    } else if (switch_at) {
        chosen.policy = POLICY_AT_COUNT;
        chosen.switch_at = switch_at;
    }
    return chosen;
}

static void report_at_exit(void *context) {
    const Run *run = context;
    bool wants_totals = test_setting(TEST_STATS) || run->options->settings.debug_level;
    if (!run->profile && !wants_totals)
        return;
    History history = tiering_history(run->tiering);
    if (run->profile)
        profile_report(run->profile, &history);
    if (wants_totals) {
        size_t units = history.compilations.count;
        double seconds = history.seconds;
        replicas_add_history(run->replicas, &units, &seconds);
        fprintf(stderr, "jitawk: compiled %zu units in %.1f ms\n", units, seconds * 1e3);
        scheduler_report(run->scheduler, stderr);
    }
    free(history.compilations.items);
    free(history.recurrences.items);
}

static Word enter(void *interpreter, Entry entry, Slot *arguments) {
    return interpreter_call(interpreter, entry, arguments);
}

int run_program(const IrProgram *ir, const Options *options, char *stack_limit) {
    Runtime *rt = runtime_new(options->settings);
    Run run = {options, tiering_new(ir, rt, tiering_options(options))};
    rt->stack_limit = stack_limit;
    rt->before_exit = report_at_exit;
    rt->exit_context = &run;
    Interpreter *interpreter = interpreter_new(ir, rt, run.tiering);
    if (options->profile)
        run.profile = profile_start(ir, rt, interpreter_is_in_compiled_code(interpreter));
    Engine engine = {interpreter_globals(interpreter), enter, interpreter};

    run.replicas = replicas_new(ir, rt, tiering_options(options));
    run.scheduler = scheduler_new(rt, engine.globals, replicas_host(run.replicas));
    int status = launch(rt, options, &engine);
    if (!checking_is_on())
        exit_at_once(status);
    if (!launch_check_for_leaks(rt, &engine))
        status = STATUS_FAILURE;
    replicas_free(run.replicas);
    tiering_free(run.tiering);
    interpreter_free(interpreter);
    free(run.profile);
    return status;
}
