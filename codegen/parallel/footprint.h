// The footprint of an instruction is the list of what it reads and writes, worked out from the effects in the
// table of operations. A call's footprint sums up the function that it calls.
#pragma once

#include "codegen/ir/ir.h"

// One thing that can be read or written: a part of the runtime's state, a global, or a register.
typedef uint32_t LocationId;

enum {
    // State that each thread has for itself.
    LOCATION_RECORD,
    LOCATION_MATCH,     // RSTART and RLENGTH
    LOCATION_SCRATCH,   // what one operation leaves in the scratch buffer for the next
    LOCATION_TUPLE,     // the parts of a subscript
    LOCATION_ARGUMENTS, // those pushed for a format
    LOCATION_UNWINDING,

    // These stand for no state. To write one only marks what kind of instruction this is.
    LOCATION_OUTPUT,  // it prints to standard output
    LOCATION_WORLD,   // it uses something that only the main thread has: a stream, the generator, ENVIRON
    LOCATION_FAILURE, // it can fail
    LOCATION_BARRIER, // it changes what workers rely on: the main input, FS, or any global by its name

    FIRST_GLOBAL_LOCATION
};

// What an instruction does with a location, as flags.
typedef enum LocationUse {
    USE_READS = 1 << 0,
    USE_WRITES = 1 << 1,   // it may write all or part of it
    USE_REPLACES = 1 << 2, // with USE_WRITES: nothing of the old contents is left
    USE_LOOKS_UP = 1 << 3, // reads an element, and writes the array only if that is missing
    USE_CONSUMES = 1 << 4, // takes a register's reference
    USE_RESULT = 1 << 5,   // it is the instruction's result
    USE_EMPTIES = 1 << 6,  // leaves nothing that a later instruction could read
} LocationUse;

typedef struct LocationAccess {
    LocationId location;
    unsigned use;
} LocationAccess;

typedef VECTOR(LocationAccess) Accesses;

// The footprints of all of a program's functions.
typedef struct Footprints {
    const IrProgram *ir;
    size_t shared_locations; // all but the registers
    Accesses *functions;     // for each, what a call of it does
} Footprints;

Footprints footprints_new(const IrProgram *ir);
void footprints_free(Footprints *footprints);

// Appends the instruction's accesses. Releasing a global has none, being part of the assignment after it.
void footprint_add(const Footprints *footprints, const Instruction *instruction, const IrFunction *function,
                   Accesses *accesses);

// Sums up the instructions from `first` up to `end`, by adding Use flags to `uses` for each
// shared location. USE_READS means that they may read it before replacing it, and USE_REPLACES that
// they are sure to replace it.
void footprint_summarise(const Footprints *footprints, const IrFunction *function, size_t first, size_t end,
                         uint8_t *uses);

static inline LocationId location_of(const Footprints *footprints, Ref ref) {
    return (LocationId)(ref.space == SPACE_GLOBAL ? FIRST_GLOBAL_LOCATION : footprints->shared_locations) +
           ref.index;
}

static inline bool location_is_global(const Footprints *footprints, LocationId location) {
    return location >= FIRST_GLOBAL_LOCATION && location < footprints->shared_locations;
}

// Whether all that the instruction does is give up the reference that its operand holds.
bool is_release(const Instruction *instruction);

// Whether it is a release that does no work, since the operand is known to hold no reference.
bool is_free_release(const Instruction *instruction);

// Whether the operand with that index passes its reference to the instruction.
bool takes_operand(const IrProgram *ir, const IrFunction *function, const Instruction *instruction,
                   size_t index);

// Whether the result comes with a reference.
bool gives_result(const IrProgram *ir, const Instruction *instruction);

// Whether the operation reads an element, and changes the array only by creating that if it is missing.
bool is_lookup(Operation operation);
