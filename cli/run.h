// The two things that jitawk can do with a program's IR. Each returns the exit status.
#pragma once

#include "cli/options.h"
#include "codegen/ir/profile.h"

int run_program(const IrProgram *ir, const Options *options, char *stack_limit);

// Prints the program as LLVM IR or assembly, or makes an executable. `recorded` is NULL, or has a profile for
// each of its first `recorded_count` functions.
int emit_program(const IrProgram *ir, const FunctionProfile *recorded, size_t recorded_count,
                 const Sources *sources, const Options *options);

// For --train: runs the program, with its standard output discarded, and returns a profile for each function,
// which the caller ends with profiles_free. Returns NULL after reporting an error.
FunctionProfile *run_for_profile(const IrProgram *ir, const Options *options, char *stack_limit);
