#include "codegen/parallel/rules.h"

#include "codegen/parallel/refresh.h"

enum { NONE = -1 };

// Building

static NodeId node_at(const Rules *rules, Label label) {
    const RecordLoop *loop = &rules->footprints->ir->record_loop;
    if (label == loop->next)
        return rules->end;
    return ir_label_instruction(rules->function, label) - ir_label_instruction(rules->function, loop->rules);
}

static void link_node(Rules *rules, NodeId id) {
    RuleNode *node = &rules->nodes[id];
    const Instruction *instruction = node->instruction;
    bool jumps =
        instruction->kind == IR_JUMP || instruction->kind == IR_LOOP || instruction->kind == IR_BRANCH;
    node->successors[node->successor_count++] = jumps ? node_at(rules, instruction->target) : id + 1;
    if (instruction->kind == IR_BRANCH)
        node->successors[node->successor_count++] = node_at(rules, instruction->otherwise);
}

static void link_predecessors(Rules *rules) {
    RuleNode *nodes = rules->nodes;
    for (RuleNode *node = nodes; node < nodes + rules->end; node++)
        for (size_t i = 0; i < node->successor_count; i++)
            nodes[node->successors[i]].end_predecessor++;
    uint32_t count = 0;
    for (RuleNode *node = nodes; node <= nodes + rules->end; node++) {
        node->first_predecessor = count;
        count += node->end_predecessor;
        node->end_predecessor = node->first_predecessor;
    }
    rules->predecessors = ARENA_ARRAY(&rules->arena, NodeId, count);
    for (NodeId id = 0; id < rules->end; id++)
        for (size_t i = 0; i < nodes[id].successor_count; i++)
            rules->predecessors[nodes[nodes[id].successors[i]].end_predecessor++] = id;
}

void rules_build(Rules *rules, const Footprints *footprints) {
    const RecordLoop *loop = &footprints->ir->record_loop;
    IrFunction *function = memory_allocate(sizeof *function);
    *function = refresh_rules(footprints);
    uint32_t first = ir_label_instruction(function, loop->rules);
    *rules = (Rules){footprints, function, footprints->shared_locations + function->registers.count,
                     .end = ir_label_instruction(function, loop->unwind) + 1 - first};
    rules->nodes = ARENA_ARRAY(&rules->arena, RuleNode, rules->end + 1);
    rules->stamps = ARENA_ARRAY(&rules->arena, uint32_t, rules->end + 1);
    for (NodeId id = 0; id < rules->end; id++) {
        RuleNode *node = &rules->nodes[id];
        node->instruction = &function->code.items[first + id];
        node->first_access = (uint32_t)rules->accesses.count;
        footprint_add(footprints, node->instruction, function, &rules->accesses);
        node->end_access = (uint32_t)rules->accesses.count;
        link_node(rules, id);
    }
    link_predecessors(rules);
    rules->web_of = ARENA_ARRAY(&rules->arena, uint32_t, rules->accesses.count);
    rules->webs = ARENA_ARRAY(&rules->arena, Web, rules->accesses.count);
}

void rules_release(Rules *rules) {
    ir_function_free(rules->function);
    free(rules->function);
    free(rules->accesses.items);
    free(rules->flood.items);
    arena_free(&rules->arena);
}

unsigned rules_use(const Rules *rules, NodeId node, LocationId location) {
    unsigned use = 0;
    for (uint32_t i = rules->nodes[node].first_access; i < rules->nodes[node].end_access; i++)
        use |= rules->accesses.items[i].location == location ? rules->accesses.items[i].use : 0;
    return use;
}

NodeId rules_doomed_side(const Rules *rules, NodeId node) {
    for (size_t i = 0; i < rules->nodes[node].successor_count; i++)
        if (rules->nodes[rules->nodes[node].successors[i]].doomed)
            return rules->nodes[node].successors[i];
    return 0;
}

// Searches of the graph. Each starts the list `flood` afresh, and goes through it as it grows.

static void flood_start(Rules *rules) {
    rules->stamp++;
    rules->flood.count = 0;
}

static void flood_add(Rules *rules, NodeId node) {
    if (!rules_flood_has(rules, node))
        VECTOR_PUSH(rules->flood, node);
    rules->stamps[node] = rules->stamp;
}

static void flood_forward(Rules *rules, NodeId from, bool doomed, NodeId excluded) {
    const RuleNode *node = &rules->nodes[from];
    for (size_t i = 0; i < node->successor_count; i++)
        if (rules->nodes[node->successors[i]].doomed == doomed && node->successors[i] != excluded)
            flood_add(rules, node->successors[i]);
}

