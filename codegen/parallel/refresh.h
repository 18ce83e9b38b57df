// Makes a copy of the rules in which a global that a loop or a call has written is then assigned to itself.
//
// A worker sends a result to the main thread at the instruction that makes it. In `for (...) t += $i; total
// += t` that would be on every turn, and what a call leaves in a global could not be sent at all. The added
// assignment gives one place from which to send the final value.
#pragma once

#include "codegen/parallel/footprint.h"

// The labels keep their numbers. The caller frees the result with ir_function_free.
IrFunction refresh_rules(const Footprints *footprints);
