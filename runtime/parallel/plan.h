// A plan is one way to cut a program's rules into a part for workers and a part for the main thread.
#pragma once

// If there are two, the first assumes that some globals stay as they are, and stops when it is wrong.
enum { MOST_PLANS = 2 };

// The functions that make up a plan.
typedef enum PlanTask {
    TASK_IMPORT, // on a worker's runtime: fetches the globals that the early part reads
    TASK_WORK,   // on a worker's runtime: the early part, for each record of a block
    TASK_COMMIT, // on the main runtime: the late part, for each record of a log
    TASK_COUNT
} PlanTask;
