// Starts a background thread, such as the JIT's or a worker. A program can always do without one.
#pragma once

#include <pthread.h>
#include <stdbool.h>

// The thread blocks every signal, so that they all go to the program's own. False if the system refuses, or
// if `ulimit -u`, which counts threads as processes, would then leave too few for the program's commands.
bool thread_start(pthread_t *thread, size_t stack_size, void *(*body)(void *argument), void *argument);

// Call this before starting a process. Under a cap on memory the stack grows by a handler of SIGSEGV (see
// runtime/stack.c), which cannot run while libc has all signals blocked, as it does to start a process or a
// thread. This makes the stack grow beforehand by as much as libc will use.
void thread_reserve_stack(void);
