#include "codegen/engine/worker.h"

#include "codegen/engine/shelter.h"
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

Worker *worker_new(const IrProgram *ir, bool perf_map) {
    Worker *worker = memory_allocate_zeroed(1, sizeof *worker);
    worker->ir = ir;
    worker->perf_map = perf_map;
    return worker;
}

typedef struct Job {
    Worker *worker;
    const Part *part;
    Outcome outcome;
} Job;

static void do_job(void *argument) {
    Job *job = argument;
    Worker *worker = job->worker;
    if (!worker->backend) {
        memory_expect_burst();
        worker->backend = backend_load(&worker->error);
        if (worker->backend)
            worker->jit =
                worker->backend->open((JitOptions){worker->perf_map, shelter_abandon}, &worker->error);
    }
    if (!worker->backend || !worker->jit ||
        (job->part &&
         !worker->backend->compile(worker->jit, worker->ir, *job->part, &job->outcome.code, &worker->error)))
        job->outcome.error = buffer_c_string(&worker->error);
}

Outcome worker_run(Worker *worker, const Part *part) {
    double start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    Extent extent = part ? part_extent(worker->ir, *part) : (Extent){0};
    if (!shelter_has_room_for_job(extent.end - extent.first, !worker->backend))
        return (Outcome){.error = shelter_no_memory};
    Job job = {worker, part};
    const char *abandoned = shelter_run(do_job, &job);
    if (abandoned) {
        worker->jit = NULL; // so that it is never closed
        job.outcome.error = abandoned;
    }
    job.outcome.seconds = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - start;
    return job.outcome;
}

static void *work(void *argument) {
    Worker *worker = argument;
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
    bool has_room = worker->has_thread || shelter_has_room_for_thread(THREAD_STACK_SIZE);
    if (!has_room || (!worker->has_thread && !start_thread(worker))) {
        worker->outcome = (Outcome){.error = has_room ? "cannot start a thread" : shelter_no_memory};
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
        worker->stopping = true;
        sem_post(&worker->job_posted);
        pthread_join(worker->thread, NULL);
    }
    if (worker->jit)
        worker->backend->close(worker->jit);
    buffer_free(&worker->error);
    free(worker);
}
