// An engine is what jitawk needs, besides an interpreter for each thread, to run a program: a tiering, a
// compiler, and the policy that --jit chose. An executable has no compiler, and so no engine.
//
// The plans that run the rules on several threads are a second program, with an engine of its own. They are
// made only once the input has proved large.
#pragma once

#include "codegen/engine/history.h"
#include "codegen/engine/replicas.h"

typedef enum JitMode {
    JIT_NEVER,
    JIT_WHEN_HOT,
    JIT_AT_COUNT, // for tests: see foreground.h
    JIT_ALWAYS,
} JitMode;

typedef struct EngineOptions {
    JitMode mode;
    bool perf_map;
    uint64_t switch_at; // these two are for JIT_AT_COUNT
    Tier tier;
} EngineOptions;

typedef struct Engine Engine;

// Borrows the program and the runtime. Under JIT_ALWAYS it compiles the program.
Engine *engine_new(const IrProgram *ir, Runtime *rt, EngineOptions options);

// Waits for the compiler and frees the code. A program that is simply ending need not call this.
void engine_free(Engine *engine);

// Waits for the compiler's thread to end, after which the profile may be read freely.
void engine_stop(Engine *engine);

Tiering *engine_tiering(Engine *engine);
PlanSource engine_plan_source(Engine *engine);

// What has been compiled so far, of the program itself and of its plans.
const History *engine_history(const Engine *engine);
const History *engine_history_of_plans(const Engine *engine);
