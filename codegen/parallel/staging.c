#include "codegen/parallel/staging.h"

#include "runtime/value/context.h"

#define FOOTPRINT(s, node) ((s)->rules->flow->footprints[(node)->id])

static bool node_writes(const Staging *s, const Node *node, LocationId location) {
    return footprint_use(FOOTPRINT(s, node), location) & USE_WRITES;
}

static bool writes(const Staging *s, const LocationAccess *access) {
    return (access->use & USE_WRITES) ||
           ((access->use & USE_LOOKS_UP) && !s->locations[access->location].is_table);
}

bool footprint_leaves_the_rules(Footprint footprint) {
    return (footprint_use(footprint, LOCATION_BARRIER) | footprint_use(footprint, LOCATION_UNWINDING)) &
           USE_WRITES;
}

bool staging_is_invariant(const Staging *s, LocationId location) {
    return location >= FIRST_GLOBAL_LOCATION && !s->locations[location].written;
}

bool staging_repeats(const Staging *s, const Node *node) {
    FOR_EACH_ITEM(access, FOOTPRINT(s, node))
        if (access->use != USE_READS || !staging_is_invariant(s, access->location))
            return false;
    for (size_t i = 0; i < node->input_count; i++)
        if (!node_is_operand(s->rules->graph, input(node, i)))
            return false;
    return node->kind == NODE_OPERATE || node->kind == NODE_LOAD;
}

bool staging_worker_has(const Staging *s, const Node *node, LocationId location) {
    FOR_EACH_ITEM(access, FOOTPRINT(s, node))
        if (access->location == location && (access->use & USE_READS))
            return !access_web(access)->is_late && !staging_is_invariant(s, location);
    return false;
}

// What a plan may assume

// Whether a global is likely to be written seldom: the rules can read it and then leave it alone, as `$1 in
// seen` does. A sum or a maximum is read only on the way to being written.
static bool looks_settled(const Staging *s, LocationId location) {
    const LocationAccess *last = s->rules->flow->last[location];
    bool *leads_to_write = BY_BLOCK(s->rules->graph, bool);
    for (const LocationAccess *access = last; access; access = access->earlier)
        if (access->use & USE_WRITES)
            mark_blocks_before(access->node->block, leads_to_write);
    for (const LocationAccess *access = last; access; access = access->earlier) {
        leads_to_write[access->node->block->id] |= (access->use & USE_WRITES) != 0;
        if (!leads_to_write[access->node->block->id])
            return true;
    }
    return false;
}

// A call that may leave the rules is first tried without a stop, since a worker can stop inside it.
static void choose_stops(Staging *s, bool may_assume) {
    Rules *rules = s->rules;
    // Elements that typeof() can tell apart, or that have a spelling of their own, keep that in flags which
    // the main thread may be changing.
    bool has_tables = may_assume && !(rules->ir.record_loop.usage & (USES_TYPEOF | USES_STICKY_CONVFMT));
    dataflow_solve(rules->flow, NULL);
    for (LocationId location = FIRST_GLOBAL_LOCATION; location < location_count(&rules->ir); location++) {
        unsigned uses = rules->flow->uses[location];
        s->locations[location].not_table = !has_tables;
        s->locations[location].settled =
            may_assume && (uses & USE_READS) && (uses & USE_WRITES) && looks_settled(s, location);
    }
    FOR_EACH_NODE(node, rules->graph->blocks) {
        s->stops[node->id] = node->kind != NODE_CALL && footprint_leaves_the_rules(FOOTPRINT(s, node));
        FOR_EACH_ITEM(access, FOOTPRINT(s, node))
            s->stops[node->id] |= (access->use & USE_WRITES) && s->locations[access->location].settled;
    }
}

// One attempt at staging, with the stops that have been chosen so far

static void start_attempt(Staging *s) {
    const Dataflow *flow = s->rules->flow;
    s->nodes = BY_NODE(flow->graph, NodeStage);
    s->under_late_branch = BY_BLOCK(flow->graph, bool);
    s->has_late_work = BY_BLOCK(flow->graph, bool);
    for (LocationId location = 0; location < location_count(flow->graph->ir); location++) {
        LocationStage *stage = &s->locations[location];
        unsigned changes = flow->uses[location] & (USE_WRITES | USE_LOOKS_UP);
        stage->is_table = changes == USE_LOOKS_UP && !stage->not_table;
        stage->written = changes && !stage->is_table;
        bool is_carried = stage->written && (location >= FIRST_GLOBAL_LOCATION || location == LOCATION_MATCH);
        for (const LocationAccess *access = flow->last[location]; access; access = access->earlier) {
            Web *web = access_web(access);
            web->is_late = is_carried && web->from_entry;
            web->is_needed = s->rules->outlives[location] && web->reaches_end;
        }
    }
}

