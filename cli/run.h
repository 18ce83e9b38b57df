// The two things that can be done with a program's IR. Each returns the exit status.
#pragma once

#include "cli/options.h"
#include "codegen/ir/ir.h"

// Runs it, in the interpreter and the JIT. Unless checking is on, this ends the process.
int run_program(const IrProgram *ir, const Options *options, char *stack_limit);

// Prints it as LLVM IR or assembly, or makes an executable of it.
int emit_program(const IrProgram *ir, const Sources *sources, const Options *options);
