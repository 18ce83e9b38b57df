// The interpreter of the IR, in which every program starts. It counts calls and turns of loops, and moves
// into compiled code as soon as the tiering has some.
#pragma once

#include "codegen/engine/tiering.h"

typedef struct Interpreter Interpreter;

// Borrows all three until interpreter_free.
Interpreter *interpreter_new(const IrProgram *ir, Runtime *rt, Tiering *tiering);
void interpreter_free(Interpreter *interpreter);

Slot *interpreter_globals(Interpreter *interpreter);

// Runs a function. `frame` holds its arguments, and the first slot receives the result.
void interpreter_enter(Interpreter *interpreter, uint32_t function, Slot *frame);
