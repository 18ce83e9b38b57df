#include "codegen/engine/replicas.h"

#include "codegen/engine/compiler.h"
#include "codegen/engine/interpreter.h"
#include "codegen/parallel/parallel.h"
#include "runtime/base/testing.h"

#include <stdlib.h>

struct Replicas {
    const IrProgram *ir;
    Runtime *main;
    TieringOptions options;
    IrProgram planned;
    Tiering *tiering; // NULL until the plans are made
    size_t workers;
};

static size_t prepare(void *owner) {
    Replicas *replicas = owner;
    replicas->planned = parallel_plan(replicas->ir);
    if (checking_is_on() && !ir_verify(&replicas->planned))
        abort();
    replicas->options.is_shared = true;
    replicas->tiering = tiering_new(&replicas->planned, replicas->main, replicas->options);
    if (replicas->planned.plan_count)
        tiering_start_plans(replicas->tiering);
    return replicas->planned.plan_count;
}

// Only one worker keeps the profile. If all wrote to it, their caches would spend their
// time passing it round.
static void open_replica(void *owner, Replica *replica) {
    Replicas *replicas = owner;
    void *engine = replica->rt->engine;
    replica->engine = interpreter_new(&replicas->planned, replica->rt, replicas->tiering);
    replica->rt->engine = engine;
    replica->globals = interpreter_globals(replica->engine);
    if (replica->rt != replicas->main && replicas->workers++ > 0)
        interpreter_leave_profile_alone(replica->engine);
}

// The engine is swapped for the call, since the main thread's runtime normally has that
// of the program itself.
static void call(const Replica *replica, uint32_t function) {
    void *engine = replica->rt->engine;
    replica->rt->engine = replica->engine;
    interpreter_call(replica->engine, function, &(Slot){0});
    replica->rt->engine = engine;
}

static void setup(__attribute__((unused)) void *owner, Replica *replica) {
    call(replica, ENTRY_SETUP);
}

static void run(void *owner, Replica *replica, size_t plan, PlanTask task) {
    call(replica, ((Replicas *)owner)->planned.plans[plan].tasks[task]);
}

static void teardown(__attribute__((unused)) void *owner, Replica *replica) {
    call(replica, ENTRY_TEARDOWN);
}

static void close_replica(__attribute__((unused)) void *owner, Replica *replica) {
    interpreter_free(replica->engine);
}

static void forecast(void *owner, double multiple) {
    tiering_forecast(((Replicas *)owner)->tiering, multiple);
}

Replicas *replicas_new(const IrProgram *ir, Runtime *rt, TieringOptions options) {
    Replicas *replicas = memory_allocate(sizeof *replicas);
    *replicas = (Replicas){ir, rt, options};
    return replicas;
}

PlanHost replicas_host(Replicas *replicas) {
    return (PlanHost){
        replicas, replicas->ir->globals.count, prepare, open_replica, setup, run, teardown, close_replica,
        forecast, compiler_await_idle};
}

void replicas_add_history(Replicas *replicas, size_t *units, double *seconds) {
    if (!replicas->tiering)
        return;
    History history = tiering_history(replicas->tiering);
    *units += history.compilations.count;
    *seconds += history.seconds;
    free(history.compilations.items);
    free(history.recurrences.items);
}

void replicas_free(Replicas *replicas) {
    if (replicas->tiering) {
        tiering_free(replicas->tiering);
        parallel_free(&replicas->planned, replicas->ir);
    }
    free(replicas);
}
