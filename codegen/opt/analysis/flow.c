#include "codegen/opt/analysis/flow.h"

// Order

typedef struct Visit {
    Block *block;
    size_t edges_left;
} Visit;

// A depth-first walk. It takes a branch's second edge first, which leaves the blocks in the source's order.
static Blocks postorder(Graph *graph, bool *reached) {
    Blocks finished = {0};
    Visit *stack = BY_BLOCK(graph, Visit);
    size_t depth = 0;
    stack[depth++] = (Visit){graph->blocks.items[0], 2};
    reached[graph->blocks.items[0]->id] = true;
    while (depth) {
        Visit *top = &stack[depth - 1];
        if (!top->edges_left) {
            LIST_PUSH(graph, finished, top->block);
            depth--;
            continue;
        }
        Block *next = top->block->successors[--top->edges_left];
        if (next && !reached[next->id]) {
            reached[next->id] = true;
            stack[depth++] = (Visit){next, 2};
        }
    }
    return finished;
}

static void order_blocks(Graph *graph) {
    bool *reached = BY_BLOCK(graph, bool);
    Blocks finished = postorder(graph, reached);
    FOR_EACH(block, graph->blocks)
        for (size_t edge = 0; !reached[block->id] && edge < COUNT_OF(block->successors); edge++)
            if (block->successors[edge])
                block_unlink(graph, block, edge);

    graph->blocks.count = finished.count;
    for (uint32_t order = 0; order < finished.count; order++) {
        Block *block = graph->blocks.items[order] = finished.items[finished.count - 1 - order];
        block->order = order;
        block->dominator = NULL;
        block->loop = NULL;
    }
}

// Dominators, by the iteration of Cooper, Harvey and Kennedy

static Block *common_dominator(Block *a, Block *b) {
    while (a != b) {
        if (a->order > b->order)
            a = a->dominator;
        else
            b = b->dominator;
    }
    return a;
}

static void find_dominators(Graph *graph) {
    Block *entry = graph->blocks.items[0];
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t order = 1; order < graph->blocks.count; order++) {
            Block *block = graph->blocks.items[order];
            Block *found = NULL;
            for (uint32_t i = block->predecessors.count; i-- > 0;) {
                Block *from = block->predecessors.items[i];
                if (from == entry || from->dominator)
                    found = found ? common_dominator(found, from) : from;
            }
            changed |= found != block->dominator;
            block->dominator = found;
        }
    }
}

// Gives each block an interval of numbers that holds those of all the blocks it dominates.
static void number_dominator_tree(Graph *graph) {
    uint32_t *sizes = BY_BLOCK(graph, uint32_t);
    for (uint32_t order = graph->blocks.count; order-- > 0;) {
        Block *block = graph->blocks.items[order];
        sizes[block->id]++;
        if (block->dominator)
            sizes[block->dominator->id] += sizes[block->id];
    }
    FOR_EACH(block, graph->blocks) {
        block->tree_start = block->dominator ? block->dominator->tree_end : 0;
        block->tree_end = block->tree_start + 1; // it grows as the children are numbered
        if (block->dominator)
            block->dominator->tree_end += sizes[block->id];
    }
}

// Loops

bool block_starts_cycle(const Block *block) {
    FOR_EACH(from, block->predecessors)
        if (from->order >= block->order)
            return true;
    return false;
}

static bool is_loop_header(const Block *block) {
    Block *const *from = block->predecessors.items;
    return block->predecessors.count == 2 && from[0]->order < block->order && !from[0]->successors[1] &&
           block_dominates(block, from[1]);
}

// Walks back from the latch. Inner loops have been found already, and are passed over whole.
static void gather_loop(Graph *graph, Loop *loop) {
    Blocks pending = {0};
    loop->header->loop = loop;
    LIST_PUSH(graph, pending, loop->latch);
    while (pending.count) {
        Block *block = pending.items[--pending.count];
        Loop *inner = block->loop;
        while (inner && inner->parent)
            inner = inner->parent;
        if (!inner) {
            block->loop = loop;
            FOR_EACH(from, block->predecessors)
                LIST_PUSH(graph, pending, from);
        } else if (inner != loop) {
            inner->parent = loop;
            LIST_PUSH(graph, pending, inner->preheader);
        }
    }
}

static void find_loops(Graph *graph) {
    graph->loops.count = 0;
    for (uint32_t order = graph->blocks.count; order-- > 0;) {
        Block *header = graph->blocks.items[order];
        if (!is_loop_header(header))
            continue;
        Loop *loop = ARENA_NEW(&graph->arena, Loop);
        *loop =
            (Loop){header, header->predecessors.items[0], header->predecessors.items[1], .innermost = true};
        gather_loop(graph, loop);
        LIST_PUSH(graph, graph->loops, loop);
    }
    FOR_EACH(block, graph->blocks) {
        for (Loop *loop = block->loop; loop; loop = loop->parent) {
            LIST_PUSH(graph, loop->blocks, block);
            loop->innermost &= block == loop->header || !block_starts_cycle(block);
        }
    }
}

void flow_analyse(Graph *graph) {
    if (graph->flow_is_current)
        return;
    order_blocks(graph);
    find_dominators(graph);
    number_dominator_tree(graph);
    find_loops(graph);
    graph->flow_is_current = true;
}

uint32_t loop_size(const Loop *loop) {
    uint32_t size = 0;
    FOR_EACH_NODE(node, loop->blocks)
        size += node->kind != NODE_SNAPSHOT;
    return size;
}

bool loop_is_left_by(const Loop *loop, const Block *block, size_t edge) {
    const Block *to = block->successors[edge];
    return to && !loop_holds(loop, to) &&
           !(to->last->kind == NODE_EXIT && loop_holds(loop, input(to->last, 0)->block));
}

// Paths

static bool has_block(Blocks blocks, const Block *wanted) {
    FOR_EACH(block, blocks)
        if (block == wanted)
            return true;
    return false;
}

bool flow_all_between(Graph *graph, const Node *from, const Node *to, size_t budget, Visitor *visit,
                      void *context) {
    Blocks found = {0};
    Block *block = to->block;
    Node *node = to->previous;
    for (uint32_t next = 0;; block = found.items[next++], node = block->last) {
        for (; node && node != from; node = node->previous)
            if (node->kind != NODE_SNAPSHOT && (!budget-- || !visit(graph, node, context)))
                return false;
        if (!node)
            FOR_EACH(predecessor, block->predecessors)
                if (!has_block(found, predecessor))
                    LIST_PUSH(graph, found, predecessor);
        if (next == found.count)
            return true;
    }
}
