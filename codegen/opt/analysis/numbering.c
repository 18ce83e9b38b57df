#include "codegen/opt/analysis/numbering.h"

#include "codegen/opt/analysis/flow.h"

enum { MOST_CANDIDATES = 8 }; // that are tried for each node

struct Candidate {
    Node *node;
    struct Candidate *next;
};

Candidates candidates_new(Graph *graph) {
    return (Candidates){graph, ARENA_ARRAY(&graph->arena, struct Candidate *, graph->node_count + 1),
                        graph->node_count + 1};
}

Node *candidates_find(Candidates *candidates, Node *node, size_t hash, Likeness *is_like) {
    struct Candidate **bucket = &candidates->buckets[hash % candidates->count];
    size_t tried = 0;
    for (struct Candidate *earlier = *bucket; earlier && tried < MOST_CANDIDATES;
         earlier = earlier->next, tried++)
        if (block_dominates(earlier->node->block, node->block) &&
            is_like(candidates->graph, earlier->node, node))
            return earlier->node;
    struct Candidate *added = ARENA_NEW(&candidates->graph->arena, struct Candidate);
    *added = (struct Candidate){node, *bucket};
    *bucket = added;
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
