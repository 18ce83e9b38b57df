// Runs a program's plans for the scheduler (runtime/parallel/scheduler.h). Each thread has its own
// interpreter, and so its own frames and globals, and all of them enter the same compiled code.
#pragma once

#include "codegen/engine/tiering.h"
#include "runtime/parallel/scheduler.h"

// Where the plans come from: jitawk makes them on demand, and an executable holds them.
typedef struct PlanSource {
    void *owner;
    Tiering *(*prepare)(void *owner); // returns the tiering of a program with plans, or NULL
    void (*give_way)(void);           // as in PlanHost; may be NULL
} PlanSource;

typedef struct Replicas {
    PlanSource source;
    Runtime *main;
    Tiering *tiering; // NULL until the plans are needed
    size_t workers;
} Replicas;

// Borrows `replicas`, whose first two members are set.
PlanHost replicas_host(Replicas *replicas, size_t global_count);
