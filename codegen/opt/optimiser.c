#include "codegen/opt/optimiser.h"

#include "codegen/opt/build.h"
#include "codegen/opt/flow.h"
#include "runtime/base/testing.h"

typedef struct Pass {
    const char *name;
    void (*run)(Graph *graph);
    Effort effort;
} Pass;

static Pass pass_at(size_t index) {
    const Pass passes[] = {
#define PASS(name, effort) {#name, pass_##name, EFFORT_##effort},
#include "codegen/opt/passes.def"
        {0}};
    return passes[index];
}

// Whether a list of names, separated by commas, has this one.
static bool lists(const char *list, const char *name) {
    for (const char *found = list ? strstr(list, name) : NULL; found; found = strstr(found + 1, name))
        if ((found == list || found[-1] == ',') && strchr(",", found[strlen(name)]))
            return true;
    return false;
}

void optimiser_turn_off(Optimiser *optimiser, const char *passes) {
    for (size_t i = 0; pass_at(i).name; i++)
        optimiser->passes_off |= (uint64_t)lists(passes, pass_at(i).name) << i;
}

Optimiser *optimiser_new(const IrProgram *ir, const FunctionProfile *profiles) {
    Optimiser *optimiser = memory_allocate(sizeof *optimiser);
    *optimiser = (Optimiser){ir, profiles, .verifies = checking_is_on()};
    optimiser->summaries = summarise_functions(ir, &optimiser->arena);
    optimiser->renamed_globals = find_renamed_globals(ir, &optimiser->arena);
    optimiser->liveness = ARENA_ARRAY(&optimiser->arena, const Live *, ir->functions.count);
    optimiser_turn_off(optimiser, test_setting(TEST_PASSES_OFF));
    return optimiser;
}

void optimiser_free(Optimiser *optimiser) {
    arena_free(&optimiser->arena);
    free(optimiser);
}

const Live *optimiser_liveness(Optimiser *optimiser, uint32_t function) {
    if (!optimiser->liveness[function])
        optimiser->liveness[function] =
            liveness_of(optimiser->ir, optimiser->ir->functions.items[function], &optimiser->arena);
    return optimiser->liveness[function];
}

const FunctionProfile *optimiser_profile(const Optimiser *optimiser, uint32_t function) {
    const FunctionProfile *profile = optimiser->profiles ? &optimiser->profiles[function] : NULL;
    return profile && atomic_load(&profile->sites) ? profile : NULL;
}

static void settle(Graph *graph, const char *pass) {
    flow_analyse(graph);
    if (graph->optimiser->verifies && !graph_verify(graph, pass))
        abort();
}

Graph *optimise(Optimiser *optimiser, Unit unit, Effort effort, bool speculates) {
    Graph *graph = graph_new();
    graph->optimiser = optimiser;
    graph->ir = optimiser->ir;
    graph->unit = unit;
    graph->effort = effort;
    graph->speculates = speculates;
    graph->has_profile = optimiser->profiles;

    build_unit(graph);
    settle(graph, "build");
    for (size_t i = 0; pass_at(i).name; i++) {
        if (effort >= pass_at(i).effort && !(optimiser->passes_off >> i & 1)) {
            pass_at(i).run(graph);
            settle(graph, pass_at(i).name);
        }
    }
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_CHECKPOINT && node->places.frame)
            LIST_PUSH(graph, graph->exits, node);
    return graph;
}
