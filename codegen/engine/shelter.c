#include "codegen/engine/shelter.h"

#include "runtime/base/caps.h"
#include "runtime/base/memory.h"

#include <setjmp.h>
#include <stdio.h>

// Bytes of address space: what was measured on x86-64, and a margin.
enum {
    THREAD_HEAP = 64 << 20,    // malloc reserves this for each new thread
    LOADING = 56 << 20,        // the module, the libraries that it needs, and what they set up
    JOB = 4 << 20,             // compiling anything at all
    PER_INSTRUCTION = 6 << 10, // and for each instruction of IR
};

enum { LONGEST_REASON = 256 };

const char shelter_no_memory[] = "there is too little memory for LLVM";

// LLVM's handlers take no context.
static _Thread_local jmp_buf *way_out;
static _Thread_local const char *why_abandoned;

static bool has_room(size_t need) {
    return need <= caps_headroom() / 2;
}

bool shelter_has_room_for_thread(size_t stack_size) {
    return has_room(stack_size + THREAD_HEAP + LOADING + JOB);
}

bool shelter_has_room_for_job(size_t instructions, bool must_load) {
    return has_room((must_load ? (size_t)LOADING : 0) + JOB + instructions * PER_INSTRUCTION);
}

static _Noreturn void leave(const char *reason) {
    why_abandoned = reason;
    longjmp(*way_out, 1);
}

static void abandon_for_memory(__attribute__((unused)) void *context) {
    leave(shelter_no_memory);
}

void shelter_abandon(const char *reason) {
    static _Thread_local char copy[LONGEST_REASON]; // the original may be in a frame that is being left
    if (!way_out)
        memory_exhausted(); // outside a job, only a lack of memory makes LLVM give up
    snprintf(copy, sizeof copy, "%s", reason);
    leave(copy);
}

const char *shelter_run(void (*job)(void *argument), void *argument) {
    jmp_buf here;
    way_out = &here;
    why_abandoned = NULL;
    const ExhaustionHandler usual = memory_on_exhaustion(abandon_for_memory, NULL);
    if (!setjmp(here))
        job(argument);
    memory_on_exhaustion(usual.function, usual.context);
    way_out = NULL;
    return why_abandoned;
}
