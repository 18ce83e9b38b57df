// Finds the variables that are arrays only because a function uses them as one. For example, nothing but the
// call says that x is an array in `function f(a) { a[1] } BEGIN { f(x) }`. Variable.inspected is carried from
// parameters back to arguments in the same way.
//
// Only a variable with no direct use learns its shape from a parameter, and being a scalar is never carried.
// A scalar that is passed for an array, or the reverse, is an error when the call runs.
#pragma once

#include "frontend/ast.h"

// Notes that some call passes the variable to that parameter.
void shape_note_passing(Program *program, Variable *argument, Variable *parameter);

// Call it once every use and every call has been resolved. The arguments of indirect calls are noted as
// passed to `any_parameter`, which is inspected if any real one is.
void shapes_propagate(Program *program, Variable *any_parameter);