static void flood_backward(Rules *rules, bool passes_stops) {
    for (size_t i = 0; i < rules->flood.count; i++) {
        const RuleNode *node = &rules->nodes[rules->flood.items[i]];
        for (uint32_t at = node->first_predecessor; at < node->end_predecessor; at++)
            if (passes_stops || !rules->nodes[rules->predecessors[at]].stops)
                flood_add(rules, rules->predecessors[at]);
    }
}

void rules_list_controlled(Rules *rules, NodeId branch) {
    NodeId join = rules->nodes[branch].join;
    flood_start(rules);
    flood_forward(rules, branch, false, join);
    for (size_t i = 0; i < rules->flood.count; i++)
        flood_forward(rules, rules->flood.items[i], false, join);
}

void rules_list_stops(Rules *rules, NodeId doomed) {
    flood_start(rules);
    flood_add(rules, doomed);
    for (size_t i = 0; i < rules->flood.count; i++)
        if (!rules->nodes[rules->flood.items[i]].stops)
            flood_forward(rules, rules->flood.items[i], true, rules->end);
    size_t kept = 0;
    for (size_t i = 0; i < rules->flood.count; i++)
        if (rules->nodes[rules->flood.items[i]].stops)
            rules->flood.items[kept++] = rules->flood.items[i];
    rules->flood.count = kept;
}

void rules_list_before_writes(Rules *rules, LocationId location) {
    flood_start(rules);
    for (NodeId id = 0; id < rules->end; id++)
        if (rules_use(rules, id, location) & USE_WRITES)
            flood_add(rules, id);
    flood_backward(rules, true);
}

static void find_live_nodes(Rules *rules) {
    flood_start(rules);
    flood_add(rules, rules->end);
    flood_backward(rules, false);
    for (NodeId id = 0; id <= rules->end; id++)
        rules->nodes[id].doomed = !rules_flood_has(rules, id);

    flood_start(rules);
    if (!rules->nodes[0].doomed)
        flood_add(rules, 0);
    for (size_t i = 0; i < rules->flood.count; i++)
        flood_forward(rules, rules->flood.items[i], false, (NodeId)NONE);
    for (NodeId id = 0; id <= rules->end; id++)
        rules->nodes[id].live = rules_flood_has(rules, id);
}

// Joins, by Cooper, Harvey and Kennedy's algorithm for dominators, on the reversed graph.

// Lists the live nodes in post-order from the end, and gives each its place in that list as its rank.
static void rank_from(Rules *rules, NodeId id, uint32_t *ranks) {
    rules->stamps[id] = rules->stamp;
    for (uint32_t at = rules->nodes[id].first_predecessor; at < rules->nodes[id].end_predecessor; at++)
        if (rules->nodes[rules->predecessors[at]].live && !rules_flood_has(rules, rules->predecessors[at]))
            rank_from(rules, rules->predecessors[at], ranks);
    ranks[id] = (uint32_t)rules->flood.count;
    VECTOR_PUSH(rules->flood, id);
}

static NodeId meet(const Rules *rules, const uint32_t *ranks, NodeId left, NodeId right) {
    while (left != right) {
        NodeId *lower = ranks[left] < ranks[right] ? &left : &right;
        *lower = rules->nodes[*lower].join;
    }
    return left;
}

static void find_joins(Rules *rules) {
    uint32_t *ranks = memory_allocate_zeroed(rules->end + 1, sizeof *ranks);
    flood_start(rules);
    rank_from(rules, rules->end, ranks);
    for (NodeId id = 0; id <= rules->end; id++)
        rules->nodes[id].join = id == rules->end ? id : (NodeId)NONE;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t rank = rules->flood.count - 1; rank--;) {
            RuleNode *node = &rules->nodes[rules->flood.items[rank]];
            NodeId join = (NodeId)NONE;
            for (const NodeId *next = node->successors; next < node->successors + node->successor_count;
                 next++)
                if (rules->nodes[*next].join != (NodeId)NONE)
                    join = join == (NodeId)NONE ? *next : meet(rules, ranks, join, *next);
            changed |= join != node->join;
            node->join = join;
        }
    }
    free(ranks);

    // Jumps go forwards, and any later post-dominator will do.
    for (NodeId id = 0; id < rules->end; id++)
        while (rules->nodes[id].instruction->kind == IR_BRANCH && rules->nodes[id].join < id)
            rules->nodes[id].join = rules->nodes[rules->nodes[id].join].join;
}

