// Liveness: which registers hold a value that the function may still read, before each instruction.
//
// Those are all that one engine must hand to another to have it carry on from there.
#pragma once

#include "codegen/ir/ir.h"

// Register numbers, in no particular order.
typedef struct Live {
    const uint32_t *registers; // NULL if they were not recorded
    uint32_t count;
} Live;

// Returns an array with one entry for each instruction. Every label has its registers recorded. Elsewhere a
// very long list is left out, since a huge expression would otherwise need quadratic space.
const Live *liveness_of(const IrProgram *ir, const IrFunction *function, Arena *arena);
