#include "codegen/opt/optimiser.h"

#include "codegen/opt/analysis/flow.h"
#include "codegen/opt/utils/build.h"
#include "codegen/opt/verify.h"
#include "runtime/base/testing.h"

#include <assert.h>

typedef enum PassNumber {
#define PASS(name, needs, leaves) PASS_##name,
#define STEP(name, tier)
#include "codegen/opt/passes/passes.def"
    PASS_COUNT
} PassNumber;

typedef struct Pass {
    const char *name;
    void (*run)(Graph *graph);
    Properties needs, leaves;
} Pass;

// The table is local because pointers in a static one would be relocated each time that jitawk starts.
static Pass pass_at(PassNumber number) {
    const Pass passes[] = {
#define PASS(name, needs, leaves) {#name, pass_##name, needs, leaves},
#define STEP(name, tier)
#include "codegen/opt/passes/passes.def"
    };
    return passes[number];
}

static const struct {
    PassNumber pass;
    Tier tier;
} PIPELINE[] = {
#define PASS(name, needs, leaves)
#define STEP(name, tier) {PASS_##name, TIER_##tier},
#include "codegen/opt/passes/passes.def"
};

// Whether a list of names, separated by commas, has this one.
static bool lists(const char *list, const char *name) {
    for (const char *found = list ? strstr(list, name) : NULL; found; found = strstr(found + 1, name))
        if ((found == list || found[-1] == ',') && strchr(",", found[strlen(name)]))
            return true;
    return false;
}

void optimiser_turn_off(Optimiser *optimiser, const char *passes) {
    for (PassNumber pass = 0; pass < PASS_COUNT; pass++)
        optimiser->passes_off |= (uint64_t)lists(passes, pass_at(pass).name) << pass;
}

Optimiser *optimiser_new(const IrProgram *ir, const FunctionProfile *profiles, bool is_ahead_of_time) {
    Optimiser *optimiser = memory_allocate(sizeof *optimiser);
    *optimiser = (Optimiser){program_analyse(ir, profiles), .verifies = checking_is_on()};
    optimiser->program.is_ahead_of_time = is_ahead_of_time;
    optimiser_turn_off(optimiser, test_setting(TEST_PASSES_OFF));
    return optimiser;
}

void optimiser_free(Optimiser *optimiser) {
    arena_free(&optimiser->program.arena);
    free(optimiser);
}

// Returns the properties that hold afterwards.
static Properties run_pass(const Optimiser *optimiser, Graph *graph, Pass pass, Properties holding) {
    assert(!(pass.needs & ~holding)); // or the pipeline is in the wrong order
    pass.run(graph);
    if (!(pass.leaves & FLOW))
        flow_analyse(graph);
    holding &= pass.leaves | FLOW;
    if (optimiser->verifies && !graph_verify(graph, pass.name, holding))
        abort();
    return holding;
}

Graph *optimise(Optimiser *optimiser, Unit unit, Tier tier, bool speculates) {
    Graph *graph = graph_new();
    graph->program = &optimiser->program;
    graph->ir = optimiser->program.ir;
    graph->unit = unit;
    graph->tier = tier;
    graph->speculates = speculates;

    Pass build = {"build", build_unit, .leaves = EVERY_PROPERTY & ~FLOW};
    Properties holding = run_pass(optimiser, graph, build, EVERY_PROPERTY);
    for (size_t i = 0; i < COUNT_OF(PIPELINE); i++)
        if (tier >= PIPELINE[i].tier && !(optimiser->passes_off >> PIPELINE[i].pass & 1))
            holding = run_pass(optimiser, graph, pass_at(PIPELINE[i].pass), holding);
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_SNAPSHOT && node->places.frame)
            LIST_PUSH(graph, graph->exits, node);
    return graph;
}
