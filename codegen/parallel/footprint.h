// The footprint of a node is the list of what it reads and writes besides its inputs and its result. It
// follows from the effects in the table of operations, and for a call from a summary of the callee.
#pragma once

#include "codegen/opt/analysis/effects.h"
#include "codegen/opt/utils/writer.h"

// One thing that can be read or written: a part of the runtime's state, or a global.
typedef uint32_t LocationId;

enum {
    // State that each thread has for itself.
    LOCATION_RECORD,
    LOCATION_MATCH,     // RSTART and RLENGTH
    LOCATION_SCRATCH,   // what one operation leaves in the scratch buffer for the next
    LOCATION_TUPLE,     // the parts of a subscript
    LOCATION_ARGUMENTS, // those pushed for a format
    LOCATION_UNWINDING,

    // These stand for no state. To write one only marks what kind of node this is.
    LOCATION_OUTPUT,  // it prints to standard output
    LOCATION_WORLD,   // it uses something that only the main thread has: a stream, the generator, ENVIRON
    LOCATION_FAILURE, // it can fail
    LOCATION_BARRIER, // it changes what workers rely on: the main input, FS, or any global by its name

    FIRST_GLOBAL_LOCATION
};

// What a node does with a location, as flags.
typedef enum LocationUse {
    USE_READS = 1 << 0,
    USE_WRITES = 1 << 1,   // it may write all or part of it
    USE_REPLACES = 1 << 2, // with USE_WRITES: nothing of the old contents is left
    USE_LOOKS_UP = 1 << 3, // reads an element, and writes the array only if that is missing
    USE_EMPTIES = 1 << 4,  // leaves nothing that a later node could read
    USE_FORGETS = 1 << 5,  // relies on the old value being a number, which needs no release
} LocationUse;

typedef struct LocationAccess {
    LocationId location;
    unsigned use;
    Node *node;

    // Found by dataflow_solve.
    struct LocationAccess *earlier; // the last one to this location, in the order of the source
    struct Web *web;
    bool is_read; // it writes what some read may see
} LocationAccess;

typedef LIST(LocationAccess) Footprint;

static inline size_t location_count(const IrProgram *ir) {
    return FIRST_GLOBAL_LOCATION + ir->globals.count;
}

// For a call, `callee` gives the LocationUse flags of each location. An operand (see node_is_operand) has no
// footprint, and belongs to no thread: it is a part of each node that uses it.
Footprint footprint_of(Graph *graph, Node *node, const uint8_t *callee);

// All the uses that it makes of one location.
unsigned footprint_use(Footprint footprint, LocationId location);

// Whether all that the node does is give up a reference.
bool node_is_release(const Node *node);

// Whether the node reads an element, and changes the array only by creating that if it is missing.
bool node_is_lookup(const Node *node);
