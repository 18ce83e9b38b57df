// Reaching definitions for the locations of footprint.h, which the graph's own edges do not cover: which
// writes each read may see within a function, and what a call of the function does.
#pragma once

#include "codegen/opt/analysis/program.h"
#include "codegen/parallel/footprint.h"

// A web is a set of accesses to one location: some reads, and all the writes that they may see. Staging
// decides about each web as a whole, so two unrelated uses of one variable can fall to different threads.
typedef struct Web {
    struct Web *parent; // in a union-find forest; access_web gives the root
    bool from_entry;    // a read may see what the location held before the function began
    bool reaches_end;   // a write may be the function's last

    // For staging.
    bool is_late;   // workers do not know its contents
    bool is_needed; // the main thread needs them
} Web;

typedef struct Dataflow {
    Graph *graph;          // unoptimised, with its blocks in the order of the source
    Footprint *footprints; // by node

    // Found by dataflow_solve, by location.
    LocationAccess **last;
    uint8_t *uses;  // LocationUse flags: READS if the first contents may be read, REPLACES if they never last
    bool **is_live; // if the caller gives it room, by block too: whether the contents there may be read

    uint8_t *summary; // `uses` for the whole function
} Dataflow;

// The functions of a program, each analysed when it is first asked for.
typedef struct ProgramDataflow {
    ProgramAnalysis analysis;
    Dataflow *functions;
    bool is_unsettled; // a summary was used before it was complete
} ProgramDataflow;

ProgramDataflow program_dataflow_new(const IrProgram *ir);
void program_dataflow_free(ProgramDataflow *program);

// Builds the function's graph, and finds its footprints and its summary.
Dataflow *dataflow_of(ProgramDataflow *program, uint32_t function);

// Finds the footprints again, after nodes have been added.
void dataflow_update(ProgramDataflow *program, Dataflow *flow);

// Finds the webs within the blocks that are `included`, a flag for each; NULL includes them all.
void dataflow_solve(Dataflow *flow, const bool *included);

Web *access_web(const LocationAccess *access);
