// The shape of a graph's control flow: the order of its blocks, their dominators, and its loops.
#pragma once

#include "codegen/opt/graph/graph.h"

// Drops the blocks that cannot be reached, puts the rest in reverse postorder, and finds dominators and
// loops. What it finds holds until a block or an edge changes.
void flow_analyse(Graph *graph);

// Whether every path to `block` passes through `dominator`. A block dominates itself.
static inline bool block_dominates(const Block *dominator, const Block *block) {
    return dominator->tree_start <= block->tree_start && block->tree_start < dominator->tree_end;
}

// Whether some edge into the block comes from one that is not before it.
bool block_starts_cycle(const Block *block);

static inline bool block_heads_loop(const Block *block) {
    return block->loop && block->loop->header == block;
}

static inline bool loop_holds(const Loop *loop, const Block *block) {
    const Loop *around = block ? block->loop : NULL;
    while (around && around != loop)
        around = around->parent;
    return around;
}

// Whether the value is computed outside the loop.
static inline bool loop_invariant(const Loop *loop, const Node *node) {
    return !loop_holds(loop, node->block);
}

// In nodes, without snapshots.
uint32_t loop_size(const Loop *loop);

// Whether the edge out of the block leaves the loop, other than by a snapshot inside it.
bool loop_is_left_by(const Loop *loop, const Block *block, size_t edge);

// Whether the block runs on every iteration that goes round again.
static inline bool loop_always_runs(const Loop *loop, const Block *block) {
    return block_dominates(block, loop->latch);
}

// Calls `visit` for each node that can run after `from` and before `to`, without `from` running again.
// `from` dominates `to`. Returns false as soon as `visit` does, or once it has seen `budget` nodes.
typedef bool Visitor(const Graph *graph, Node *node, void *context);
bool flow_all_between(Graph *graph, const Node *from, const Node *to, size_t budget, Visitor *visit,
                      void *context);