// Webs. Each use is followed backwards to the writes that it may see, and they are united.

static uint32_t find_web(Rules *rules, uint32_t access) {
    while (rules->web_of[access] != access)
        access = rules->web_of[access] = rules->web_of[rules->web_of[access]];
    return access;
}

static void unite(Rules *rules, uint32_t left, uint32_t right) {
    left = find_web(rules, left);
    right = find_web(rules, right);
    rules->webs[left].from_entry |= rules->webs[right].from_entry;
    rules->web_of[right] = left;
}

// Notes the writes of the location that a node makes, for the read `access` or else for the end of the
// record. Returns whether earlier ones can be seen through them.
static bool see_writes(Rules *rules, NodeId id, LocationId location, uint32_t access) {
    bool transparent = true;
    for (uint32_t i = rules->nodes[id].first_access; i < rules->nodes[id].end_access; i++) {
        unsigned use = rules->accesses.items[i].location == location ? rules->accesses.items[i].use : 0;
        transparent &= !(use & (USE_REPLACES | USE_EMPTIES));
        if ((use & (USE_WRITES | USE_LOOKS_UP)) && access == (uint32_t)NONE)
            rules->webs[find_web(rules, i)].reaches_end = true;
        else if (use & (USE_WRITES | USE_LOOKS_UP))
            unite(rules, access, i);
    }
    return transparent;
}

// Follows a read back from the node `from`, and unites it with each write that it may see. The flood holds
// the nodes that reads of this location have already passed, and `wanted_by` one such read for each of them.
static void trace_back(Rules *rules, LocationId location, NodeId from, uint32_t access, uint32_t *wanted_by) {
    size_t next = rules->flood.count;
    if (rules_flood_has(rules, from)) {
        unite(rules, access, wanted_by[from]);
        return;
    }
    flood_add(rules, from);
    wanted_by[from] = access;
    for (; next < rules->flood.count; next++) {
        const RuleNode *node = &rules->nodes[rules->flood.items[next]];
        if (node == rules->nodes && access != (uint32_t)NONE)
            rules->webs[find_web(rules, access)].from_entry = true;
        for (uint32_t at = node->first_predecessor; at < node->end_predecessor; at++) {
            NodeId before = rules->predecessors[at];
            if (!rules->nodes[before].live || !see_writes(rules, before, location, access))
                continue;
            if (!rules_flood_has(rules, before))
                wanted_by[before] = access;
            else if (access != (uint32_t)NONE)
                unite(rules, access, wanted_by[before]);
            flood_add(rules, before);
        }
    }
}

typedef struct LocationRead {
    LocationId location;
    NodeId node;
    uint32_t access;
} LocationRead;

static int compare_readings(const void *left, const void *right) {
    return (int)((const LocationRead *)left)->location - (int)((const LocationRead *)right)->location;
}

static void find_webs(Rules *rules) {
    VECTOR(LocationRead) readings = {0};
    for (NodeId id = 0; id < rules->end; id++) {
        for (uint32_t i = rules->nodes[id].first_access; i < rules->nodes[id].end_access; i++) {
            rules->web_of[i] = i;
            rules->webs[i] = (Web){0};
            if (rules->nodes[id].live)
                VECTOR_PUSH(readings, (LocationRead){rules->accesses.items[i].location, id, i});
        }
    }
    if (readings.count)
        qsort(readings.items, readings.count, sizeof(LocationRead), compare_readings);

    uint32_t *wanted_by = memory_allocate_zeroed(rules->end + 1, sizeof *wanted_by);
    for (size_t i = 0; i < readings.count; i++) {
        LocationRead reading = readings.items[i];
        if (i == 0 || readings.items[i - 1].location != reading.location)
            flood_start(rules);
        if (rules->accesses.items[reading.access].use & USE_READS)
            trace_back(rules, reading.location, reading.node, reading.access, wanted_by);
        bool is_last = i + 1 == readings.count || readings.items[i + 1].location != reading.location;
        if (is_last && reading.location < rules->footprints->shared_locations) {
            flood_start(rules);
            trace_back(rules, reading.location, rules->end, (uint32_t)NONE, wanted_by);
        }
    }
    for (uint32_t i = 0; i < rules->accesses.count; i++)
        rules->web_of[i] = find_web(rules, i);
    free(wanted_by);
    free(readings.items);
}

bool rules_analyse(Rules *rules) {
    find_live_nodes(rules);
    if (rules->nodes[0].doomed)
        return false;
    find_joins(rules);
    find_webs(rules);
    return true;
}
