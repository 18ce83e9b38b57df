// Starts a background thread, such as the JIT's or a worker.
#pragma once

#include <pthread.h>
#include <stdbool.h>

// The thread blocks every signal, so that they all go to the program's own. False if the system refuses.
bool thread_start(pthread_t *thread, size_t stack_size, void *(*body)(void *argument), void *argument);
