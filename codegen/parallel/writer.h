// Writes a new function that copies parts of another, in order, with the same registers.
//
// It drops whatever cannot be reached, and knows at each point which registers own a reference, so that it
// can write a way out from anywhere.
#pragma once

#include "codegen/ir/ir.h"

typedef struct Writer {
    IrProgram *ir;
    const IrFunction *source;
    IrFunction *function;
    uint32_t number; // of the function
    Arena arena;

    Label *labels;          // for each of the source's, one more than its copy, or 0
    VECTOR(bool *) owns_at; // for each label that has been jumped to, `owns` as it was then
    bool *owns;             // for each of the source's registers; NULL where nothing can be reached
    Label leave;
    Ref result; // where the value to return is left
} Writer;

// The name is the source's with `suffix` added.
Writer writer_start(IrProgram *ir, const IrFunction *source, const char *suffix);

// Places `leave`, and returns.
void writer_finish(Writer *w);

Label writer_new_label(Writer *w, const char *name);
Label writer_label_for(Writer *w, Label source_label);
Ref writer_constant(Writer *w, Storage storage, Slot value);
Ref writer_temporary(Writer *w, Storage storage);

// Appends an instruction whose labels are the new function's. A call's arguments are still the source's.
void writer_add(Writer *w, Instruction instruction);

void writer_place(Writer *w, Label label);
void writer_jump(Writer *w, Label label);
void writer_branch(Writer *w, Ref condition, Label then, Label otherwise);

// Appends an operation, and returns a new temporary with its result, if it has one.
Ref writer_operate(Writer *w, Operation operation, Ref first, Ref second);

void writer_release(Writer *w, Ref ref);

// Releases what the registers own, and leaves the function with a blank result.
void writer_abandon(Writer *w);

#define NO_REF ((Ref){0})
