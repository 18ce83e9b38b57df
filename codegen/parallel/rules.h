// The rules, as the graph of a function that runs them for one record, and its control dependences.
//
// A node may be marked as one where a worker *stops*. A block from which every path leads to a stop is
// *doomed*: a worker gives up as soon as it would enter one, so the branch before it is a guard. The blocks
// that are left are *live*, and only those are divided between the threads.
#pragma once

#include "codegen/parallel/dataflow.h"

typedef struct Rules {
    IrProgram ir;        // the program, with the function for one record added
    IrFunction function; // that function
    size_t length;       // how many of its instructions come from the source
    ProgramDataflow program;
    Dataflow *flow; // of that function
    Graph *graph;   // likewise
    bool *outlives; // by location: its contents may be read after the record

    // Found by rules_cut.
    bool *is_live; // by block
    Blocks live;

    Blocks region; // see rules_find_region
    uint8_t *marks;
} Rules;

// Borrows `ir` until rules_release.
void rules_build(Rules *rules, const IrProgram *ir);
void rules_release(Rules *rules);

// Given a flag for each node that stops, finds the live blocks and their webs. False if there are none.
bool rules_cut(Rules *rules, const bool *stops);

// If the live block ends in a guard, the doomed successor; otherwise NULL.
Block *rules_doomed_side(const Rules *rules, const Block *block);

// Lists in rules->region the live blocks that run or not as the block's branch decides. Returns the
// post-dominator at which all their paths first meet further on.
Block *rules_find_region(Rules *rules, const Block *branch);

// Marks the blocks from which this one can be reached, without passing one that is marked already.
void mark_blocks_before(const Block *block, bool *marks);
