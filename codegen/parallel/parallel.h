// Cuts a program's rules into an early part that workers can run on blocks of records, and a late part that
// commits what they found in input order. runtime/parallel/scheduler.h says how the two are run.
//
// It works on the optimiser's graphs, as they are built and before any pass.
//
//     footprint   what each node reads and writes, from the effects of the operations
//     dataflow    which writes each read may see, and what each function does
//     rules       the graph for one record, and what each of its branches controls
//     staging     which nodes are early, which are late, and where a worker must stop
//     emit        the functions of a plan, as slices of the graphs
#pragma once

#include "codegen/ir/ir.h"

// A program with all that `ir` has, and with plans if its rules can run in parallel. It borrows from `ir`,
// which it only reads, and is freed with parallel_free.
IrProgram parallel_plan(const IrProgram *ir);
void parallel_free(IrProgram *planned, const IrProgram *ir);

// For --explain: whether the rules run in parallel, and what stays in input order or prevents it.
void parallel_explain(const IrProgram *ir, const Sources *sources, FILE *out);
