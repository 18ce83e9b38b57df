#include "codegen/engine/compiler.h"

#include "codegen/engine/shelter.h"
#include "codegen/opt/graph/dump.h"
#include "codegen/opt/program.h"
#include "runtime/base/testing.h"

#include <pthread.h>

typedef struct Task {
    Compiler *compiler;
    const Job *job; // NULL for the whole program
    Product *products;
    bool succeeded;
} Task;

// A program's plans have a second compiler. The two take turns in LLVM, and once a job has been abandoned
// neither enters it again.
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

void compiler_await_idle(void) {
    pthread_mutex_lock(&turn);
    pthread_mutex_unlock(&turn);
}

static const char *run_alone(void (*work)(void *task), Task *task) {
    static const char *abandoned;
    pthread_mutex_lock(&turn);
    const char *reason = abandoned = abandoned ? abandoned : shelter_run(work, task);
    pthread_mutex_unlock(&turn);
    return reason;
}

static const char *run_sheltered(void (*work)(void *task), Task task, size_t instructions) {
    Compiler *compiler = task.compiler;
    if (!shelter_has_room_for_job(instructions, !compiler->backend))
        return shelter_no_memory;
    const char *abandoned = run_alone(work, &task);
    if (abandoned)
        compiler->jit = NULL; // so that it is never closed
    return abandoned || task.succeeded ? abandoned : buffer_c_string(&compiler->error);
}

static void load(void *argument) {
    Task *task = argument;
    Compiler *compiler = task->compiler;
    memory_expect_burst();
    compiler->backend = backend_load(&compiler->error);
    if (compiler->backend)
        compiler->jit = compiler->backend->open((JitOptions){compiler->options->perf_map, shelter_abandon},
                                                &compiler->error);
    if (compiler->jit)
        compiler->optimiser = optimiser_new(compiler->ir, compiler->profiles);
    task->succeeded = compiler->jit;
}

const char *compiler_load(Compiler *compiler) {
    return run_sheltered(load, (Task){compiler}, 0);
}

static Batch optimise_job(Compiler *compiler, const Job *job, Product *products) {
    Batch batch = {compiler->ir, memory_allocate_zeroed(job->count, sizeof(Body)), job->count,
                   compiler->slots, compiler->options->resume};
    SideExit *exits = compiler->exits;
    for (size_t i = 0; i < job->count; i++) {
        UnitState *state = job->states[i];
        Graph *graph =
            optimise(compiler->optimiser, state->unit, job->tier, compiler->profiles && may_speculate(state));
        if (test_setting(TEST_DUMP_GRAPHS))
            graph_dump(graph, stderr);
        Version *version = products[i].version = ARENA_NEW(&compiler->arena, Version);
        version->tier = job->tier;
        batch.bodies[i] = (Body){graph, true, side_exits_of(graph, state, version, &compiler->arena, &exits),
                                 &version->hotness};
    }
    compiler->exits = exits;
    return batch;
}

static void compile(void *argument) {
    Task *task = argument;
    Compiler *compiler = task->compiler;
    Batch batch = task->job ? optimise_job(compiler, task->job, task->products)
                  : compiler->ir->plan_count
                      ? optimise_plans(compiler->optimiser)
                      : optimise_program(compiler->optimiser, ENTRY_RUN, ENTRY_DISPATCH);
    task->succeeded = compiler->backend->compile(compiler->jit, &batch, &compiler->error);
    for (size_t i = 0; i < batch.count && batch.bodies[i].is_entered; i++)
        task->products[i].code = batch.bodies[i].code;
    batch_free(&batch);
}

const char *compiler_run(Compiler *compiler, const Job *job, Product *products) {
    size_t instructions = 0;
    for (size_t i = 0; i < job->count; i++) {
        Extent extent = unit_extent(compiler->ir, job->states[i]->unit);
        instructions += extent.end - extent.first;
    }
    return run_sheltered(compile, (Task){compiler, job, products}, instructions);
}

const char *compiler_run_all(Compiler *compiler, Product *products) {
    size_t instructions = 0;
    for (size_t i = 0; i < compiler->ir->functions.count; i++)
        instructions += compiler->ir->functions.items[i]->code.count;
    return run_sheltered(compile, (Task){compiler, NULL, products}, instructions);
}

void compiler_free(Compiler *compiler) {
    if (compiler->jit)
        compiler->backend->close(compiler->jit);
    if (compiler->optimiser)
        optimiser_free(compiler->optimiser);
    arena_free(&compiler->arena);
    buffer_free(&compiler->error);
}
