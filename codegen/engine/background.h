// The policy of --jit=auto: compile what is hot, on a second thread.
//
// The interpreter keeps a profile of each function that is warm, and polls now and then. Once the program has
// run for a while the thread starts, and from then on works by itself: it reads the profile, compiles
// whatever will save most time for its cost (choice.h), and installs the code. The program never waits for
// it.
#pragma once

#include "codegen/engine/compiler.h"

#include <semaphore.h>

typedef struct Background {
    Compiler *compiler;
    bool is_shared; // the code is for the threads of a pool, which leave no core to spare

    double started;
    atomic_bool has_begun; // one of the program's threads has tried to start the compiler's
    bool has_thread;
    pthread_t thread;
    sem_t stop;
} Background;

// Borrows `background`, whose first two members are set, and makes it the policy of its compiler's tiering.
void background_start(Background *background);

// Waits for the thread to end. A program that is simply ending need not call this.
void background_stop(Background *background);
