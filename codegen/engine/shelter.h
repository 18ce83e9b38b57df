// Shelters the running program from the compiler's need for memory, and from its fatal errors.
//
// Under a cap on memory the compiler takes a step only if that leaves the program as much again. Should it
// run short all the same, or LLVM meet an error that it cannot return from, the job is abandoned where it
// stands. Either way the program carries on in the interpreter, with any code that was made before.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The reason that is given when there is too little memory.
extern const char shelter_no_memory[];

// Whether there is room to start the compiler's thread, with a stack of this size, and load LLVM on it.
bool shelter_has_room_for_thread(size_t stack_size);

// Whether there is room to compile so many instructions of IR, after loading LLVM if that is still to do.
bool shelter_has_room_for_job(size_t instructions, bool must_load);

// Runs the job on the calling thread. Returns NULL, or else why it was abandoned. After that LLVM's data may
// be half changed and its locks held, so it must never be called again, even to free something.
const char *shelter_run(void (*job)(void *argument), void *argument);

// Ends the job that this thread is running. It is LLVM's handler for fatal errors.
_Noreturn void shelter_abandon(const char *reason);
