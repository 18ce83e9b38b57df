#include "codegen/engine/background.h"

#include "codegen/engine/choice.h"
#include "codegen/engine/shelter.h"
#include "codegen/engine/side_exit.h"
#include "runtime/base/clock.h"
#include "runtime/base/cores.h"
#include "runtime/base/thread.h"

#include <math.h>

enum {
    WARM_RUNS = 24, // before a unit's function is profiled
    HOT_RUNS = 200, // before a unit can set the compiler going

    // A prime, so that the samples taken after a poll do not keep step with a loop.
    LONGEST_POLL_INTERVAL = 251,

    // LLVM recurses over long chains of instructions. The pages cost nothing until it does.
    THREAD_STACK_SIZE = 64 << 20,
};

// In seconds.
static const double START_DELAY = 0.0015; // most runs are over by now, and never load LLVM
static const double SHORTEST_REST = 0.0002;
static const double LONGEST_REST = 0.25;
static const double REST_SHARE = 1.0 / 64; // of the time that the program has run

// The compiler's thread

// Returns false if it is time to stop.
static bool rest(Background *background, double seconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    long nanoseconds = until.tv_nsec + (long)(seconds * 1e9);
    until = (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    return sem_timedwait(&background->stop, &until) != 0;
}

typedef struct Choosing {
    const Tiering *tiering;
    Circumstances now;
    Job job;
} Choosing;

static void choose(void *argument) {
    Choosing *choosing = argument;
    choosing->job = choose_job(choosing->tiering, &choosing->now);
}

static void *work(void *argument) {
    Background *background = argument;
    Compiler *compiler = background->compiler;
    Choosing c = {compiler->tiering,
                  {.has_spare_core = !background->is_shared && cores_available() > 1,
                   .is_shared = background->is_shared}};
    for (double pause = 0; !compiler->error && rest(background, pause);) {
        c.now.elapsed = seconds_now() - background->started;
        c.now.spent = compiler->history.seconds;
        c.now.forecast = RELAXED_LOAD(compiler->tiering->forecast);
        pause = fmin(fmax(c.now.elapsed * REST_SHARE, SHORTEST_REST), LONGEST_REST);
        if (!compiler->jit && !is_worth_loading(&c.now))
            continue;
        compiler->error = shelter_run(choose, &c);
        if (compiler->error || !c.job.count)
            continue;
        pause = 0;
        // By the time LLVM is loaded the program may have moved on, so the choice is made again then.
        if (!compiler->jit) {
            compiler_load(compiler);
            continue;
        }
        compiler_run_and_install(compiler, &c.job);
        for (size_t i = 0; i < c.job.count; i++)
            cool_down(compiler->tiering, c.job.states[i]);
    }
    return NULL;
}

// The program's threads

static void start_thread(Background *background) {
    if (!shelter_has_room_for_thread(THREAD_STACK_SIZE)) {
        background->compiler->error = shelter_no_memory;
        return;
    }
    sem_init(&background->stop, 0, 0);
    background->has_thread = thread_start(&background->thread, THREAD_STACK_SIZE, work, background);
    if (!background->has_thread)
        background->compiler->error = "cannot start a thread";
}

static NativeEntry *poll_unit(void *owner, UnitState *state, uint64_t runs) {
    Background *background = owner;
    if (runs >= HOT_RUNS && !RELAXED_LOAD(background->has_begun) &&
        seconds_now() - background->started >= START_DELAY && !atomic_exchange(&background->has_begun, true))
        start_thread(background);
    compiler_warn(background->compiler);
    return state->code;
}

static void note_failure(void *owner, SideExit *exit) {
    side_exit_blame(((Background *)owner)->compiler->tiering, exit);
}

void background_start(Background *background) {
    background->started = seconds_now();
    background->compiler->tiering->policy =
        (Policy){background, true, WARM_RUNS, LONGEST_POLL_INTERVAL, poll_unit, note_failure};
}

void background_stop(Background *background) {
    if (background->has_thread) {
        sem_post(&background->stop);
        pthread_join(background->thread, NULL);
        background->has_thread = false;
    }
}
