// Makes up a profile for code that is compiled before it has run, so that the optimiser has one way to learn
// what to assume. A wrong guess costs a side exit, as a profile that goes out of date does.
#pragma once

#include "codegen/ir/profile.h"

// Returns a profile of every function, which the caller ends with profiles_free. `recorded` is NULL, or has
// an entry for each of the first `recorded_count` functions; one that has sites is copied and not guessed.
FunctionProfile *guess_profiles(const IrProgram *ir, const FunctionProfile *recorded, size_t recorded_count);
