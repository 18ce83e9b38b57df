#include "codegen/engine/worker.h"

#include "runtime/base/clock.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

// LLVM recurses over long chains of instructions. The pages cost nothing until it does.
enum { THREAD_STACK_SIZE = 64 << 20 };

struct Worker {
    const IrProgram *ir;
    bool perf_map;
    const Backend *backend;
    Jit *jit;
    Buffer error;

    bool has_thread;
    pthread_t thread;
    sem_t job_posted;
    // The main thread writes these before it posts a job, and reads the outcome once `done` is set.
    bool stopping, has_part;
    Part part;
    Outcome outcome;
    atomic_bool done;
};

// LLVM's error handler takes no context.
static _Thread_local Worker *worker_on_this_thread;

Worker *worker_new(const IrProgram *ir, bool perf_map) {
    Worker *worker = memory_allocate_zeroed(1, sizeof *worker);
    worker->ir = ir;
    worker->perf_map = perf_map;
    return worker;
}

// LLVM cannot be returned to or unwound, so its thread stays here while the interpreter carries on.
static _Noreturn void give_up(const char *message) {
    Worker *worker = worker_on_this_thread;
    if (!worker)
        memory_exhausted(); // the only cause that a correct program can give it
    worker->outcome = (Outcome){.error = message};
    worker->stopping = true;
    atomic_store(&worker->done, true);
    for (;;)
        pause();
}

static void give_up_for_memory(__attribute__((unused)) void *context) {
    give_up("out of memory");
}

Outcome worker_run(Worker *worker, const Part *part) {
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    if (!worker->backend) {
        memory_expect_burst();
        worker->backend = backend_load(&worker->error);
        if (worker->backend)
            worker->jit = worker->backend->open((JitOptions){worker->perf_map, give_up}, &worker->error);
    }
    Outcome outcome = {0};
    if (!worker->backend || !worker->jit ||
        (part && !worker->backend->compile(worker->jit, worker->ir, *part, &outcome.code, &worker->error)))
        outcome.error = buffer_c_string(&worker->error);
    outcome.seconds = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start;
    return outcome;
}

static void *work(void *argument) {
    Worker *worker = worker_on_this_thread = argument;
    memory_on_exhaustion(give_up_for_memory, NULL);
    for (;;) {
        while (sem_wait(&worker->job_posted) != 0)
            ;
        if (worker->stopping)
            return NULL;
        worker->outcome = worker_run(worker, worker->has_part ? &worker->part : NULL);
        atomic_store(&worker->done, true);
    }
}

// The thread blocks every signal, so that they all go to the program.
static bool start_thread(Worker *worker) {
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
    sem_init(&worker->job_posted, 0, 0);
    worker->has_thread = pthread_create(&worker->thread, &attributes, work, worker) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return worker->has_thread;
}

void worker_start(Worker *worker, const Part *part) {
    if (!worker->has_thread && !start_thread(worker)) {
        worker->outcome = (Outcome){.error = "cannot start a thread"};
        atomic_store(&worker->done, true);
        return;
    }
    worker->has_part = part;
    if (part)
        worker->part = *part;
    atomic_store(&worker->done, false);
    sem_post(&worker->job_posted);
}

bool worker_finished(Worker *worker, Outcome *outcome) {
    if (!atomic_load(&worker->done))
        return false;
    *outcome = worker->outcome;
    return true;
}

void worker_free(Worker *worker) {
    if (worker->has_thread) {
        while (!atomic_load(&worker->done))
            usleep(1000);
        if (worker->stopping) // it gave up, and still refers to all of this
            return;
        worker->stopping = true;
        sem_post(&worker->job_posted);
        pthread_join(worker->thread, NULL);
    }
    if (worker->jit)
        worker->backend->close(worker->jit);
    buffer_free(&worker->error);
    free(worker);
}
