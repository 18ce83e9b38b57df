// Carries array-ness, and being inspected by typeof(), from parameters back to the variables passed to them.
//
// Only a variable with no direct use learns its shape this way, and being a scalar is never carried.
// What remains, a scalar passed for an array or the reverse, is checked when the call runs.
#pragma once

#include "frontend/ast.h"

void shape_note_passing(Program *program, Variable *argument, Variable *parameter);

// Needs every direct use and every passing noted.
void shapes_propagate(Program *program);
