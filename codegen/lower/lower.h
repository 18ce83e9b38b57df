// Lowering turns a program and its inferred types into IR. All of awk's rules are applied here, once, so
// that the engines need know only operations.
#pragma once

#include "codegen/ir/ir.h"
#include "frontend/types/infer.h"

// The rest of what shapes the IR is in the program's Settings.
typedef struct LowerOptions {
    bool profile;  // mark each Region as it is entered
    bool teardown; // give ENTRY_TEARDOWN a body
} LowerOptions;

// The caller frees the result with ir_free.
IrProgram lower_program(const Types *types, LowerOptions options);
