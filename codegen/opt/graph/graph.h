// The optimiser's form of a unit: a graph of basic blocks in static single assignment form.
//
// Each node is one instruction and also the value that it yields. Registers are gone, and a phi chooses a
// value by the edge by which its block was entered. Everything in a graph lives in its arena.
//
// Speculation takes two kinds of node. A snapshot costs nothing: it lists what the interpreter would need
// in order to carry on from that point. A guard tests an assumption, and if that fails leaves compiled code
// by way of a snapshot, which is a side exit. The snapshot may lie some way back, so long as the nodes in
// between can be repeated. A guard yields the value that it vouches for, so whatever relies on the guard
// takes it as an input and cannot be moved above it.
#pragma once

#include "codegen/ir/profile.h"
#include "codegen/ir/unit.h"

typedef struct Node Node;
typedef struct Block Block;
typedef struct Loop Loop;
typedef struct Graph Graph;

typedef enum NodeKind {
    NODE_CONSTANT,  // belongs to no block
    NODE_PARAMETER, // register `index`, as the unit receives it
    NODE_PHI,       // one input for each predecessor
    NODE_OPERATE,   // a row of operations.def
    NODE_LOAD,      // of global `index`
    NODE_STORE,     // likewise
    NODE_CALL,      // of function `index`
    NODE_SNAPSHOT,  // its inputs are the values of its places
    NODE_GUARD,     // see the GUARD_ inputs
    NODE_HOTNESS,   // counts `index` instructions of work; false once there is better code to leave for

    // Every block ends in one of these.
    NODE_JUMP,
    NODE_BRANCH,
    NODE_RETURN,
    NODE_EXIT, // through the snapshot that is its input
} NodeKind;

enum { GUARD_CONDITION, GUARD_SNAPSHOT, GUARD_VALUE };

// The integers from `low` to `high`, both included.
typedef struct Interval {
    int64_t low, high;
} Interval;

// The instruction that a node came from, and what the profile said of it when the graph was built.
typedef struct Origin {
    uint32_t function, instruction;
    Position position;
    uint32_t inlined_call; // one more than an index of Graph.inlined_calls, or 0 in the unit's own code
    uint8_t element;       // Seen
    uint8_t kind;          // the ElementKind of its window
    uint16_t distrusted;   // a bit for each Assumption
} Origin;

// A call in progress at a snapshot. There are several where functions have been inlined.
typedef struct Frame {
    uint32_t function, instruction; // where it goes on
    const uint32_t *registers;      // those that are live there
    uint32_t register_count;
    Ref result;                 // receives the result of the frame within it
    const struct Frame *caller; // NULL for the unit's own
} Frame;

// A snapshot's inputs are the registers of each frame, innermost first, then the values of `globals`.
typedef struct Places {
    const Frame *frame; // NULL if the interpreter cannot carry on from here
    uint32_t *globals;  // those that are being kept in machine registers, and are stale in memory
    uint32_t global_count;
} Places;

struct Node {
    NodeKind kind;
    Storage storage;
    Operation operation;
    uint32_t id;
    uint32_t input_count, input_capacity;
    Node **inputs; // read them with input()

    Block *block; // NULL for a constant, and once it is removed
    Node *previous, *next;
    Node *replacement; // what has taken its place

    Origin origin;
    const char *name;    // of a variable that holds it, or NULL
    Interval range;      // of an INTEGER
    uint8_t seen;        // a set of Seen: what the profile found in it, where it was read
    bool rematerialised; // it is not computed here, but afresh at each use
    union {
        Slot constant;
        uint32_t index;
        Places places;
        Assumption assumption; // of a guard or an exit
        double counts[2];      // how often a branch went each way
    };
};

// A growable array in a graph's arena.
#define LIST(Item)                \
    struct {                      \
        Item *items;              \
        uint32_t count, capacity; \
    }

