// Writes the functions of a plan (see runtime/parallel/scheduler.h) from its staging, as ordinary IR.
//
// The early and the late part each keep the shape of the rules. Each leaves out the other's instructions, and
// jumps over a branch when it has nothing to do on either arm.
#pragma once

#include "codegen/parallel/staging.h"

// Adds the functions to `ir`, which began as a copy of the staged program, and returns their numbers.
IrPlan emit_plan(IrProgram *ir, const Staging *staging);