static void raise_flag(Staging *s, bool *flag) {
    s->changed |= !*flag;
    *flag = true;
}

static void need(Staging *s, const Node *node) {
    if (node_is_operand(s->rules->graph, node) || !s->rules->is_live[node->block->id])
        return;
    raise_flag(s, &s->nodes[node->id].is_needed);
    s->has_late_work[node->block->id] = true;
}

// The storages of scalars come first in their enum, and each has a `send_` operation.
static bool can_be_sent(Storage storage) {
    return storage <= STORAGE_VALUE;
}

// Both threads can run an assignment, and a tuple is sent whole unless one of its parts is late. Any other
// write that the main thread needs, it must make.
static bool access_must_be_late(const Staging *s, const LocationAccess *access) {
    const Web *web = access_web(access);
    if (access->location == LOCATION_WORLD || access->location == LOCATION_OUTPUT)
        return access->location == LOCATION_WORLD || !s->workers_print;
    if (web->is_late && ((access->use & USE_READS) || access->location == LOCATION_TUPLE))
        return true;
    return web->is_needed && writes(s, access) && access->location != LOCATION_TUPLE &&
           access->node->kind != NODE_STORE;
}

// Whether the node only appends to the buffer that is its first input.
static bool only_appends(const Node *node) {
    const OperationInfo *info = &operation_table[node->operation];
    return node->kind == NODE_OPERATE && info->result == ROLE_VOID && info->operands[0] == ROLE_BUFFER &&
           !operation_has_operand(info, ROLE_MARK);
}

static bool is_late(const Staging *s, const Node *node) {
    return node->kind != NODE_CONSTANT && s->nodes[node->id].side == SIDE_LATE;
}

static Side side_of(const Staging *s, const Node *node) {
    bool late = s->under_late_branch[node->block->id] || s->must_run[node->id] ||
                (s->nodes[node->id].is_needed && !can_be_sent(node->storage));
    FOR_EACH_ITEM(access, FOOTPRINT(s, node))
        late |= access_must_be_late(s, access);
    for (size_t i = only_appends(node); i < node->input_count; i++)
        late |= is_late(s, input(node, i)) ||
                (node->kind == NODE_PHI && is_late(s, node->block->predecessors.items[i]->last));
    return late ? SIDE_LATE : only_appends(node) && is_late(s, input(node, 0)) ? SIDE_DIVERTED : SIDE_EARLY;
}

// The main thread runs a late node, an assignment that it needs, and a branch that it follows.
static void note_main_runs(Staging *s, const Node *node) {
    for (size_t i = 0; i < node->input_count; i++) {
        need(s, input(node, i));
        if (node->kind == NODE_PHI)
            need(s, node->block->predecessors.items[i]->last);
    }
    FOR_EACH_ITEM(access, FOOTPRINT(s, node)) {
        if (access->use & USE_READS)
            raise_flag(s, &access_web(access)->is_needed);
        if (is_late(s, node) && writes(s, access))
            raise_flag(s, &access_web(access)->is_late);
    }
}

static void stage_node(Staging *s, const Node *node) {
    NodeStage *stage = &s->nodes[node->id];
    Side side = side_of(s, node);
    s->changed |= side != stage->side;
    if (side != stage->side && node->kind == NODE_BRANCH && !s->under_late_branch[node->block->id]) {
        rules_find_region(s->rules, node->block);
        FOR_EACH(block, s->rules->region)
            s->under_late_branch[block->id] = true;
    }
    stage->side = side;
    if (side != SIDE_EARLY || (node->kind == NODE_STORE && access_web(FOOTPRINT(s, node).items)->is_needed))
        need(s, node);
    if (side == SIDE_LATE || (stage->is_needed && (node->kind == NODE_STORE || node->kind == NODE_BRANCH)))
        note_main_runs(s, node);
}

static void follow_if_needed(Staging *s, const Block *branch) {
    if (branch->last->kind != NODE_BRANCH || s->nodes[branch->last->id].is_needed ||
        rules_doomed_side(s->rules, branch))
        return;
    rules_find_region(s->rules, branch);
    FOR_EACH(block, s->rules->region)
        if (s->has_late_work[block->id])
            need(s, branch->last);
}

static void choose_sides(Staging *s) {
    const Rules *rules = s->rules;
    do {
        s->changed = false;
        FOR_EACH_NODE(node, rules->live)
            if (!node_is_operand(rules->graph, node) && !node_is_release(node))
                stage_node(s, node);
        if (!s->changed)
            for (uint32_t i = rules->live.count; i--;)
                follow_if_needed(s, rules->live.items[i]);
    } while (s->changed);
}

