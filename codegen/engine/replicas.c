#include "codegen/engine/replicas.h"

#include "codegen/engine/interpreter.h"

static size_t prepare(void *owner) {
    Replicas *replicas = owner;
    replicas->tiering = replicas->source.prepare(replicas->source.owner);
    return replicas->tiering ? replicas->tiering->ir->plan_count : 0;
}

// Only one worker keeps the profile. If all wrote to it, their caches would spend their
// time passing it round.
static void open_replica(void *owner, Replica *replica) {
    Replicas *replicas = owner;
    void *engine = replica->rt->engine;
    replica->engine = interpreter_new(replica->rt, replicas->tiering);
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
    call(replica, ((Replicas *)owner)->tiering->ir->plans[plan].tasks[task]);
}

static void teardown(__attribute__((unused)) void *owner, Replica *replica) {
    call(replica, ENTRY_TEARDOWN);
}

static void close_replica(__attribute__((unused)) void *owner, Replica *replica) {
    interpreter_free(replica->engine);
}

static void forecast(void *owner, double multiple) {
    const PlanSource *source = &((Replicas *)owner)->source;
    source->forecast(source->owner, multiple);
}

PlanHost replicas_host(Replicas *replicas, size_t global_count) {
    return (PlanHost){replicas,
                      global_count,
                      prepare,
                      open_replica,
                      setup,
                      run,
                      teardown,
                      close_replica,
                      replicas->source.forecast ? forecast : NULL,
                      replicas->source.give_way};
}
