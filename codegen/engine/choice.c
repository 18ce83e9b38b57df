#include "codegen/engine/choice.h"

#include "codegen/ir/element.h"

#include <math.h>

// What things cost, in seconds.
static const double LOAD_COST = 0.010;
static const double JOB_COSTS[] = {[TIER_QUICK] = 0.001, [TIER_FULL] = 0.006};
static const double INSTRUCTION_COSTS[] = {[TIER_QUICK] = 18e-6, [TIER_FULL] = 180e-6};
static const double INTERPRETING_COST = 1.5e-9; // of one instruction

// An exit costs about as much as interpreting this many instructions.
static const double EXIT_WORK = 30;

// The share of a unit's time that quick code saves, and then the share of that which the full tier saves.
static const double QUICK_SAVING = 0.5;
static const double FULL_SAVING = 0.4;

// A program is expected to run as long again as it has, and at least LEAST_FUTURE seconds. A unit is compiled
// if in that time it would save what compiling it costs. A spare core's time is cheaper: there it need save
// only SPARE_CORE_THRESHOLD of that, if the code is its first or would speed the program up by
// WORTHWHILE_GAIN.
static const double LEAST_FUTURE = 0.05;
static const double SPARE_CORE_THRESHOLD = 0.02;
static const double WORTHWHILE_GAIN = 0.005;

// With no core to spare, a program that ends too soon loses all the time that compiling took. So that may be
// only a small share of the time so far, or a larger one for a unit that promises to gain as much.
static const double LEAST_STAKE = 0.08;
static const double MOST_STAKE = 0.4;

// Quick code must do work worth this share of the full tier's cost before it is considered for that. Many a
// hot loop only sets a program up, and is over by then.
static const double PROBATION_SHARE = 0.25;

// A unit that has run this often lately is likely to come round again soon.
static const double BUSY_RUNS = 3;

// Heat fades to 1/e in this share of the time that the program has run, but no faster than LEAST_MEMORY.
static const double MEMORY_SHARE = 0.125;
static const double LEAST_MEMORY = 0.003;

enum {
    MOST_TRIVIAL_SIZE = 30,    // of a function that its callers will inline, and that so can stay quick
    CALL_SIZE = 8,             // in instructions, since the callee may be inlined
    SUBSCRIPT_SIZE = 6,        // of each part, which becomes guards and loads
    MOST_QUICK_JOB_SIZE = 500, // in instructions
    MOST_COMPILATIONS = 8,     // of one unit with assumptions
};

// A unit that would be worth compiling, in one tier.
typedef struct Offer {
    UnitState *state;
    Tier tier;
    double saving; // in instructions, lately
    double cost;
} Offer;

typedef struct Chooser {
    const Tiering *tiering;
    Circumstances now;
    double fading;
    bool has_run; // since the last choice; if not, the work may have gone to other threads
    VECTOR(Offer) offers;
} Chooser;

// Heat

// Returns whether the count has grown.
static bool warm(Heat *heat, double count, double fading) {
    double growth = fmax(count - heat->count, 0);
    *heat = (Heat){count, heat->recent * fading + growth};
    return growth > 0;
}

static void warm_unit(Chooser *c, UnitState *state, double runs, const double *work, const uint32_t *sizes) {
    Extent extent = unit_extent(c->tiering->ir, state->unit);
    state->size = sizes[extent.end] - sizes[extent.first];
    warm(&state->runs, runs, c->fading);
    c->has_run |= warm(&state->interpreted, work[extent.end] - work[extent.first], c->fading);
    if (state->version) {
        c->has_run |= warm(&state->counted, (double)RELAXED_LOAD(state->version->hotness.work), c->fading);
        c->has_run |= warm(&state->exits, (double)RELAXED_LOAD(state->version->exits) * EXIT_WORK, c->fading);
    }
}

