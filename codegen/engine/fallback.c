// Threads may lose each other's updates of a Backoff. Either form of a unit is always right, so that is
// harmless.
#include "codegen/engine/fallback.h"

#include "codegen/engine/side_exit.h"
#include "runtime/base/clock.h"
#include "runtime/base/testing.h"

enum {
    FAILURES_TIMED = 32, // together, so that reading the clock costs little
    FIRST_WAIT = 256,    // in runs of the unit
    WAIT_GROWTH_BITS = 3,
    MOST_RETRIES = 4,
};

// Side exits that come closer together than this, in seconds, take over a tenth of the time.
static const double SHORTEST_BEARABLE_GAP = 1e-6;

void fallbacks_install(Fallbacks *fallbacks, UnitState *state, NativeEntry *speculative) {
    state->backoff.speculative = speculative;
    tiering_install(fallbacks->tiering, state, speculative);
}

static NativeEntry *find(const Fallbacks *fallbacks, UnitState *state, bool speculates, uint64_t runs) {
    NativeEntry *_Atomic *known = speculates ? &state->backoff.speculative : &state->backoff.fallback;
    NativeEntry *code = *known;
    if (code)
        return code;
    code = fallbacks->find(fallbacks->owner, state, speculates, runs);
    if (code)
        *known = code;
    return code;
}

// While a unit waits to try its speculative code again, its fallback is returned but not installed. So each
// run comes here, and counts the wait down.
static NativeEntry *poll_unit(void *owner, UnitState *state, uint64_t runs) {
    Fallbacks *fallbacks = owner;
    uint32_t wait = RELAXED_LOAD(state->backoff.wait);
    bool has_given_up = RELAXED_LOAD(state->backoff.retreats) > MOST_RETRIES;
    NativeEntry *code = find(fallbacks, state, !wait && !has_given_up, runs);
    if (wait && !has_given_up)
        RELAXED_STORE(state->backoff.wait, wait - 1);
    else if (code)
        tiering_install(fallbacks->tiering, state, code);
    return code;
}

static bool fails_too_often(Backoff *backoff) {
    RELAXED_ADD(backoff->failures, 1);
    if (RELAXED_LOAD(backoff->failures) % FAILURES_TIMED)
        return false;
    double began = RELAXED_LOAD(backoff->timed_at);
    double now = seconds_now();
    RELAXED_STORE(backoff->timed_at, now);
    return now - began < (double)FAILURES_TIMED * SHORTEST_BEARABLE_GAP;
}

static void note_failure(void *owner, SideExit *exit) {
    Fallbacks *fallbacks = owner;
    Backoff *backoff = &exit->state->backoff;
    NativeEntry *installed = exit->state->code;
    uint32_t retreats = RELAXED_LOAD(backoff->retreats);
    RELAXED_ADD(exit->count, 1);
    RELAXED_ADD(fallbacks->failures, 1);
    if (!installed || installed != backoff->speculative ||
        !(fallbacks->forced_at || fails_too_often(backoff)))
        return;
    uint32_t wait = (uint32_t)FIRST_WAIT
                    << WAIT_GROWTH_BITS * (retreats < MOST_RETRIES ? retreats : MOST_RETRIES);
    RELAXED_STORE(backoff->wait, fallbacks->forced_at ? fallbacks->forced_at : wait);
    RELAXED_STORE(backoff->retreats, retreats + 1);
    RELAXED_ADD(fallbacks->retreats, 1);
    tiering_install(fallbacks->tiering, exit->state, NULL);
}

void fallbacks_report(const Fallbacks *fallbacks, FILE *out) {
    if (fallbacks->failures)
        fprintf(out, "jitawk: %llu side exits, %llu retreats to a fallback\n",
                (unsigned long long)fallbacks->failures, (unsigned long long)fallbacks->retreats);
}

void fallbacks_start(Fallbacks *fallbacks) {
    fallbacks->forced_at = (uint32_t)test_setting_number(TEST_SWITCH_AT, 0);
    fallbacks->tiering->policy =
        (Policy){fallbacks, .longest_interval = 1, .poll = poll_unit, .note_failure = note_failure};
}
