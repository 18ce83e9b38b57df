// The rules as a graph, with a node for each instruction that runs for one record.
//
// A node may be marked as one where a worker *stops*. Those from which every path leads to a stop are
// *doomed*: a worker gives up as soon as it would reach one, so they are left out of all that follows. Of the
// rest, the graph knows what each branch controls, and which writes each read may see.
#pragma once

#include "codegen/parallel/footprint.h"

typedef uint32_t NodeId;

typedef struct RuleNode {
    const Instruction *instruction;
    uint32_t first_access, end_access;
    NodeId successors[2];
    uint32_t successor_count;
    uint32_t first_predecessor, end_predecessor;

    bool stops; // set by the caller
    bool doomed;
    bool live;   // it can be reached without passing a doomed node
    NodeId join; // if live, a post-dominator: where all the paths from it first meet further on
} RuleNode;

// A web is a set of accesses to one location: some reads, and all the writes that they may see. Staging
// decides about each web as a whole, so two unrelated uses of one variable can fall on different sides.
typedef struct Web {
    bool from_entry;  // a read may see what the location held before this record
    bool reaches_end; // a write may be the last of this record
} Web;

typedef struct Rules {
    const Footprints *footprints;
    IrFunction *function; // the rules, refreshed
    size_t location_count;

    // Node 0 is the entry. The last but one is where `exit` and `nextfile` go, and the last, `end`, is the
    // end of the record.
    RuleNode *nodes;
    NodeId end;
    NodeId *predecessors;

    Accesses accesses;
    uint32_t *web_of; // for each access of a live node
    Web *webs;        // as many as accesses, though most are unused

    uint32_t *stamps; // by node: equal to `stamp` if the node is in `flood`
    uint32_t stamp;
    VECTOR(NodeId) flood; // the nodes that the latest search of the graph has reached
    Arena arena;
} Rules;

void rules_build(Rules *rules, const Footprints *footprints);
void rules_release(Rules *rules);

// Works out which nodes are doomed and live, and then the joins and the webs. False if the entry is doomed.
bool rules_analyse(Rules *rules);

// Lists, in rules->flood, the live nodes that run or not as a branch decides.
void rules_list_controlled(Rules *rules, NodeId branch);

// Lists, in rules->flood, the first stops that a doomed node leads to.
void rules_list_stops(Rules *rules, NodeId doomed);

// Lists, in rules->flood, the nodes from which one that writes the location can be reached, stops or no
// stops.
void rules_list_before_writes(Rules *rules, LocationId location);

static inline bool rules_flood_has(const Rules *rules, NodeId node) {
    return rules->stamps[node] == rules->stamp;
}

// The uses that a node makes of a location, together.
unsigned rules_use(const Rules *rules, NodeId node, LocationId location);

// If the node is a branch with one doomed successor, that successor; otherwise 0.
NodeId rules_doomed_side(const Rules *rules, NodeId node);
