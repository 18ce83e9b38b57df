#include "codegen/engine/tiering.h"

#include "codegen/engine/compiler.h"
#include "codegen/engine/shelter.h"
#include "runtime/base/clock.h"
#include "runtime/base/thread.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>

enum {
    // A unit polls each time its runs grow by a sixteenth, so news reaches slow and quick loops alike. The
    // longest interval is a prime, so that the samples taken after a poll do not keep step with a loop.
    POLL_FRACTION = 16,
    LONGEST_POLL_INTERVAL = 251,

    WARM_RUNS = 24,     // before a unit's function is profiled
    HOT_RUNS = 200,     // before a unit can set the compiler going
    RECURRING_EXIT = 3, // failures of one check, after which its assumption is distrusted

    // LLVM recurses over long chains of instructions. The pages cost nothing until it does.
    THREAD_STACK_SIZE = 64 << 20,
};

// In seconds.
static const double START_DELAY = 0.0015; // most runs are over by now, and never load LLVM
static const double SHORTEST_REST = 0.0002;
static const double LONGEST_REST = 0.25;
static const double REST_SHARE = 1.0 / 64; // of the time that the program has run

struct Tiering {
    Runtime *rt;
    TieringOptions options;
    Field field;
    NativeEntry *_Atomic *slots;
    Compiler compiler;
    double started;
    _Atomic double forecast;

    pthread_mutex_t lock; // for starting a profile, and for the history
    History history;

    pthread_mutex_t compiling; // held by a thread of the program while it compiles, under the other policies
    atomic_bool has_begun;     // to start the thread
    bool has_thread;
    pthread_t thread;
    sem_t stop;
    const char *_Atomic error; // after which nothing more is compiled
    atomic_bool has_reported;
};

