#include "codegen/engine/compiler.h"

#include "codegen/engine/interpreter.h"
#include "codegen/engine/shelter.h"
#include "codegen/engine/side_exit.h"
#include "codegen/opt/graph/dump.h"
#include "codegen/opt/program.h"
#include "runtime/base/clock.h"
#include "runtime/base/testing.h"

// One step that is taken under the shelter.
typedef struct Attempt {
    Compiler *compiler;
    Job *job;           // NULL for the whole program
    NativeEntry **code; // then, by function
    bool succeeded;
} Attempt;

// A program's plans have a second compiler. The two take turns in LLVM, and once a job has been abandoned
// neither enters it again.
static pthread_mutex_t llvm_lock = PTHREAD_MUTEX_INITIALIZER;

void compiler_await_idle(void) {
    pthread_mutex_lock(&llvm_lock);
    pthread_mutex_unlock(&llvm_lock);
}

static const char *run_alone(void (*work)(void *attempt), Attempt *attempt) {
    static const char *abandoned;
    pthread_mutex_lock(&llvm_lock);
    const char *reason = abandoned = abandoned ? abandoned : shelter_run(work, attempt);
    pthread_mutex_unlock(&llvm_lock);
    return reason;
}

// Returns the processor time that it took.
static double run_sheltered(void (*work)(void *attempt), Attempt attempt, size_t instructions) {
    Compiler *compiler = attempt.compiler;
    if (!shelter_has_room_for_job(instructions, !compiler->backend)) {
        compiler->error = shelter_no_memory;
        return 0;
    }
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    const char *abandoned = run_alone(work, &attempt);
    if (abandoned)
        compiler->jit = NULL; // so that it is never closed
    compiler->error = abandoned || attempt.succeeded ? abandoned : buffer_c_string(&compiler->message);
    return clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start;
}

// Loading

static void load(void *argument) {
    Attempt *attempt = argument;
    Compiler *compiler = attempt->compiler;
    memory_expect_burst();
    compiler->backend = backend_load(&compiler->message);
    if (compiler->backend)
        compiler->jit =
            compiler->backend->open((JitOptions){compiler->perf_map, shelter_abandon}, &compiler->message);
    if (compiler->jit)
        compiler->optimiser = optimiser_new(
            compiler->tiering->ir, compiler->guesses ? compiler->guesses : compiler->tiering->profiles,
            compiler->guesses);
    attempt->succeeded = compiler->jit;
}

bool compiler_load(Compiler *compiler) {
    if (!compiler->jit && !compiler->error)
        journal_note_loading(&compiler->journal, run_sheltered(load, (Attempt){compiler}, 0));
    return !compiler->error;
}

// Compiling

// The JIT's calls go through slots, so that code can be replaced. A recursive call may skip its slot only if
// the code is final.
static bool can_call_itself(const Graph *graph) {
    if (graph->unit.loop != WHOLE_FUNCTION || graph->tier == TIER_QUICK || graph->exits.count)
        return false;
    FOR_EACH_NODE(node, graph->blocks)
        if (node->kind == NODE_CALL && node->index == graph->unit.function)
            return true;
    return false;
}

static Batch optimise_job(Compiler *compiler, const Job *job) {
    Batch batch = {compiler->tiering->ir, memory_allocate_zeroed(job->count, sizeof(Body)), job->count};
    for (size_t i = 0; i < job->count; i++) {
        Graph *graph = optimise(compiler->optimiser, job->states[i]->unit, job->tier, job->speculates);
        if (test_setting(TEST_DUMP_GRAPHS))
            graph_dump(graph, stderr);
        batch.bodies[i] = (Body){graph, .is_entered = true, .is_direct = can_call_itself(graph)};
    }
    return batch;
}

static void compile(void *argument) {
    Attempt *attempt = argument;
    Compiler *compiler = attempt->compiler;
    Job *job = attempt->job;
    Batch batch = job ? optimise_job(compiler, job) : optimise_program(compiler->optimiser, PURPOSE_JIT);
    batch.slots = compiler->tiering->slots;
    batch.resume = interpreter_resume;
    SideExit *exits = compiler->exits;
    for (size_t i = 0; i < batch.count; i++) {
        Body *body = &batch.bodies[i];
        Version *version = ARENA_NEW(&compiler->arena, Version);
        version->tier = body->graph->tier;
        body->hotness = &version->hotness;
        body->exits = side_exits_of(body->graph, tiering_state(compiler->tiering, body->graph->unit), version,
                                    &compiler->arena, &exits);
        if (job)
            job->versions[i] = version;
    }
    compiler->exits = exits;
    attempt->succeeded = compiler->backend->compile(compiler->jit, &batch, &compiler->message);
    for (size_t i = 0; i < batch.count; i++)
        *(job ? &job->code[i] : &attempt->code[batch.bodies[i].graph->unit.function]) = batch.bodies[i].code;
    batch_free(&batch);
}

// The time is shared among the units by their sizes.
bool compiler_run(Compiler *compiler, Job *job) {
    if (!compiler_load(compiler))
        return false;
    size_t instructions = 0;
    size_t size = 0;
    for (size_t i = 0; i < job->count; i++) {
        Extent extent = unit_extent(compiler->tiering->ir, job->states[i]->unit);
        instructions += extent.end - extent.first;
        size += job->states[i]->size + 1;
    }
    double seconds = run_sheltered(compile, (Attempt){compiler, job}, instructions);
    for (size_t i = 0; i < job->count && !compiler->error; i++) {
        const UnitState *state = job->states[i];
        journal_note(&compiler->journal, (Compilation){state->unit, job->tier,
                                                       seconds * (double)(state->size + 1) / (double)size});
    }
    return !compiler->error;
}

bool compiler_run_all(Compiler *compiler, NativeEntry **code) {
    if (!compiler_load(compiler))
        return false;
    const IrProgram *ir = compiler->tiering->ir;
    size_t instructions = 0;
    for (size_t i = 0; i < ir->functions.count; i++)
        instructions += ir->functions.items[i]->code.count;
    double seconds = run_sheltered(compile, (Attempt){compiler, .code = code}, instructions);
    if (!compiler->error)
        journal_note(&compiler->journal, (Compilation){{ENTRY_RUN, WHOLE_FUNCTION}, TIER_FULL, seconds});
    return !compiler->error;
}

void compiler_run_and_install(Compiler *compiler, Job *job) {
    if (!compiler_run(compiler, job))
        return;
    for (size_t i = 0; i < job->count; i++) {
        UnitState *state = job->states[i];
        Version *old = state->version;
        state->version = job->versions[i];
        state->compilations++;
        tiering_install(compiler->tiering, state, job->code[i]);
        if (old)
            atomic_store(&old->hotness.superseded, true);
    }
}

void compiler_warn(Compiler *compiler) {
    const char *error = compiler->error;
    if (error && !atomic_exchange(&compiler->has_warned, true))
        sources_say(NULL, NO_POSITION, SEVERITY_WARNING, "cannot compile, so interpreting instead: %s",
                    error);
}

void compiler_free(Compiler *compiler) {
    if (compiler->jit)
        compiler->backend->close(compiler->jit);
    if (compiler->optimiser)
        optimiser_free(compiler->optimiser);
    if (compiler->guesses)
        profiles_free(compiler->guesses, compiler->tiering->ir->functions.count);
    history_free(&compiler->journal.history);
    arena_free(&compiler->arena);
    buffer_free(&compiler->message);
}
