// --lint looks, before the run, for code that is valid awk and probably a mistake.
//
// A warning that is wrong teaches people to ignore the rest, so each check stays silent where a common idiom
// explains what it sees. Only code that the program can reach is judged, since a library has parts that
// this program does not use.
#pragma once

#include "frontend/types/infer.h"

// Needs a resolved program. Prints what it finds in the order of the source. Returns false if it found
// something under --lint=fatal.
bool lint_program(Program *program, const Invocation *invocation);

// The one check that is made without --lint, if stderr is a terminal: a call of an undefined function is an
// error only when it runs, which may be at the end of a long run. Warns once of each such function.
void lint_warn_of_undefined_calls(Program *program, const Types *types);
