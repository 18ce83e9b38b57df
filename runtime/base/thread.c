#include "runtime/base/thread.h"

#include "runtime/base/memory.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

enum {
    SPARE_PROCESSES = 8, // enough for a few commands, each with its shell
    RESERVED_STACK = 32 << 10,
    PLACEHOLDER_STACK_SIZE = 256 << 10,
};

NOINLINE void thread_reserve_stack(void) {
    volatile char room[RESERVED_STACK];
    room[0] = 0;
    (void)room;
}

static bool create(pthread_t *thread, size_t stack_size, void *(*body)(void *argument), void *argument) {
    thread_reserve_stack();
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size);
    bool started = pthread_create(thread, &attributes, body, argument) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

// The user cannot have more threads than the whole system has, which settles it under any usual limit.
static bool may_be_near_limit(void) {
    struct rlimit limit;
    struct sysinfo system;
    return getrlimit(RLIMIT_NPROC, &limit) == 0 && sysinfo(&system) == 0 &&
           limit.rlim_cur <= (rlim_t)system.procs + SPARE_PROCESSES;
}

static void *wait_at(void *gate) {
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

// The kernel does not say how many processes are left. So idle threads take up the spare ones while the real
// thread starts.
bool thread_start(pthread_t *thread, size_t stack_size, void *(*body)(void *argument), void *argument) {
    if (!may_be_near_limit())
        return create(thread, stack_size, body, argument);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    pthread_t placeholders[SPARE_PROCESSES];
    size_t count = 0;
    pthread_mutex_lock(&gate);
    while (count < SPARE_PROCESSES && create(&placeholders[count], PLACEHOLDER_STACK_SIZE, wait_at, &gate))
        count++;
    bool started = count == SPARE_PROCESSES && create(thread, stack_size, body, argument);
    pthread_mutex_unlock(&gate);
    while (count)
        pthread_join(placeholders[--count], NULL);
    return started;
}
