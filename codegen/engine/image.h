// An image is what an executable carries besides its machine code, so that a side exit can go to the
// interpreter: the program's IR, which unit each piece of code is, and a description of each exit.
//
// It is one block of read-only bytes with no pointers, written by the same build of jitawk that links the
// executable. The long arrays are used where they lie, so a run pays only for what it interprets.
#pragma once

#include "codegen/engine/tiering.h"

// An array within the image.
typedef struct ImageArray {
    uint32_t offset, count;
} ImageArray;

typedef struct ImageFunction {
    uint32_t runs_once;
    Storage result;
    uint32_t parameter_count;
    ImageArray registers, code, labels, arguments; // with no names; empty in a program that has no side exit
} ImageFunction;

// What one entry of Standalone.code is.
typedef struct ImageUnit {
    Unit unit;
    uint32_t speculates;
} ImageUnit;

typedef struct ImageFrame {
    uint32_t function, instruction;
    Ref result;
    ImageArray registers;
} ImageFrame;

// Compiled code names a side exit by the offset of one of these.
typedef struct ImageExit {
    Unit unit;
    Assumption assumption;
    ImageArray frames; // innermost first
} ImageExit;

// The start of an image.
struct Image {
    ImageArray functions, units;
    ImageArray constants; // a text has its offset in place of its address
    uint32_t global_count, plan_count;
    IrPlan plans[MOST_PLANS];
};

// image_write.c: appends the image of a whole program's batch to an empty buffer, and sets each Body.exits.
void image_write(Batch *batch, Buffer *out);

// image_read.c

static inline const void *image_at(const Image *image, size_t offset) {
    return (const char *)image + offset;
}

// All of the program that the interpreter needs. It borrows from the image, and is ended by freeing its
// arena.
IrProgram image_program(const Image *image);

// Takes the side exit with this offset, as a Resume does.
Word image_resume(const Image *image, Runtime *rt, Word exit, const Slot *values);
