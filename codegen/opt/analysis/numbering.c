#include "codegen/opt/analysis/numbering.h"

#include "codegen/opt/analysis/flow.h"

enum { MOST_CANDIDATES = 8 }; // only the latest in a bucket are tried

Candidates candidates_new(Graph *graph) {
    return (Candidates){graph, ARENA_ARRAY(&graph->arena, Nodes, graph->node_count + 1),
                        graph->node_count + 1};
}

Node *candidates_find(Candidates *candidates, Node *node, size_t hash, Likeness *is_like) {
    Nodes *bucket = &candidates->buckets[hash % candidates->count];
    for (uint32_t age = 1; age <= bucket->count && age <= MOST_CANDIDATES; age++) {
        Node *earlier = bucket->items[bucket->count - age];
        if (block_dominates(earlier->block, node->block) && is_like(candidates->graph, earlier, node))
            return earlier;
    }
    LIST_PUSH(candidates->graph, *bucket, node);
    return NULL;
}

size_t hash_inputs(size_t seed, const Node *node, size_t count) {
    for (size_t i = 0; i < count; i++)
        seed = seed * 1000003 + input(node, i)->id;
    return seed;
}

bool have_same_inputs(const Node *a, const Node *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (input(a, i) != input(b, i))
            return false;
    return true;
}
