// A member of the crew: the runtime and the replica of the program with which one worker runs its blocks.
// The worker's own thread calls member_work. The main thread calls the rest, while the worker is idle.
#pragma once

#include "runtime/parallel/block.h"
#include "runtime/parallel/crew.h"

#include <setjmp.h>

typedef struct Member {
    const CrewHost *host;
    Replica replica;
    Reader *reader; // a view of the current block
    size_t plan;
    bool working;
    bool failed; // an error has cut a record short, so the runtime cannot be used again, or freed
    Reporter *main_reporter;
    jmp_buf on_error;
} Member;

void member_start(Member *member, const CrewHost *host, Runtime *main, const atomic_bool *cancelled);

// Returns how many strings and arrays it leaked.
size_t member_free(Member *member);

// Copies what a plan reads of the main thread's state. False if some of it cannot be shared.
bool member_join(Member *member, const Replica *main, size_t plan);
void member_leave(Member *member);

// Runs the plan's early part on a block that has been cut, and leaves the results in the block.
void member_work(Member *member, Block *block);
