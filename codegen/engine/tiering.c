#include "codegen/engine/tiering.h"

#include "codegen/engine/shelter.h"
#include "codegen/engine/worker.h"
#include "runtime/base/clock.h"

#include <sched.h>
#include <stdlib.h>

enum {
    // A unit polls each time its runs grow by a sixteenth, so news reaches slow and quick loops alike.
    POLL_FRACTION = 16,
    LONGEST_COUNTDOWN = 2048,

    HOT_RUNS = 200, // before a unit can set the compiler going
    BUSY_RUNS = 4,  // before a unit around a hot one is likely to come round again
};

// All in seconds.
static const double START_DELAY = 0.0015;          // most runs are over by now, and never load LLVM
static const double JOB_INTERVAL = 0.001;          // lets the program reach the code just made for it
static const double LOAD_COST = 0.015;             // of LLVM
static const double JOB_COST = 0.003;              // of compiling anything at all
static const double INSTRUCTION_COST = 0.00012;    // and for each instruction of IR
static const double ALWAYS_AFFORDABLE_COST = 0.05; // with a core to spare

// With no core to spare, the program must have run this many times as long as all compiling will have taken.
static const double SHARED_CORE_PATIENCE = 2.5;

typedef enum Stage { STAGE_UNLOADED, STAGE_IDLE, STAGE_WORKING, STAGE_FAILED } Stage;

struct Tiering {
    const IrProgram *ir;
    Runtime *rt;
    TieringOptions options;
    Worker *worker;
    Stage stage;
    Unit *job; // while working; NULL for loading LLVM
    int cores; // 0 until they are counted
    double started, last_finished, spent;
    VECTOR(Compilation) history;
    double load_seconds;
};

Tiering *tiering_new(const IrProgram *ir, Runtime *rt, TieringOptions options) {
    Tiering *tiering = memory_allocate(sizeof *tiering);
    *tiering = (Tiering){ir, rt, options, worker_new(ir, options.perf_map), .started = seconds_now()};
    return tiering;
}

void tiering_free(Tiering *tiering) {
    worker_free(tiering->worker);
    free(tiering->history.items);
    free(tiering);
}

Compilations tiering_history(const Tiering *tiering) {
    return (Compilations){tiering->history.items, tiering->history.count, tiering->load_seconds};
}

static void accept(Tiering *tiering, Unit *unit, Outcome outcome) {
    tiering->stage = outcome.error ? STAGE_FAILED : STAGE_IDLE;
    tiering->spent += outcome.seconds;
    tiering->last_finished = unit ? seconds_now() : 0;
    if (outcome.error) {
        if (tiering->options.policy == POLICY_ALWAYS && outcome.error != shelter_no_memory) {
            tiering->rt->cx.reporter.position = NO_POSITION;
            runtime_fail(tiering->rt, "cannot compile: %s", outcome.error);
        }
        sources_say(NULL, NO_POSITION, SEVERITY_WARNING, "cannot compile, so interpreting instead: %s",
                    outcome.error);
    } else if (unit) {
        unit->code = outcome.code;
        unit->countdown = 0;
        VECTOR_PUSH(tiering->history, (Compilation){unit->part, outcome.seconds});
    } else {
        tiering->load_seconds = outcome.seconds;
    }
}

// What compiling costs

static size_t count_instructions(const IrProgram *ir, Part part, bool *counted) {
    const IrFunction *function = ir->functions.items[part.function];
    Extent extent = part_extent(ir, part);
    size_t size = extent.end - extent.first;
    for (size_t at = extent.first; at < extent.end; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_CALL && !counted[instruction->function]) {
            counted[instruction->function] = true;
            size += count_instructions(ir, (Part){instruction->function, WHOLE_FUNCTION}, counted);
        }
    }
    return size;
}

static double cost_of(const Tiering *tiering, Unit *unit) {
    if (!unit->size) {
        bool *counted = memory_allocate_zeroed(tiering->ir->functions.count, sizeof(bool));
        unit->size = count_instructions(tiering->ir, unit->part, counted);
        free(counted);
    }
    return JOB_COST + (double)unit->size * INSTRUCTION_COST;
}

