#include "codegen/engine/foreground.h"

#include "codegen/engine/choice.h"
#include "codegen/engine/shelter.h"
#include "codegen/engine/side_exit.h"
#include "codegen/ir/guess.h"
#include "runtime/base/testing.h"

// In instructions. A small program is one batch in the full tier, whose functions call each other directly.
// In a larger one only the functions with the deepest loops get the full tier, up to a budget.
enum { SMALL_PROGRAM = 1500, FULL_TIER_BUDGET = 500 };
static const double LEAST_HEAT = 2; // for the full tier: how often an average instruction runs in each call

// After a side exit, a unit that has no code is interpreted this often before it is worth waiting for LLVM.
enum { RUNS_BEFORE_COMPILING = 100 };

// --jit=always

typedef struct Candidate {
    uint32_t function;
    double heat; // how often its average instruction runs in one call
} Candidate;

static int by_falling_heat(const void *left, const void *right) {
    const Candidate *a = left;
    const Candidate *b = right;
    return a->heat != b->heat ? (a->heat < b->heat) - (a->heat > b->heat)
                              : (int)a->function - (int)b->function;
}

static Candidate candidate_for(const Compiler *compiler, uint32_t number) {
    const IrFunction *function = compiler->tiering->ir->functions.items[number];
    double *runs = memory_allocate_zeroed(function->code.count, sizeof *runs);
    profile_count_runs(function, &compiler->guesses[number], runs);
    Candidate candidate = {number};
    for (size_t at = 0; at < function->code.count; at++)
        candidate.heat += runs[at] / compiler->guesses[number].calls / (double)function->code.count;
    free(runs);
    return candidate;
}

static void flush_job(Compiler *compiler, Job *job) {
    if (job->count)
        compiler_run(compiler, job);
    job->count = 0;
}

static void compile_large_program(Compiler *compiler) {
    const Tiering *tiering = compiler->tiering;
    size_t count = tiering->ir->functions.count;
    Candidate *candidates = memory_allocate_zeroed(count, sizeof *candidates);
    for (uint32_t number = 0; number < count; number++)
        candidates[number] = candidate_for(compiler, number);
    qsort(candidates, count, sizeof *candidates, by_falling_heat);

    Job jobs[] = {{.tier = TIER_QUICK}, {.tier = TIER_FULL, .speculates = true}};
    size_t budget = FULL_TIER_BUDGET;
    for (const Candidate *next = candidates; next < candidates + count; next++) {
        if (next->function == ENTRY_SETUP || next->function == ENTRY_TEARDOWN)
            continue;
        UnitState *state = &tiering->functions[next->function];
        state->size = tiering->ir->functions.items[next->function]->code.count;
        bool is_full = next->heat > LEAST_HEAT && state->size <= budget;
        budget -= is_full ? state->size : 0;
        Job *job = &jobs[is_full];
        job->states[job->count++] = state;
        if (job->count == MOST_UNITS_IN_JOB)
            flush_job(compiler, job);
    }
    for (size_t i = 0; i < COUNT_OF(jobs); i++)
        flush_job(compiler, &jobs[i]);
    free(candidates);
}

static NativeEntry *compile_on_demand(void *owner, UnitState *state, bool speculates, uint64_t runs) {
    Foreground *foreground = owner;
    if (unit_runs_once(foreground->compiler->tiering->ir, state->unit) || foreground->compiler->error ||
        (runs < RUNS_BEFORE_COMPILING && !foreground->fallbacks.forced_at))
        return NULL;
    pthread_mutex_lock(&foreground->lock);
    bool is_compiled = compiler_run(foreground->compiler, &(Job){{state}, 1, TIER_FULL, speculates});
    NativeEntry *code = is_compiled ? state->version->code : NULL;
    pthread_mutex_unlock(&foreground->lock);
    compiler_warn(foreground->compiler);
    return code;
}

void foreground_compile_all(Foreground *foreground) {
    Compiler *compiler = foreground->compiler;
    const IrProgram *ir = compiler->tiering->ir;
    compiler->guesses = guess_profiles(ir, NULL, 0);
    foreground->fallbacks = (Fallbacks){compiler->tiering, compile_on_demand, foreground};
    fallbacks_start(&foreground->fallbacks);

    size_t size = 0;
    for (size_t number = ENTRY_COUNT; number < ir->functions.count; number++)
        size += ir->functions.items[number]->code.count;
    if (size <= SMALL_PROGRAM || ir->plan_count || test_setting_is(TEST_EFFORT, "full"))
        compiler_run(compiler, &(Job){.is_whole_program = true});
    else
        compile_large_program(compiler);
    for (size_t number = 0; number < ir->functions.count; number++) {
        UnitState *state = &compiler->tiering->functions[number];
        if (state->version)
            fallbacks_install(&foreground->fallbacks, state, state->version->code);
    }
    if (compiler->error && compiler->error != shelter_no_memory) {
        foreground->rt->cx.reporter.position = NO_POSITION;
        runtime_fail(foreground->rt, "cannot compile: %s", compiler->error);
    }
    compiler_warn(compiler);
}

// For tests: compiling each unit after a set number of runs

// `replaced` is the version that the caller found wanting. Another thread may have got there first.
static void compile_now(Foreground *foreground, UnitState *state, const Version *replaced) {
    pthread_mutex_lock(&foreground->lock);
    bool speculates = may_speculate(state);
    if (state->version == replaced)
        compiler_run_and_install(foreground->compiler,
                                 &(Job){{state}, 1, speculates ? foreground->tier : TIER_FULL, speculates});
    pthread_mutex_unlock(&foreground->lock);
    compiler_warn(foreground->compiler);
}

static NativeEntry *poll_unit(void *owner, UnitState *state, uint64_t runs) {
    Foreground *foreground = owner;
    if (runs == foreground->switch_at && !unit_runs_once(foreground->compiler->tiering->ir, state->unit))
        compile_now(foreground, state, NULL);
    return state->code;
}

static void note_failure(void *owner, SideExit *exit) {
    Foreground *foreground = owner;
    if (side_exit_blame(foreground->compiler->tiering, exit))
        compile_now(foreground, exit->state, exit->version);
}

void foreground_compile_at_count(Foreground *foreground, uint64_t switch_at, Tier tier) {
    foreground->switch_at = switch_at;
    foreground->tier = tier;
    foreground->compiler->tiering->policy = (Policy){foreground, true, 0, 1, poll_unit, note_failure};
}
