#include "cli/interrupt.h"

#include "runtime/base/memory.h"
#include "runtime/base/thread.h"

#include <errno.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>

enum { THREAD_STACK_SIZE = 1 << 20 };

static const int SIGNALS[] = {SIGINT, SIGTERM};

// A signal's handler takes no context.
static struct {
    void (*last_word)(void *context);
    void *context;
    bool has_thread;
    pthread_t thread;
    sem_t wake;
    atomic_int arrived; // the signal, or 0
} watch;

static void on_signal(int number) {
    watch.arrived = number;
    sem_post(&watch.wake);
}

// Gives `handler` to each signal that has `expected`.
static void replace_handlers(void (*expected)(int), void (*handler)(int)) {
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        struct sigaction present;
        if (sigaction(SIGNALS[i], NULL, &present) == 0 && present.sa_handler == expected)
            sigaction(SIGNALS[i],
                      &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART | SA_ONSTACK}, NULL);
    }
}

static void *await_signal(void *argument) {
    while (sem_wait(&watch.wake) != 0 && errno == EINTR)
        continue;
    int number = watch.arrived;
    if (!number)
        return argument;
    watch.last_word(watch.context);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    return argument;
}

void interrupt_watch(void (*last_word)(void *context), void *context) {
    watch.last_word = last_word;
    watch.context = context;
    sem_init(&watch.wake, 0, 0);
    watch.has_thread = thread_start(&watch.thread, THREAD_STACK_SIZE, await_signal, NULL);
    if (watch.has_thread)
        replace_handlers(SIG_DFL, on_signal);
}

void interrupt_stop_watching(void) {
    if (!watch.has_thread)
        return;
    replace_handlers(on_signal, SIG_DFL);
    sem_post(&watch.wake);
    pthread_join(watch.thread, NULL);
    watch.has_thread = false;
}