// The most that the next job may cost. A long one would keep the compiler from smaller, hotter units.
static double budget(Tiering *tiering, double elapsed) {
    if (!tiering->cores) {
        cpu_set_t allowed;
        tiering->cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    }
    if (tiering->cores > 1)
        return ALWAYS_AFFORDABLE_COST + elapsed;
    return elapsed / SHARED_CORE_PATIENCE - (tiering->stage == STAGE_UNLOADED ? LOAD_COST : tiering->spent);
}

// Choosing

static Unit *better(const Tiering *tiering, Unit *outer, Unit *inner, double limit) {
    bool suits = !outer->attempted && outer->runs >= BUSY_RUNS && cost_of(tiering, outer) <= limit;
    return suits ? outer : inner;
}

static Unit *choose(const Tiering *tiering, Unit *polled, const Activation *activation, double limit) {
    enum { CALLERS_EXAMINED = 32 };
    Unit *chosen = better(tiering, polled, NULL, limit);
    for (size_t depth = 0; chosen && activation && depth < CALLERS_EXAMINED;
         activation = activation->caller, depth++) {
        for (size_t i = 0; i < activation->loops.count; i++) {
            Unit *loop = &activation->loops.items[i];
            Extent extent = part_extent(tiering->ir, loop->part);
            if (extent.first <= activation->instruction && activation->instruction < extent.end)
                chosen = better(tiering, loop, chosen, limit);
        }
        chosen = better(tiering, activation->whole, chosen, limit);
    }
    return chosen;
}

static void poll_when_hot(Tiering *tiering, Unit *unit, const Activation *activation) {
    Outcome outcome;
    if (tiering->stage == STAGE_WORKING && worker_finished(tiering->worker, &outcome))
        accept(tiering, tiering->job, outcome);
    if (tiering->stage == STAGE_WORKING || tiering->stage == STAGE_FAILED || unit->runs < HOT_RUNS)
        return;

    double now = seconds_now();
    double elapsed = now - tiering->started;
    if (elapsed < START_DELAY || now - tiering->last_finished < JOB_INTERVAL)
        return;
    Unit *chosen = choose(tiering, unit, activation, budget(tiering, elapsed));
    if (!chosen)
        return;
    // By the time LLVM is loaded the program may have moved on, so the choice is made again then.
    tiering->job = tiering->stage == STAGE_UNLOADED ? NULL : chosen;
    if (tiering->job)
        chosen->attempted = true;
    tiering->stage = STAGE_WORKING;
    worker_start(tiering->worker, tiering->job ? &chosen->part : NULL);
}

static void compile_now(Tiering *tiering, Unit *unit) {
    if (tiering->stage == STAGE_UNLOADED)
        accept(tiering, NULL, worker_run(tiering->worker, NULL));
    if (tiering->stage == STAGE_IDLE)
        accept(tiering, unit, worker_run(tiering->worker, &unit->part));
}

void tiering_poll(Tiering *tiering, Unit *unit, const Activation *activation) {
    uint64_t run = unit->runs + 1;
    uint64_t countdown =
        run / POLL_FRACTION < LONGEST_COUNTDOWN ? run / POLL_FRACTION + 1 : LONGEST_COUNTDOWN;
    switch (tiering->options.policy) {
    case POLICY_NEVER: countdown = INT32_MAX; break;
    case POLICY_WHEN_HOT: poll_when_hot(tiering, unit, activation); break;
    case POLICY_AT_COUNT:
        countdown = 1;
        if (run == tiering->options.switch_at &&
            (unit->part.loop || !tiering->ir->functions.items[unit->part.function]->runs_once))
            compile_now(tiering, unit);
        break;
    case POLICY_ALWAYS:
        if (unit->part.function == ENTRY_RUN || unit->part.function == ENTRY_DISPATCH)
            compile_now(tiering, unit);
        break;
    }
    unit->countdown = (int32_t)countdown;
    unit->runs += countdown;
}