// How much code the instruction will become.
static uint32_t size_of(const Instruction *instruction) {
    if (instruction->kind != IR_OPERATE)
        return instruction->kind == IR_CALL ? CALL_SIZE : 1;
    Element element = element_of(instruction->operation);
    if (instruction->operation == OP_part_integer || instruction->operation == OP_part_value)
        return SUBSCRIPT_SIZE;
    return element_has_numeric_keys(element) ? element.key_count * SUBSCRIPT_SIZE : 1;
}

// `work` and `sizes` are running totals, so that any range of instructions is a difference.
static void warm_function(Chooser *c, uint32_t number, Site *sites) {
    const IrFunction *function = c->tiering->ir->functions.items[number];
    FunctionProfile *profile = &c->tiering->profiles[number];
    double *work = memory_allocate_zeroed(function->code.count + 1, sizeof *work);
    uint32_t *sizes = memory_allocate_zeroed(function->code.count + 1, sizeof *sizes);
    profile_count_runs(function, profile, work + 1);
    for (size_t at = 0; at < function->code.count; at++) {
        double runs = function->code.items[at].kind == IR_LABEL ? 0 : work[at + 1];
        sizes[at + 1] = sizes[at] + (runs > 0 ? size_of(&function->code.items[at]) : 0);
        work[at + 1] = work[at] + runs;
    }
    warm_unit(c, &c->tiering->functions[number], RELAXED_LOAD(profile->calls), work, sizes);
    Loops loops = c->tiering->loops[number];
    FOR_EACH_ITEM(loop, loops)
        warm_unit(c, loop, RELAXED_LOAD(sites[loop->unit.loop].taken), work, sizes);
    free(work);
    free(sizes);
}

void cool_down(const Tiering *tiering, UnitState *state) {
    Extent extent = unit_extent(tiering->ir, state->unit);
    Loops loops = tiering->loops[state->unit.function];
    FOR_EACH_ITEM(loop, loops)
        if (extent_holds(extent, loop->unit.loop))
            loop->interpreted = (Heat){.count = INFINITY};
    state->interpreted = (Heat){.count = INFINITY};
    state->counted = state->exits = (Heat){0};
}

// Offers

static double cost_of(const UnitState *state, Tier tier) {
    return JOB_COSTS[tier] + (double)state->size * INSTRUCTION_COSTS[tier];
}

// `gain` is the share of the program's time that the code is expected to save.
static bool can_afford(const Circumstances *now, double cost, double gain) {
    return now->has_spare_core || now->is_shared ||
           now->spent + cost <= now->elapsed * fmin(fmax(gain, LEAST_STAKE), MOST_STAKE);
}

bool is_worth_loading(const Circumstances *now) {
    return can_afford(now, LOAD_COST, MOST_STAKE);
}

bool may_speculate(const UnitState *state) {
    return state->compilations < MOST_COMPILATIONS;
}

static void offer(Chooser *c, UnitState *state, Tier tier, double saving) {
    const Circumstances *now = &c->now;
    double gain = saving * INTERPRETING_COST / now->clock.recent;
    double future = now->is_shared ? now->forecast * now->elapsed : fmax(now->elapsed, LEAST_FUTURE);
    double cost = cost_of(state, tier);
    double outlay = cost + (now->spent > 0 || now->has_spare_core ? 0 : LOAD_COST);
    bool is_cheap = now->has_spare_core && (!state->version || gain >= WORTHWHILE_GAIN);
    if (gain * future >= outlay * (is_cheap ? SPARE_CORE_THRESHOLD : 1) && can_afford(now, outlay, gain))
        VECTOR_PUSH(c->offers, (Offer){state, tier, saving, cost});
}

static bool has_call_or_loop(const Chooser *c, const UnitState *state) {
    const IrFunction *function = c->tiering->ir->functions.items[state->unit.function];
    for (size_t at = 0; at < function->code.count; at++)
        if (function->code.items[at].kind == IR_CALL || function->code.items[at].kind == IR_LOOP)
            return true;
    return false;
}

