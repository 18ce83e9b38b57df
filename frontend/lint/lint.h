// --lint looks, before the run, for code that is valid awk and probably a mistake.
//
// A warning that is wrong teaches people to ignore the rest, so each check stays silent where a common idiom
// explains what it sees. Only code that the program can reach is judged, since a library has parts that
// this program does not use.
#pragma once

#include "frontend/types/survey.h"

// Needs a resolved program. Prints what it finds in the order of the source. Returns false if it found
// something under --lint=fatal.
bool lint_program(Program *program, const Invocation *invocation);
