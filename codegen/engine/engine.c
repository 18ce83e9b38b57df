#include "codegen/engine/engine.h"

#include "codegen/engine/background.h"
#include "codegen/engine/foreground.h"
#include "codegen/parallel/parallel.h"
#include "runtime/base/testing.h"

struct Engine {
    Runtime *rt;
    EngineOptions options;
    Tiering tiering;
    Compiler compiler;
    Background background;
    Foreground foreground;

    IrProgram planned;
    Engine *plans; // NULL unless there are some
};

Engine *engine_new(const IrProgram *ir, Runtime *rt, EngineOptions options) {
    Engine *engine = memory_allocate(sizeof *engine);
    *engine = (Engine){
        rt,
        options,
        .compiler = {&engine->tiering, options.perf_map},
        .background = {&engine->compiler, .is_shared = ir->plan_count},
        .foreground = {&engine->compiler, rt, PTHREAD_MUTEX_INITIALIZER},
    };
    tiering_start(&engine->tiering, ir,
                  memory_allocate_zeroed(ir->functions.count, sizeof *engine->tiering.slots));
    switch (options.mode) {
    case JIT_NEVER: break;
    case JIT_WHEN_HOT: background_start(&engine->background); break;
    case JIT_AT_COUNT:
        foreground_compile_at_count(&engine->foreground, options.switch_at, options.tier);
        break;
    case JIT_ALWAYS: foreground_compile_all(&engine->foreground); break;
    }
    return engine;
}

void engine_stop(Engine *engine) {
    background_stop(&engine->background);
}

void engine_free(Engine *engine) {
    if (engine->plans)
        engine_free(engine->plans);
    if (engine->planned.functions.count)
        parallel_free(&engine->planned, engine->tiering.ir);
    engine_stop(engine);
    compiler_free(&engine->compiler);
    free((void *)engine->tiering.slots);
    tiering_free(&engine->tiering);
    free(engine);
}

Tiering *engine_tiering(Engine *engine) {
    return &engine->tiering;
}

const History *engine_history(const Engine *engine) {
    return &engine->compiler.history;
}

// Plans

const History *engine_history_of_plans(const Engine *engine) {
    static const History EMPTY;
    return engine->plans ? engine_history(engine->plans) : &EMPTY;
}

static Tiering *make_plans(void *owner) {
    Engine *engine = owner;
    engine->planned = parallel_plan(engine->tiering.ir);
    if (checking_is_on() && !ir_verify(&engine->planned))
        abort();
    if (!engine->planned.plan_count)
        return NULL;
    engine->plans = engine_new(&engine->planned, engine->rt, engine->options);
    return &engine->plans->tiering;
}

PlanSource engine_plan_source(Engine *engine) {
    return (PlanSource){engine, make_plans, compiler_await_idle};
}
