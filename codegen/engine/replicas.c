#include "codegen/engine/replicas.h"

#include "codegen/engine/interpreter.h"

static size_t prepare(void *owner) {
    Replicas *replicas = owner;
    replicas->tiering = replicas->source.prepare(replicas->source.owner);
    return replicas->tiering ? replicas->tiering->ir->plan_count : 0;
}

// Only one worker keeps the profile. If all wrote to it, their caches would spend their time passing it
// round.
static void open_replica(void *owner, Replica *replica) {
    Replicas *replicas = owner;
    replica->engine = interpreter_new(replica->rt, replicas->tiering);
    replica->globals = interpreter_globals(replica->engine);
    if (replica->rt != replicas->main && replicas->workers++ > 0)
        interpreter_leave_profile_alone(replica->engine);
}

static void setup(__attribute__((unused)) void *owner, Replica *replica) {
    interpreter_call(replica->engine, ENTRY_SETUP, &(Slot){0});
}

static void run(void *owner, Replica *replica, size_t plan, PlanTask task) {
    interpreter_call(replica->engine, ((Replicas *)owner)->tiering->ir->plans[plan].tasks[task], &(Slot){0});
}

static void teardown(__attribute__((unused)) void *owner, Replica *replica) {
    interpreter_call(replica->engine, ENTRY_TEARDOWN, &(Slot){0});
}

static void close_replica(__attribute__((unused)) void *owner, Replica *replica) {
    interpreter_free(replica->engine);
}

static void forecast(void *owner, double multiple) {
    RELAXED_STORE(((Replicas *)owner)->tiering->forecast, multiple);
}

PlanHost replicas_host(Replicas *replicas, size_t global_count) {
    return (PlanHost){.owner = replicas,
                      .global_count = global_count,
                      .prepare = prepare,
                      .open = open_replica,
                      .setup = setup,
                      .run = run,
                      .teardown = teardown,
                      .close = close_replica,
                      .forecast = forecast,
                      .give_way = replicas->source.give_way};
}
