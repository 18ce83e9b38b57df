// Share: an operation or check that has been done already, on every path, is not done again.
//
// One that reads the program's state is shared only if nothing in between may have written what it reads.
#include "codegen/opt/share.h"

#include "codegen/opt/flow.h"
#include "codegen/opt/optimiser.h"

enum {
    LONGEST_WAY = 200,   // in nodes, between two that might be shared
    MOST_CANDIDATES = 8, // that are tried for each
};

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

typedef struct Reading {
    Graph *graph;
    Node *reader;
} Reading;

static bool leaves_alone(Node *node, void *context) {
    const Reading *reading = context;
    return !node_disturbs(reading->graph, node, reading->reader);
}

static bool is_same(Graph *graph, Node *earlier, Node *node) {
    if (earlier->kind != node->kind)
        return false;
    if (node->kind == NODE_CHECK)
        return input(earlier, CHECK_CONDITION) == input(node, CHECK_CONDITION) &&
               input(earlier, CHECK_VALUE) == input(node, CHECK_VALUE);
    return earlier->operation == node->operation && have_same_inputs(earlier, node, node->input_count) &&
           (!effects_read(node_effects(graph, node)) ||
            flow_all_between(graph, earlier, node, LONGEST_WAY, leaves_alone, &(Reading){graph, node}));
}

void pass_share(Graph *graph) {
    Candidates candidates = candidates_new(graph);
    FOR_EACH_NODE(node, graph->blocks) {
        bool is_operation = node->kind == NODE_OPERATE && !node->deferred && node_is_repeatable(graph, node);
        if (!is_operation && node->kind != NODE_CHECK)
            continue;
        size_t hash = hash_inputs(node->operation, node, is_operation ? node->input_count : 1);
        Node *earlier = candidates_find(&candidates, node, hash, is_same);
        if (earlier)
            node_replace(node, earlier);
    }
}
