// The interpreter of the IR, in which every program starts. It keeps a profile, moves into compiled code as
// soon as the tiering has some, and takes over again wherever that code makes a side exit.
#pragma once

#include "codegen/engine/tiering.h"

typedef struct Interpreter Interpreter;

// Borrows both until interpreter_free.
Interpreter *interpreter_new(Runtime *rt, Tiering *tiering);
void interpreter_free(Interpreter *interpreter);

// Of the threads that share a tiering, one keeps the profile. Call this for each of the others.
void interpreter_leave_profile_alone(Interpreter *interpreter);

Tiering *interpreter_tiering(const Interpreter *interpreter);
Slot *interpreter_globals(Interpreter *interpreter);

// For a signal handler to read: whether compiled code is running, or the runtime on its behalf.
const volatile bool *interpreter_is_in_compiled_code(const Interpreter *interpreter);

// Runs a function, compiled or not. `arguments` has a slot for each.
Word interpreter_call(Interpreter *interpreter, uint32_t function, Slot *arguments);

// The two ways back from compiled code: to call a function that has none, and by a side exit.
NativeEntry interpreter_entry;
Resume interpreter_resume;