static bool deserves_full_tier(const Chooser *c, const UnitState *state) {
    bool is_for_inlining =
        state->unit.loop == WHOLE_FUNCTION && state->size <= MOST_TRIVIAL_SIZE && !has_call_or_loop(c, state);
    return !is_for_inlining &&
           state->counted.count * INTERPRETING_COST >= cost_of(state, TIER_FULL) * PROBATION_SHARE;
}

// Returns whether the unit is due for code that would also serve the loops in it.
static bool offer_unit(Chooser *c, UnitState *state) {
    Version *version = state->version;
    if (version && version->tier == TIER_QUICK && deserves_full_tier(c, state))
        offer(c, state, TIER_FULL, state->counted.recent * QUICK_SAVING * FULL_SAVING);
    if (version ? !RELAXED_LOAD(version->has_failed_often) : state->runs.recent < BUSY_RUNS)
        return false;
    double work = state->interpreted.recent + state->exits.recent;
    // Quick code has a hotness counter, which several threads would contend for.
    bool is_full = c->now.is_shared || !may_speculate(state) || (version && version->tier == TIER_FULL);
    offer(c, state, is_full ? TIER_FULL : TIER_QUICK, work * QUICK_SAVING);
    return true;
}

// Outer loops come later in the list, so a walk backwards meets each before those that are in it.
static void offer_function(Chooser *c, uint32_t number) {
    uint32_t covered_from = offer_unit(c, &c->tiering->functions[number]) ? 0 : UINT32_MAX;
    Loops loops = c->tiering->loops[number];
    for (size_t i = loops.count; i-- > 0;) {
        UnitState *loop = &loops.items[i];
        if (loop->unit.loop < covered_from && offer_unit(c, loop))
            covered_from = unit_extent(c->tiering->ir, loop->unit).first;
    }
}

static int by_falling_worth(const void *left, const void *right) {
    const Offer *a = left;
    const Offer *b = right;
    return (a->saving / a->cost < b->saving / b->cost) - (a->saving / a->cost > b->saving / b->cost);
}

// The best offer, and if it is a quick one the next best of that kind, which then share the cost of a job. So
// do the halves of a plan.
static Job gather_job(const Chooser *c) {
    Job job = {.tier = c->offers.items[0].tier, .speculates = may_speculate(c->offers.items[0].state)};
    size_t size = 0;
    for (size_t i = 0; i < c->offers.count && job.count < MOST_UNITS_IN_JOB && size < MOST_QUICK_JOB_SIZE;
         i++) {
        const Offer *next = &c->offers.items[i];
        if (may_speculate(next->state) != job.speculates ||
            (i > 0 && !c->now.is_shared && (job.tier == TIER_FULL || next->tier == TIER_FULL)))
            continue;
        job.states[job.count++] = next->state;
        size += next->state->size;
    }
    return job;
}

Job choose_job(const Tiering *tiering, Circumstances *now) {
    double fading = exp((now->clock.count - now->elapsed) / fmax(now->elapsed * MEMORY_SHARE, LEAST_MEMORY));
    warm(&now->clock, now->elapsed, fading);
    Chooser c = {tiering, *now, fading};
    bool *is_warm = memory_allocate_zeroed(tiering->ir->functions.count, sizeof(bool));
    for (uint32_t number = 0; number < tiering->ir->functions.count; number++) {
        Site *sites = atomic_load(&tiering->profiles[number].sites);
        is_warm[number] = sites;
        if (sites)
            warm_function(&c, number, sites);
    }
    for (uint32_t number = 0; number < tiering->ir->functions.count; number++)
        if (is_warm[number])
            offer_function(&c, number);
    free(is_warm);

    Job job = {0};
    if (c.offers.count && c.has_run) {
        qsort(c.offers.items, c.offers.count, sizeof(Offer), by_falling_worth);
        job = gather_job(&c);
    }
    free(c.offers.items);
    return job;
}
