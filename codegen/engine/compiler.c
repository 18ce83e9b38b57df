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
    const Job *job; // NULL for loading
    bool succeeded;
} Attempt;

// A program's plans have a second compiler. The two take turns in LLVM, and once a job has been abandoned
// neither enters it again.
static pthread_mutex_t llvm_lock = PTHREAD_MUTEX_INITIALIZER;

void compiler_await_idle(void) {
    pthread_mutex_lock(&llvm_lock);
    pthread_mutex_unlock(&llvm_lock);
}

static void run_sheltered(void (*work)(void *attempt), Attempt attempt, size_t instructions) {
    static const char *abandoned; // under the lock: why, or NULL
    Compiler *compiler = attempt.compiler;
    if (!shelter_has_room_for_job(instructions, !compiler->backend)) {
        compiler->error = shelter_no_memory;
        return;
    }
    pthread_mutex_lock(&llvm_lock);
    if (!abandoned)
        abandoned = shelter_run(work, &attempt);
    const char *reason = abandoned;
    pthread_mutex_unlock(&llvm_lock);
    if (reason)
        compiler->jit = NULL; // so that it is never closed
    compiler->error = reason || attempt.succeeded ? reason : buffer_c_string(&compiler->message);
}

// Loading

static void load(void *argument) {
    Attempt *attempt = argument;
    Compiler *compiler = attempt->compiler;
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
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
    compiler->history.load_seconds = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start;
    compiler->history.seconds = compiler->history.load_seconds;
}

bool compiler_load(Compiler *compiler) {
    if (!compiler->jit && !compiler->error)
        run_sheltered(load, (Attempt){compiler}, 0);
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
    if (job->is_whole_program)
        return optimise_program(compiler->optimiser, PURPOSE_JIT);
    Batch batch = {compiler->tiering->ir, memory_allocate_zeroed(job->count, sizeof(Body)), job->count};
    for (size_t i = 0; i < job->count; i++) {
        Graph *graph = optimise(compiler->optimiser, job->states[i]->unit, job->tier, job->speculates);
        if (test_setting(TEST_DUMP_GRAPHS))
            graph_dump(graph, stderr);
        batch.bodies[i] = (Body){graph, .is_entered = true, .is_direct = can_call_itself(graph)};
    }
    return batch;
}

static void add_to_history(Compiler *compiler, Unit unit, Tier tier, double seconds) {
    History *history = &compiler->history;
    Compilation *done = ARENA_NEW(&compiler->arena, Compilation);
    *done = (Compilation){unit, tier, seconds};
    atomic_store(history->last ? &history->last->next : &history->first, done);
    history->last = done;
    history->count++;
    RELAXED_ADD(history->seconds, seconds);
}

// The time is shared among the units by their sizes.
static void note_job(Compiler *compiler, const Job *job, double seconds) {
    if (job->is_whole_program)
        add_to_history(compiler, (Unit){ENTRY_RUN, WHOLE_FUNCTION}, TIER_FULL, seconds);
    double size = 0;
    for (size_t i = 0; i < job->count; i++)
        size += (double)job->states[i]->size + 1;
    for (size_t i = 0; i < job->count; i++)
        add_to_history(compiler, job->states[i]->unit, job->tier,
                       seconds * ((double)job->states[i]->size + 1) / size);
}

static void compile(void *argument) {
    Attempt *attempt = argument;
    Compiler *compiler = attempt->compiler;
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    Batch batch = optimise_job(compiler, attempt->job);
    batch.slots = compiler->tiering->slots;
    batch.resume = interpreter_resume;
    Version *versions = ARENA_ARRAY(&compiler->arena, Version, batch.count);
    SideExit *exits = compiler->history.exits;
    for (size_t i = 0; i < batch.count; i++) {
        Body *body = &batch.bodies[i];
        UnitState *state = tiering_state(compiler->tiering, body->graph->unit);
        versions[i] = (Version){.previous = state->version, .tier = body->graph->tier};
        body->hotness = &versions[i].hotness;
        body->exits = side_exits_of(body->graph, state, &versions[i], &compiler->arena, &exits);
    }
    compiler->history.exits = exits;
    attempt->succeeded = compiler->backend->compile(compiler->jit, &batch, &compiler->message);
    for (size_t i = 0; i < batch.count && attempt->succeeded; i++) {
        versions[i].code = batch.bodies[i].code;
        tiering_state(compiler->tiering, batch.bodies[i].graph->unit)->version = &versions[i];
    }
    batch_free(&batch);
    if (attempt->succeeded)
        note_job(compiler, attempt->job, clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start);
}

static size_t count_instructions(const IrProgram *ir, const Job *job) {
    size_t count = 0;
    for (size_t i = 0; job->is_whole_program && i < ir->functions.count; i++)
        count += ir->functions.items[i]->code.count;
    for (size_t i = 0; i < job->count; i++) {
        Extent extent = unit_extent(ir, job->states[i]->unit);
        count += extent.end - extent.first;
    }
    return count;
}

bool compiler_run(Compiler *compiler, const Job *job) {
    if (compiler_load(compiler))
        run_sheltered(compile, (Attempt){compiler, job}, count_instructions(compiler->tiering->ir, job));
    return !compiler->error;
}

void compiler_run_and_install(Compiler *compiler, const Job *job) {
    if (!compiler_run(compiler, job))
        return;
    for (size_t i = 0; i < job->count; i++) {
        UnitState *state = job->states[i];
        state->compilations++;
        tiering_install(compiler->tiering, state, state->version->code);
        if (state->version->previous)
            atomic_store(&state->version->previous->hotness.superseded, true);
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
    arena_free(&compiler->arena);
    buffer_free(&compiler->message);
}
