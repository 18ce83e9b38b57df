// The footprint of an instruction is the list of what it reads and writes, worked out from the effects in the
// table of operations. A call's footprint sums up the function that it calls.
#pragma once

#include "codegen/ir/ir.h"

// One thing that can be read or written: a part of the runtime's state, a global, or a register.
typedef uint32_t Spot;

enum {
    // State that each thread has for itself.
    SPOT_RECORD,
    SPOT_MATCH,     // RSTART and RLENGTH
    SPOT_SCRATCH,   // what one operation leaves in the scratch buffer for the next
    SPOT_TUPLE,     // the parts of a subscript
    SPOT_ARGUMENTS, // those pushed for a format
    SPOT_UNWINDING,

    // These stand for no state. To write one only marks what kind of instruction this is.
    SPOT_OUTPUT,  // it prints to standard output
    SPOT_WORLD,   // it uses something that only the main thread has: a stream, the generator, ENVIRON
    SPOT_FAILURE, // it can fail
    SPOT_BARRIER, // it changes what workers rely on: the main input, FS, or any global by its name

    FIRST_GLOBAL_SPOT
};

// What an instruction does with a spot, as flags.
typedef enum Use {
    USE_READS = 1 << 0,
    USE_WRITES = 1 << 1,   // it may write all or part of it
    USE_REPLACES = 1 << 2, // with USE_WRITES: nothing of the old contents is left
    USE_LOOKS_UP = 1 << 3, // reads an element, and writes the array only if that is missing
    USE_CONSUMES = 1 << 4, // takes a register's reference
    USE_RESULT = 1 << 5,   // it is the instruction's result
    USE_EMPTIES = 1 << 6,  // leaves nothing that a later instruction could read
} Use;

typedef struct SpotAccess {
    Spot spot;
    unsigned use;
} SpotAccess;

typedef VECTOR(SpotAccess) Accesses;

// The footprints of all of a program's functions.
typedef struct Footprints {
    const IrProgram *ir;
    size_t shared_spots; // all but the registers
    Accesses *functions; // for each, what a call of it does
} Footprints;

Footprints footprints_new(const IrProgram *ir);
void footprints_free(Footprints *footprints);

// Appends the instruction's accesses. Releasing a global has none, being part of the assignment after it.
void footprint_add(const Footprints *footprints, const Instruction *instruction, const IrFunction *function,
                   Accesses *accesses);

// Sums up the instructions from `first` up to `end`, by adding Use flags to `uses` for each
// shared spot. USE_READS means that they may read it before replacing it, and USE_REPLACES that
// they are sure to replace it.
void footprint_summarise(const Footprints *footprints, const IrFunction *function, size_t first, size_t end,
                         uint8_t *uses);

static inline Spot spot_of(const Footprints *footprints, Ref ref) {
    return (Spot)(ref.space == SPACE_GLOBAL ? FIRST_GLOBAL_SPOT : footprints->shared_spots) + ref.index;
}

static inline bool spot_is_global(const Footprints *footprints, Spot spot) {
    return spot >= FIRST_GLOBAL_SPOT && spot < footprints->shared_spots;
}

// Whether all that the instruction does is give up the reference that its operand holds.
bool is_release(const Instruction *instruction);

// Whether the operand with that index passes its reference to the instruction.
bool takes_operand(const IrProgram *ir, const IrFunction *function, const Instruction *instruction,
                   size_t index);

// Whether the result comes with a reference.
bool gives_result(const IrProgram *ir, const Instruction *instruction);

// Whether the operation reads an element, and changes the array only by creating that if it is missing.
bool is_lookup(Operation operation);