#define LIST_PUSH(graph, list, ...)                                                                       \
    ((list).items = (__typeof__((list).items))graph_grow(                                                 \
         graph, (void *)(list).items, (list).count, &(list).capacity, sizeof(__typeof__(*(list).items))), \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

typedef LIST(Node *) Nodes;
typedef LIST(Block *) Blocks;

// What keeps a loop from being faster.
typedef struct Remark {
    const char *reason; // NULL if nothing does
    Position position;
} Remark;

struct Block {
    const char *name;
    uint32_t id;
    Node *first, *last; // phis come first
    Blocks predecessors;
    Block *successors[2]; // a branch goes to the first if its condition holds
    double frequency;     // how often it runs; only the ratios mean anything

    // A branch of its own was folded away on the word of a guard. After a side exit the interpreter may still
    // take it, so the graph no longer shows all that the program can do here.
    bool hides_branch;

    // Of an inner loop's header
    bool is_jammed; // it works for several iterations of the loop around it, side by side
    bool vectorise; // it gains from running several iterations at once
    bool unroll;    // failing that, from having its iterations written out a few at a time
    Remark remark;  // on why it is not vectorised, for --explain

    // Found by flow_analyse.
    uint32_t order; // its index in Graph.blocks
    Block *dominator;
    uint32_t tree_start, tree_end; // the numbers of the blocks that it dominates
    Loop *loop;                    // the innermost that it is in, or NULL
};

// A loop with one way in and one way round. The header's first predecessor is the preheader, which only
// jumps to it, and the second is the latch. Other cycles are not optimised.
struct Loop {
    Block *header, *preheader, *latch;
    Loop *parent;
    Blocks blocks;  // in order, and including those of inner loops
    bool innermost; // it has no other cycle inside
};

// How much time the code is worth.
typedef enum Tier { TIER_QUICK, TIER_FULL } Tier;

struct Graph {
    struct ProgramAnalysis *program;
    const IrProgram *ir;
    Unit unit;
    Tier tier;
    bool speculates; // otherwise it assumes nothing, and has no guards

    bool has_guards; // some pass has added one

    Arena arena;
    Blocks blocks;        // the entry first; after flow_analyse, each comes after its dominators
    LIST(Loop *) loops;   // after flow_analyse; each comes after those inside it
    bool flow_is_current; // no block or edge has changed since flow_analyse
    Nodes parameters;
    LIST(Origin) inlined_calls;
    Nodes exits;                      // the snapshots that exits use, once the passes are done
    uint32_t node_count, block_count; // one more than the highest id
    Nodes *constants;                 // the buckets of a hash table
};

Graph *graph_new(void);
void graph_free(Graph *graph);
void *graph_grow(Graph *graph, void *items, uint32_t count, uint32_t *capacity, size_t size);

// An array with an entry for each node, or each block, that there is now. It starts as zeroes.
#define BY_NODE(graph, Type) ARENA_ARRAY(&(graph)->arena, Type, (graph)->node_count)
#define BY_BLOCK(graph, Type) ARENA_ARRAY(&(graph)->arena, Type, (graph)->block_count)

// Walking. The body may remove or replace the current node, and add nodes before it.

// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare
#define FOR_EACH(item, list)                                                                            \
    for (uint32_t item##_at = 0, item##_more = 1; item##_more && item##_at < (list).count; item##_at++) \
        for (__typeof__(*(list).items) item = (item##_more = 0, (list).items[item##_at]); !item##_more; \
             item##_more = 1)

#define FOR_EACH_NODE_OF(node, block)                                                         \
    for (Node *node = (block)->first, *node##_next; node && (node##_next = node->next, true); \
         node = node_following(node##_next))

#define FOR_EACH_PHI(phi, block) \
    for (Node *phi = (block)->first; phi->kind == NODE_PHI; phi = node_following(phi->next))

#define FOR_EACH_NODE(node, blocks) \
    FOR_EACH(node##_block, blocks)  \
        FOR_EACH_NODE_OF(node, node##_block)
// NOLINTEND(bugprone-macro-parentheses)

// A removed node still links to what came after it, so a walk survives the removal of its next node.
static inline Node *node_following(Node *node) {
    while (node && !node->block)
        node = node->next;
    return node;
}

// Reading nodes

static inline Node *node_current(Node *node) {
    while (node->replacement)
        node = node->replacement;
    return node;
}

static inline Node *input(const Node *node, size_t index) {
    return node->inputs[index] = node_current(node->inputs[index]);
}

static inline bool node_is(const Node *node, Operation operation) {
    return node->kind == NODE_OPERATE && node->operation == operation;
}

static inline bool node_is_integer(const Node *node, int64_t integer) {
    return node->kind == NODE_CONSTANT && node->storage == STORAGE_INTEGER &&
           node->constant.integer == integer;
}

// The value beneath any guards.
static inline Node *node_unguarded(Node *node) {
    while (node->kind == NODE_GUARD)
        node = input(node, GUARD_VALUE);
    return node;
}

static inline size_t block_successor_count(const Block *block) {
    return (size_t)(block->successors[0] != NULL) + (block->successors[1] != NULL);
}

static inline uint32_t places_register_count(Places places) {
    uint32_t count = 0;
    for (const Frame *frame = places.frame; frame; frame = frame->caller)
        count += frame->register_count;
    return count;
}

size_t block_predecessor_index(const Block *block, const Block *predecessor);

// Making nodes

Node *graph_constant(Graph *graph, Storage storage, Slot value); // equal constants are one node
Node *graph_integer(Graph *graph, int64_t integer);
Node *graph_number(Graph *graph, double number);
Node *graph_bool(Graph *graph, bool truth);

// A node in no block yet. `inputs` is copied; NULL leaves them to be filled in.
Node *node_new(Graph *graph, NodeKind kind, Storage storage, size_t input_count, Node *const *inputs);
void node_add_input(Graph *graph, Node *node, Node *value);

// Adds a node just before `place`, with the same origin.
Node *node_new_before(Graph *graph, Node *place, NodeKind kind, Storage storage, size_t input_count,
                      Node *const *inputs);

// A phi at the top of the block, with the origin and name of `model`. The caller fills in its inputs.
Node *phi_new(Graph *graph, Block *block, Storage storage, const Node *model);

// Adds an operation just before `place`, with the same origin.
Node *operate_before(Graph *graph, Node *place, Operation operation, Node *const *operands);
#define OPERATE(graph, place, operation, ...) \
    operate_before(graph, place, operation, (Node *[MAX_OPERANDS]){__VA_ARGS__})

// Editing

void node_append(Block *block, Node *node);
void node_insert_before(Node *place, Node *node);
void node_remove(Node *node);
void node_move_before(Node *place, Node *node);

// Removes the node, and gives all its uses to the other.
void node_replace(Node *node, Node *replacement);

// Replaces the node by a new operation, and returns that. A phi's replacement goes after the block's phis.
Node *operate_instead(Graph *graph, Node *node, Operation operation, Node *const *operands);
#define REPLACE(graph, node, operation, ...) \
    operate_instead(graph, node, operation, (Node *[MAX_OPERANDS]){__VA_ARGS__})

Block *block_new(Graph *graph, const char *name, double frequency);

// An `edge` is an index in Block.successors. Linking leaves the caller to add an input to each phi of `to`,
// and unlinking removes those inputs itself.
void block_link(Graph *graph, Block *from, size_t edge, Block *to);
void block_unlink(Graph *graph, Block *from, size_t edge);
void block_end_with_jump(Graph *graph, Block *from, Block *to);

// The branch has the origin of `like`. The caller fills in a condition, or a second successor, that is NULL.
void block_end_with_branch(Graph *graph, Block *from, const Node *like, Node *condition, Block *if_true,
                           Block *if_false);

// Puts a block on an edge, and returns it.
Block *block_split_edge(Graph *graph, Block *from, size_t edge);

// Moves the nodes after `node`, and the successors, to a new block, and returns it. The old one has no end.
Block *block_split_after(Graph *graph, Node *node);

// Moves the nodes and successors of `from` to the end of `to`, whose own end has been removed.
void block_absorb(Graph *graph, Block *to, Block *from);