// Learning from an attempt. Each of these sets `changed` if another is needed.

// Returns whether any stop lies ahead.
static bool cancel_first_stops(Staging *s, const Block *block, SerialReason obstacle, bool *visited) {
    if (visited[block->id])
        return false;
    visited[block->id] = true;
    FOR_EACH_NODE_OF(node, block) {
        if (!s->stops[node->id])
            continue;
        s->must_run[node->id] = true;
        if (node_writes(s, node, LOCATION_BARRIER)) {
            s->obstacle = obstacle;
            s->obstacle_at = node;
        }
        return true;
    }
    bool found = false;
    for (size_t edge = 0; edge < block_successor_count(block); edge++)
        found |= cancel_first_stops(s, block->successors[edge], obstacle, visited);
    return found;
}

// A worker cannot tell whether it would enter this doomed block, so the stops after it must run after all.
static void cancel_stops(Staging *s, const Block *doomed, SerialReason obstacle) {
    s->changed = true;
    if (!cancel_first_stops(s, doomed, obstacle, BY_BLOCK(s->rules->graph, bool))) {
        s->obstacle = obstacle;
        s->obstacle_at = doomed->first;
    }
}

static void review_late_node(Staging *s, const Node *node) {
    const Block *doomed = node->kind == NODE_BRANCH ? rules_doomed_side(s->rules, node->block) : NULL;
    if (doomed)
        cancel_stops(s, doomed, SERIAL_UNFORESEEN);
    FOR_EACH_ITEM(access, FOOTPRINT(s, node))
        if ((access->use & USE_LOOKS_UP) && s->locations[access->location].is_table)
            raise_flag(s, &s->locations[access->location].not_table);
    bool is_seen = node_writes(s, node, LOCATION_WORLD) || node_writes(s, node, LOCATION_FAILURE) ||
                   node_writes(s, node, LOCATION_OUTPUT) || footprint_leaves_the_rules(FOOTPRINT(s, node));
    s->changed |= is_seen && s->workers_print;
    s->workers_print &= !is_seen;
}

// Stops are reviewed first, since a new one may take away the reason for all the rest.
static void review(Staging *s) {
    FOR_EACH_NODE(node, s->rules->live)
        if (is_late(s, node) && !s->must_run[node->id] && footprint_leaves_the_rules(FOOTPRINT(s, node)))
            raise_flag(s, &s->stops[node->id]);
    if (s->changed)
        return;
    FOR_EACH_NODE(node, s->rules->live)
        if (is_late(s, node))
            review_late_node(s, node);
}

// Fills in the summary of a staging that has met no obstacle so far.
static void conclude(Staging *s) {
    const Dataflow *flow = s->rules->flow;
    bool reads_early = false;
    for (const LocationAccess *access = flow->last[LOCATION_RECORD]; access; access = access->earlier) {
        s->sends_record |= is_late(s, access->node);
        reads_early |= !is_late(s, access->node);
        s->obstacle_at = access->node;
    }
    if (s->sends_record && !reads_early)
        s->obstacle = SERIAL_NOTHING_EARLY;
    FOR_EACH_NODE(node, flow->graph->blocks) {
        s->has_late_part |= s->nodes[node->id].is_needed;
        s->sends_record |= is_late(s, node) && footprint_leaves_the_rules(FOOTPRINT(s, node));
        FOR_EACH_ITEM(access, FOOTPRINT(s, node)) {
            const LocationStage *stage = &s->locations[access->location];
            s->assumes |= stage->is_table || (stage->settled && s->stops[node->id] && writes(s, access));
        }
    }
}

Staging staging_decide(Rules *rules, bool may_assume) {
    Graph *graph = rules->graph;
    Staging s = {rules, .locations = ARENA_ARRAY(&graph->arena, LocationStage, location_count(graph->ir)),
                 .stops = BY_NODE(graph, bool), .must_run = BY_NODE(graph, bool), .workers_print = true};
    choose_stops(&s, may_assume);
    do {
        for (uint32_t id = 0; id < graph->node_count; id++)
            s.stops[id] &= !s.must_run[id];
        if (rules_cut(rules, s.stops)) {
            start_attempt(&s);
            choose_sides(&s);
            review(&s);
        } else {
            cancel_stops(&s, graph->blocks.items[0], SERIAL_EVERY_RECORD);
        }
    } while (s.changed && !s.obstacle);
    if (!s.obstacle)
        conclude(&s);
    return s;
}