Tiering *tiering_new(const IrProgram *ir, Runtime *rt, TieringOptions options) {
    size_t count = ir->functions.count;
    Tiering *tiering = memory_allocate(sizeof *tiering);
    *tiering = (Tiering){
        rt,
        options,
        {ir, memory_allocate_zeroed(count, sizeof(FunctionProfile)),
         memory_allocate_zeroed(count, sizeof(UnitState)), memory_allocate_zeroed(count, sizeof(Loops))},
        memory_allocate_zeroed(count, sizeof *tiering->slots),
        .started = seconds_now(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .compiling = PTHREAD_MUTEX_INITIALIZER,
    };
    tiering->compiler = (Compiler){ir, options.policy == POLICY_ALWAYS ? NULL : tiering->field.profiles,
                                   tiering->slots, &tiering->options};
    for (uint32_t i = 0; i < count; i++) {
        tiering->field.functions[i].unit.function = i;
        atomic_init(&tiering->slots[i], options.interpret);
    }
    return tiering;
}

void tiering_free(Tiering *tiering) {
    if (tiering->has_thread) {
        sem_post(&tiering->stop);
        pthread_join(tiering->thread, NULL);
    }
    compiler_free(&tiering->compiler);
    for (size_t i = 0; i < tiering->field.ir->functions.count; i++) {
        free(tiering->field.profiles[i].sites);
        free(tiering->field.loops[i].items);
    }
    free(tiering->field.profiles);
    free(tiering->field.functions);
    free(tiering->field.loops);
    free((void *)tiering->slots);
    free(tiering->history.compilations.items);
    free(tiering);
}

History tiering_history(Tiering *tiering) {
    pthread_mutex_lock(&tiering->lock);
    History history = {.load_seconds = tiering->history.load_seconds, .seconds = tiering->history.seconds};
    size_t count = tiering->history.compilations.count;
    pthread_mutex_unlock(&tiering->lock);
    for (size_t i = 0; i < count; i++) {
        pthread_mutex_lock(&tiering->lock);
        Compilation compilation = tiering->history.compilations.items[i];
        pthread_mutex_unlock(&tiering->lock);
        VECTOR_PUSH(history.compilations, compilation);
    }
    for (SideExit *exit = tiering->compiler.exits; exit; exit = exit->next)
        if (RELAXED_LOAD(exit->count) >= RECURRING_EXIT)
            VECTOR_PUSH(history.recurrences,
                        (Recurrence){exit->origin.position, exit->assumption, RELAXED_LOAD(exit->count)});
    return history;
}

// Profiles

UnitState *tiering_function(Tiering *tiering, uint32_t function) {
    return &tiering->field.functions[function];
}

uint64_t tiering_warm_runs(const Tiering *tiering) {
    Policy policy = tiering->options.policy;
    return policy == POLICY_WHEN_HOT ? WARM_RUNS : policy == POLICY_AT_COUNT ? 0 : UINT64_MAX;
}

uint32_t tiering_poll_interval(const Tiering *tiering, uint64_t runs) {
    Policy policy = tiering->options.policy;
    if (policy != POLICY_WHEN_HOT)
        return policy == POLICY_AT_COUNT ? 1 : INT32_MAX;
    return runs / POLL_FRACTION < LONGEST_POLL_INTERVAL ? (uint32_t)(runs / POLL_FRACTION) + 1
                                                        : LONGEST_POLL_INTERVAL;
}

// Nothing is allocated while the lock is held, since running out of memory reports the history.
FunctionProfile *tiering_watch(Tiering *tiering, uint32_t function, Loops *loops) {
    const IrFunction *source = tiering->field.ir->functions.items[function];
    FunctionProfile *profile = &tiering->field.profiles[function];
    Site *sites = memory_allocate_zeroed(source->code.count, sizeof(Site));
    VECTOR(UnitState) states = {0};
    for (uint32_t at = 0; at < source->code.count; at++)
        if (source->code.items[at].kind == IR_LOOP)
            VECTOR_PUSH(states, (UnitState){.unit = {function, at}});

    pthread_mutex_lock(&tiering->lock);
    if (atomic_load(&profile->sites)) {
        free(sites);
        free(states.items);
    } else {
        tiering->field.loops[function] = (Loops){states.items, states.count};
        atomic_store(&profile->sites, sites);
    }
    pthread_mutex_unlock(&tiering->lock);
    *loops = tiering->field.loops[function];
    return profile;
}

// Compiling

static double thread_seconds(void) {
    return clock_seconds(CLOCK_THREAD_CPUTIME_ID);
}

static bool load(Tiering *tiering) {
    if (tiering->compiler.jit || tiering->error)
        return !tiering->error;
    double start = thread_seconds();
    tiering->error = compiler_load(&tiering->compiler);
    pthread_mutex_lock(&tiering->lock);
    tiering->history.seconds = tiering->history.load_seconds = thread_seconds() - start;
    pthread_mutex_unlock(&tiering->lock);
    return !tiering->error;
}

static void record(Tiering *tiering, Compilation compilation) {
    History *history = &tiering->history;
    pthread_mutex_lock(&tiering->lock);
    if (history->compilations.count == history->compilations.capacity) {
        size_t capacity = history->compilations.count * 2 + 1;
        Compilation *grown = realloc(history->compilations.items, capacity * sizeof *grown);
        if (grown) { // the history is not worth failing for
            history->compilations.items = grown;
            history->compilations.capacity = capacity;
        }
    }
    if (history->compilations.count < history->compilations.capacity)
        history->compilations.items[history->compilations.count++] = compilation;
    history->seconds += compilation.seconds;
    pthread_mutex_unlock(&tiering->lock);
}

static void publish(Tiering *tiering, UnitState *state, Product product) {
    Version *old = state->version;
    state->version = product.version;
    state->compilations++;
    atomic_store(&state->code, product.code);
    if (state->unit.loop == WHOLE_FUNCTION)
        atomic_store(&tiering->slots[state->unit.function], product.code);
    if (old)
        atomic_store(&old->hotness.superseded, true);
    cool_down(&tiering->field, state);
}

// The time is shared among the units by their sizes.
static void run_job(Tiering *tiering, const Job *job) {
    double start = thread_seconds();
    Product products[MOST_UNITS_IN_JOB] = {0};
    tiering->error = compiler_run(&tiering->compiler, job, products);
    double seconds = thread_seconds() - start;
    size_t size = 0;
    for (size_t i = 0; i < job->count; i++)
        size += job->states[i]->size + 1;
    for (size_t i = 0; i < job->count && !tiering->error; i++) {
        UnitState *state = job->states[i];
        publish(tiering, state, products[i]);
        record(tiering,
               (Compilation){state->unit, job->tier, seconds * (double)(state->size + 1) / (double)size});
    }
}

static void compile_all_with(Tiering *tiering, const Tier *tiers, Tier tier) {
    const IrProgram *ir = tiering->field.ir;
    Job job = {.tier = tier};
    for (uint32_t number = 0; number < ir->functions.count && !tiering->error; number++) {
        if (tiers[number] == tier && number != ENTRY_SETUP && number != ENTRY_TEARDOWN) {
            job.states[job.count] = &tiering->field.functions[number];
            job.states[job.count++]->size = ir->functions.items[number]->code.count;
        }
        if (job.count == MOST_UNITS_IN_JOB || (job.count && number + 1 == ir->functions.count)) {
            run_job(tiering, &job);
            job.count = 0;
        }
    }
}

// A small program is one batch, whose functions call each other directly.
static void compile_everything(Tiering *tiering) {
    if (!load(tiering))
        return;
    Tier *tiers = tiering->field.ir->plan_count ? NULL : choose_efforts(tiering->field.ir);
    if (tiers) {
        compile_all_with(tiering, tiers, TIER_QUICK);
        compile_all_with(tiering, tiers, TIER_FULL);
        free(tiers);
        return;
    }
    double start = thread_seconds();
    const IrProgram *ir = tiering->field.ir;
    Product products[MOST_PLANS * TASK_COUNT] = {0};
    tiering->error = compiler_run_all(&tiering->compiler, products);
    if (tiering->error)
        return;
    uint32_t first = ir->plan_count ? ir->plans[0].tasks[TASK_WORK] : ENTRY_RUN;
    for (size_t i = 0; i < (ir->plan_count ? ir->plan_count * TASK_COUNT : 2); i++) {
        size_t function = ir->plan_count ? ir->plans[i / TASK_COUNT].tasks[i % TASK_COUNT] : ENTRY_RUN + i;
        publish(tiering, &tiering->field.functions[function], products[i]);
    }
    record(tiering, (Compilation){{first, WHOLE_FUNCTION}, TIER_FULL, thread_seconds() - start});
}

static void compile_now(Tiering *tiering, UnitState *state) {
    pthread_mutex_lock(&tiering->compiling);
    if (load(tiering))
        run_job(tiering, &(Job){{state}, 1, may_speculate(state) ? tiering->options.tier : TIER_FULL});
    pthread_mutex_unlock(&tiering->compiling);
}

// The compiler's thread

// Returns false if it is time to stop.
static bool rest(Tiering *tiering, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    long nanoseconds = until.tv_nsec + (long)(seconds * 1e9);
    until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    return sem_timedwait(&tiering->stop, &until) != 0;
}

static bool has_spare_core(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_COUNT(&allowed) > 1;
}

typedef struct Choosing {
    Tiering *tiering;
    Circumstances now;
    Job job;
} Choosing;

static void choose(void *argument) {
    Choosing *choosing = argument;
    choosing->job = choose_job(&choosing->tiering->field, choosing->now);
}

static void *work(void *argument) {
    Tiering *tiering = argument;
    Choosing c = {tiering, .now.has_spare_core = !tiering->options.is_shared && has_spare_core()};
    for (double pause = 0; !tiering->error && rest(tiering, pause);) {
        double elapsed = seconds_now() - tiering->started;
        c.now = (Circumstances){elapsed, tiering->history.seconds, c.now.has_spare_core,
                                tiering->options.is_shared, RELAXED_LOAD(tiering->forecast)};
        pause = fmin(fmax(elapsed * REST_SHARE, SHORTEST_REST), LONGEST_REST);
        if (!tiering->compiler.jit && !is_worth_loading(c.now))
            continue;
        tiering->error = shelter_run(choose, &c);
        if (tiering->error || !c.job.count)
            continue;
        // By the time LLVM is loaded the program may have moved on, so the choice is made again then.
        if (tiering->compiler.jit)
            run_job(tiering, &c.job);
        else
            load(tiering);
        pause = 0;
    }
    return NULL;
}

static void start_thread(Tiering *tiering) {
    if (!shelter_has_room_for_thread(THREAD_STACK_SIZE)) {
        tiering->error = shelter_no_memory;
        return;
    }
    sem_init(&tiering->stop, 0, 0);
    tiering->has_thread = thread_start(&tiering->thread, THREAD_STACK_SIZE, work, tiering);
    if (!tiering->has_thread)
        tiering->error = "cannot start a thread";
}

// What the program's threads tell it

static void report_error(Tiering *tiering) {
    const char *error = tiering->error;
    if (!error || atomic_exchange(&tiering->has_reported, true))
        return;
    if (tiering->options.policy == POLICY_ALWAYS && error != shelter_no_memory) {
        tiering->rt->cx.reporter.position = NO_POSITION;
        runtime_fail(tiering->rt, "cannot compile: %s", error);
    }
    sources_say(NULL, NO_POSITION, SEVERITY_WARNING, "cannot compile, so interpreting instead: %s", error);
}

void tiering_start_plans(Tiering *tiering) {
    if (tiering->options.policy == POLICY_ALWAYS)
        compile_everything(tiering);
    report_error(tiering);
}

void tiering_forecast(Tiering *tiering, double multiple) {
    RELAXED_STORE(tiering->forecast, multiple);
}

void tiering_poll(Tiering *tiering, UnitState *state, uint64_t runs) {
    switch (tiering->options.policy) {
    case POLICY_NEVER: break;
    case POLICY_WHEN_HOT:
        if (runs >= HOT_RUNS && !RELAXED_LOAD(tiering->has_begun) &&
            seconds_now() - tiering->started >= START_DELAY && !atomic_exchange(&tiering->has_begun, true))
            start_thread(tiering);
        break;
    case POLICY_AT_COUNT:
        if (runs == tiering->options.switch_at &&
            (state->unit.loop != WHOLE_FUNCTION ||
             !tiering->field.ir->functions.items[state->unit.function]->runs_once))
            compile_now(tiering, state);
        break;
    case POLICY_ALWAYS:
        if (state == tiering_function(tiering, ENTRY_RUN))
            compile_everything(tiering);
        break;
    }
    report_error(tiering);
}

void tiering_note_exit(Tiering *tiering, SideExit *exit) {
    if (exit->assumption == ASSUME_NOTHING)
        return;
    RELAXED_ADD(exit->version->exits, 1);
    RELAXED_ADD(exit->count, 1);
    if (RELAXED_LOAD(exit->count) != RECURRING_EXIT)
        return;
    Site *sites = atomic_load(&tiering->field.profiles[exit->origin.function].sites);
    RELAXED_OR(sites[exit->origin.instruction].distrusted, 1U << exit->assumption);
    RELAXED_STORE(exit->version->has_failed_often, true);
    if (tiering->options.policy == POLICY_AT_COUNT && !RELAXED_LOAD(exit->version->hotness.superseded))
        compile_now(tiering, exit->state);
}
