#include "cli/run.h"

#include "cli/launch.h"
#include "cli/profile.h"
#include "codegen/engine/engine.h"
#include "config.h"
#include "runtime/base/testing.h"
#include "runtime/lifecycle.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

// A run by jitawk itself.
typedef struct Execution {
    const Options *options;
    Engine *engine;
    Process process;
    Profile *profile; // for --profile
} Execution;

static EngineOptions engine_options(const Options *options) {
    EngineOptions chosen = {JIT_WHEN_HOT, options->perf_map, test_setting_number(TEST_SWITCH_AT, 0),
                            test_setting_is(TEST_EFFORT, "quick") ? TIER_QUICK : TIER_FULL};
    if (options->jit != JIT_CHOICE_AUTO)
        chosen.mode = options->jit == JIT_CHOICE_ALWAYS ? JIT_ALWAYS : JIT_NEVER;
    else if (!JITAWK_HAS_LLVM)
        chosen.mode = JIT_NEVER;
    else if (chosen.switch_at)
        chosen.mode = JIT_AT_COUNT;
    return chosen;
}

static void report_at_exit(void *context) {
    const Execution *run = context;
    if (run->profile)
        profile_report(run->profile);
    if (!test_setting(TEST_STATS) && !run->options->settings.debug_level)
        return;
    const History *history = engine_history(run->engine);
    const History *plans = engine_history_of_plans(run->engine);
    fprintf(stderr, "jitawk: compiled %zu units in %.1f ms\n", history->count + plans->count,
            (history->seconds + plans->seconds) * 1e3);
    scheduler_report(run->process.rt->scheduler, stderr);
}

static void start(Execution *run, const IrProgram *ir, EngineOptions engine, char *stack_limit) {
    Runtime *rt = runtime_new(run->options->settings);
    rt->stack_limit = stack_limit;
    run->engine = engine_new(ir, rt, engine);
    process_start(&run->process, rt, engine_tiering(run->engine), engine_plan_source(run->engine));
    rt->before_exit = report_at_exit;
    rt->exit_context = run;
}

int run_program(const IrProgram *ir, const Options *options, char *stack_limit) {
    Execution run = {options};
    start(&run, ir, engine_options(options), stack_limit);
    if (options->profile)
        run.profile = profile_start(ir, run.process.rt, run.engine,
                                    interpreter_is_in_compiled_code(run.process.interpreter));
    int status = process_run(&run.process, options);
    if (!checking_is_on())
        exit_at_once(status);
    if (!process_free(&run.process))
        status = STATUS_FAILURE;
    engine_free(run.engine);
    if (run.profile)
        profile_free(run.profile);
    return status;
}

// Returns a copy of the standard output that there was, or -1.
static int discard_standard_output(void) {
    int kept = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    int nowhere = kept < 0 ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere < 0) {
        sources_say(NULL, NO_POSITION, SEVERITY_ERROR, "--train cannot set standard output aside: %s",
                    strerror(errno));
        return -1;
    }
    dup2(nowhere, STDOUT_FILENO);
    close(nowhere);
    return kept;
}

// The JIT runs too, since only its side exits show which assumptions fail rarely. The rules stay on the one
// thread that keeps this profile.
FunctionProfile *run_for_profile(const IrProgram *ir, const Options *options, char *stack_limit) {
    int kept = discard_standard_output();
    if (kept < 0)
        return NULL;
    Options training = *options;
    training.settings.threads = 1;
    training.jit = JIT_CHOICE_AUTO;
    Execution run = {&training};
    start(&run, ir, engine_options(&training), stack_limit);
    process_run(&run.process, &training);
    process_free(&run.process);
    dup2(kept, STDOUT_FILENO);
    close(kept);

    engine_stop(run.engine);
    Tiering *tiering = engine_tiering(run.engine);
    FunctionProfile *profiles = tiering->profiles;
    tiering->profiles = memory_allocate_zeroed(ir->functions.count, sizeof *profiles);
    engine_free(run.engine);
    return profiles;
}
