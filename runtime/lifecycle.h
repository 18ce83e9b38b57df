// Starting and ending a Runtime.
#pragma once

#include "runtime/runtime.h"

Runtime *runtime_new(Settings settings);

// Makes this the runtime that hears when the calling thread runs out of memory, as runtime_new does.
void runtime_claim_thread(Runtime *rt);

void runtime_declare_usage(Runtime *rt, unsigned usage);
void runtime_set_exit_status(Runtime *rt, double status);

// Flushes and closes every stream, waits for commands, and returns the exit status.
int runtime_finish(Runtime *rt);

// Returns how many strings and arrays were still allocated, which is 0 unless the program leaked.
size_t runtime_free(Runtime *rt);
