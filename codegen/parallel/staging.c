#include "codegen/parallel/staging.h"

#include "runtime/value/context.h"

static const LocationAccess *access_at(const Staging *s, uint32_t access) {
    return &s->rules->accesses.items[access];
}

static WebStage *web_at(const Staging *s, uint32_t access) {
    return &s->webs[s->rules->web_of[access]];
}

// NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared
#define FOR_EACH_ACCESS(i, s, node) \
    for (uint32_t i = (s)->rules->nodes[node].first_access; i < (s)->rules->nodes[node].end_access; i++)

#define FOR_EACH_LIVE_NODE(id, s)                   \
    for (NodeId id = 0; id < (s)->rules->end; id++) \
        if ((s)->rules->nodes[id].live)
// NOLINTEND(bugprone-macro-parentheses)

static bool is_global(const Staging *s, LocationId location) {
    return location_is_global(s->rules->footprints, location);
}

static bool is_register(const Staging *s, LocationId location) {
    return location >= s->rules->footprints->shared_locations;
}

static bool writes(const Staging *s, uint32_t access) {
    const LocationAccess *a = access_at(s, access);
    return (a->use & USE_WRITES) || ((a->use & USE_LOOKS_UP) && !s->locations[a->location].is_table);
}

static bool touches(const Staging *s, NodeId node, LocationId location) {
    return rules_use(s->rules, node, location) & USE_WRITES;
}

static bool is_unwinding_exit(const Staging *s, NodeId node) {
    return node + 1 == s->rules->end;
}

static bool leaves_the_rules(const Staging *s, NodeId node) {
    return touches(s, node, LOCATION_BARRIER) || touches(s, node, LOCATION_UNWINDING) ||
           is_unwinding_exit(s, node);
}

bool staging_is_invariant(const Staging *s, uint32_t access) {
    return is_global(s, access_at(s, access)->location) &&
           !s->locations[access_at(s, access)->location].written;
}

static bool result_can_be_sent(const Staging *s, NodeId node) {
    Storage storage =
        ir_storage(s->rules->footprints->ir, s->rules->function, s->rules->nodes[node].instruction->result);
    return storage == STORAGE_BOOL || storage == STORAGE_INTEGER || storage == STORAGE_NUMBER ||
           storage == STORAGE_OPTIONAL || storage == STORAGE_TEXT || storage == STORAGE_STRING ||
           storage == STORAGE_VALUE;
}

bool staging_repeats(const Staging *s, NodeId node) {
    FOR_EACH_ACCESS(i, s, node)
        if (!(access_at(s, i)->use & USE_RESULT) &&
            (writes(s, i) || !staging_is_invariant(s, i) || (access_at(s, i)->use & USE_LOOKS_UP)))
            return false;
    return s->rules->nodes[node].instruction->kind != IR_CALL;
}

bool staging_shares_result(const Staging *s, NodeId node) {
    uint32_t last = s->rules->nodes[node].end_access - 1;
    return s->nodes[node].side == SIDE_EARLY &&
           s->rules->nodes[node].instruction->result.space != SPACE_NONE && web_at(s, last)->used_late;
}

bool staging_worker_has(const Staging *s, NodeId node, LocationId location) {
    FOR_EACH_ACCESS(i, s, node)
        if (access_at(s, i)->location == location && (access_at(s, i)->use & USE_READS))
            return !web_at(s, i)->late && !staging_is_invariant(s, i);
    return false;
}

// What lasts from one record to the next

static void add_outside_reads(const Staging *s, uint32_t function, uint8_t *uses) {
    const Accesses *summary = &s->rules->footprints->functions[function];
    for (size_t i = 0; i < summary->count; i++)
        uses[summary->items[i].location] |= (uint8_t)summary->items[i].use;
}

// What the rules may read of earlier records, and what may be read once they return or move to another file.
static void find_outliving_locations(Staging *s) {
    const Footprints *footprints = s->rules->footprints;
    const IrProgram *ir = footprints->ir;
    const IrFunction *function = s->rules->function;
    size_t first = (size_t)(s->rules->nodes[0].instruction - function->code.items);
    uint8_t *uses = memory_allocate_zeroed(footprints->shared_locations, 1);
    footprint_summarise(footprints, function, first, first + s->rules->end, uses);
    uses[LOCATION_RECORD] = 0;

    for (size_t at = 0; at < first; at++)
        if (function->code.items[at].kind == IR_CALL)
            add_outside_reads(s, function->code.items[at].function, uses);
    const IrFunction *run = ir->functions.items[ENTRY_RUN];
    for (const Instruction *at = run->code.items + run->code.count; at-- > run->code.items;) {
        if (at->kind == IR_CALL && at->function == ir->record_loop.function)
            break;
        if (at->kind == IR_CALL)
            add_outside_reads(s, at->function, uses);
    }
    add_outside_reads(s, ENTRY_DISPATCH, uses);

    for (LocationId location = 0; location < footprints->shared_locations; location++)
        s->locations[location].outlives =
            (is_global(s, location) || location <= LOCATION_MATCH) && (uses[location] & USE_READS);
    free(uses);
}

// Whether a global is likely to be written seldom: the rules can read it and then leave it alone, as `$1 in
// seen` does. A sum or a maximum is read only on the way to being written.
static bool looks_settled(const Staging *s, LocationId location) {
    rules_list_before_writes(s->rules, location);
    for (NodeId id = 0; s->rules->flood.count && id < s->rules->end; id++)
        if (!rules_flood_has(s->rules, id) && rules_use(s->rules, id, location))
            return true;
    return false;
}

// Elements that typeof() can tell apart, or that have a spelling of their own, keep that in flags which the
// main thread may be changing.
static bool elements_can_be_copied(const IrProgram *ir) {
    for (size_t i = 0; i < ir->functions.count; i++) {
        const IrFunction *function = ir->functions.items[i];
        for (const Instruction *at = function->code.items; at < function->code.items + function->code.count;
             at++)
            if (at->kind == IR_OPERATE && at->operation == OP_cache_converted_text)
                return false;
    }
    return !(ir->record_loop.usage & USES_TYPEOF);
}

static void make_assumptions(Staging *s) {
    const Rules *rules = s->rules;
    uint8_t *uses = memory_allocate_zeroed(rules->footprints->shared_locations, 1);
    size_t first = (size_t)(rules->nodes[0].instruction - rules->function->code.items);
    footprint_summarise(rules->footprints, rules->function, first, first + rules->end, uses);
    bool copyable = elements_can_be_copied(rules->footprints->ir);
    for (LocationId location = FIRST_GLOBAL_LOCATION; location < rules->footprints->shared_locations;
         location++) {
        s->locations[location].settled =
            (uses[location] & USE_READS) && (uses[location] & USE_WRITES) && looks_settled(s, location);
        s->locations[location].not_table = !copyable;
    }
    free(uses);
}

// Whether a worker is to stop before the node. A call is first tried without, since a
// worker can stop inside it.
static bool should_stop(const Staging *s, NodeId node) {
    FOR_EACH_ACCESS(i, s, node)
        if ((access_at(s, i)->use & USE_WRITES) && s->locations[access_at(s, i)->location].settled)
            return true;
    return s->rules->nodes[node].instruction->kind != IR_CALL && leaves_the_rules(s, node);
}

// One attempt at staging, with the stops that have been chosen so far

static void start_attempt(Staging *s) {
    const Rules *rules = s->rules;
    for (LocationId location = 0; location < rules->location_count; location++)
        s->locations[location].written = s->locations[location].is_table = false;
    FOR_EACH_LIVE_NODE(id, s)
        FOR_EACH_ACCESS(i, s, id)
            s->locations[access_at(s, i)->location].written |= (access_at(s, i)->use & USE_WRITES) != 0;
    FOR_EACH_LIVE_NODE(id, s) {
        FOR_EACH_ACCESS(i, s, id) {
            LocationStage *location = &s->locations[access_at(s, i)->location];
            if (access_at(s, i)->use & USE_LOOKS_UP) {
                location->is_table = !location->written && !location->not_table;
                location->written = !location->is_table;
            }
        }
    }

    memset(s->webs, 0, rules->accesses.count * sizeof *s->webs);
    for (NodeId id = 0; id < rules->end; id++)
        s->nodes[id] = (NodeStage){.must_run = s->nodes[id].must_run};
    FOR_EACH_LIVE_NODE(id, s) {
        FOR_EACH_ACCESS(i, s, id) {
            LocationId location = access_at(s, i)->location;
            const Web *web = &rules->webs[rules->web_of[i]];
            bool is_carried = (is_global(s, location) || location == LOCATION_MATCH) && web->from_entry &&
                              s->locations[location].written;
            web_at(s, i)->late |= is_carried;
            web_at(s, i)->used_late |= s->locations[location].outlives && web->reaches_end;
        }
    }
}

// Whether the node only appends to the buffer that is its first operand.
static bool only_appends(const Instruction *instruction) {
    const OperationInfo *info = &operation_table[instruction->operation];
    return instruction->kind == IR_OPERATE && info->result == ROLE_VOID && info->operands[0] == ROLE_BUFFER &&
           !operation_has_operand(info, ROLE_MARK);
}

static bool access_must_be_late(const Staging *s, NodeId node, uint32_t i) {
    const LocationAccess *access = access_at(s, i);
    const WebStage *web = web_at(s, i);
    if (access->location == LOCATION_WORLD || access->location == LOCATION_OUTPUT)
        return access->location == LOCATION_WORLD || !s->workers_print;
    if ((access->use & USE_READS) && web->late)
        return true;
    if (!writes(s, i))
        return false;
    bool can_be_sent =
        access->location == LOCATION_TUPLE || ((access->use & USE_RESULT) && result_can_be_sent(s, node));
    return web->unshared || (web->used_late && !can_be_sent);
}

static Side side_of(const Staging *s, NodeId node) {
    if (s->nodes[node].under_late_branch || s->nodes[node].must_run)
        return SIDE_LATE;
    Side side = SIDE_EARLY;
    FOR_EACH_ACCESS(i, s, node) {
        if (!access_must_be_late(s, node, i))
            continue;
        if (i != s->rules->nodes[node].first_access || !only_appends(s->rules->nodes[node].instruction))
            return SIDE_LATE;
        side = SIDE_DIVERTED;
    }
    return side;
}

// Notes what follows from a node being late. All the writes of a temporary stay on one side, so
// that each side knows when it owns a reference. So do those of one that is consumed under a late
// branch, which workers skip.
static void make_late(Staging *s, NodeId node) {
    const Instruction *instruction = s->rules->nodes[node].instruction;
    FOR_EACH_ACCESS(i, s, node) {
        const LocationAccess *access = access_at(s, i);
        WebStage *web = web_at(s, i);
        web->late |= writes(s, i);
        web->used_late |= (access->use & USE_READS) && !is_release(instruction);
        web->unshared |= access->location == LOCATION_TUPLE && writes(s, i);
        web->unshared |= is_register(s, access->location) &&
                         (writes(s, i) || ((access->use & USE_CONSUMES) && s->nodes[node].under_late_branch));
    }
    if (instruction->kind == IR_BRANCH) {
        rules_list_controlled(s->rules, node);
        for (size_t i = 0; i < s->rules->flood.count; i++)
            s->nodes[s->rules->flood.items[i]].under_late_branch = true;
    }
}

// Whether the main thread has anything to do at a node.
static bool has_late_work(const Staging *s, NodeId node) {
    const Instruction *instruction = s->rules->nodes[node].instruction;
    FOR_EACH_ACCESS(i, s, node)
        if ((access_at(s, i)->use & USE_CONSUMES) && is_register(s, access_at(s, i)->location) &&
            web_at(s, i)->used_late)
            return true;
    bool is_work = instruction->kind != IR_LABEL || is_unwinding_exit(s, node);
    return (is_work && s->nodes[node].side != SIDE_EARLY) || staging_shares_result(s, node);
}

static bool follow_if_needed(Staging *s, NodeId branch) {
    if (s->nodes[branch].followed || s->nodes[branch].side != SIDE_EARLY ||
        rules_doomed_side(s->rules, branch))
        return false;
    rules_list_controlled(s->rules, branch);
    for (size_t i = 0; i < s->rules->flood.count && !s->nodes[branch].followed; i++)
        s->nodes[branch].followed = has_late_work(s, s->rules->flood.items[i]);
    FOR_EACH_ACCESS(i, s, branch)
        web_at(s, i)->used_late |= s->nodes[branch].followed;
    return s->nodes[branch].followed;
}

static void choose_sides(Staging *s) {
    // For each node, whether it was under a late branch when its side was last chosen.
    bool *handled = memory_allocate_zeroed(s->rules->end, sizeof *handled);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH_LIVE_NODE(id, s) {
            Side side = side_of(s, id);
            if (side == s->nodes[id].side && handled[id] == s->nodes[id].under_late_branch)
                continue;
            changed = true;
            s->nodes[id].side = side;
            handled[id] = s->nodes[id].under_late_branch;
            if (side == SIDE_LATE)
                make_late(s, id);
        }
    }
    free(handled);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH_LIVE_NODE(id, s)
            changed |= s->rules->nodes[id].instruction->kind == IR_BRANCH && follow_if_needed(s, id);
    }
}

// Learning from an attempt. Each of these returns whether another is needed.

// A worker cannot tell whether it would reach this doomed node, so the stops after it must run after all.
static bool cancel_stops(Staging *s, NodeId doomed, SerialReason obstacle) {
    rules_list_stops(s->rules, doomed);
    if (!s->rules->flood.count) {
        s->obstacle = obstacle;
        s->obstacle_at = doomed;
    }
    for (size_t i = 0; i < s->rules->flood.count; i++) {
        NodeId node = s->rules->flood.items[i];
        s->nodes[node].must_run = true;
        if (touches(s, node, LOCATION_BARRIER)) {
            s->obstacle = obstacle;
            s->obstacle_at = node;
        }
    }
    return true;
}

static bool review_late_node(Staging *s, NodeId id) {
    bool again = false;
    FOR_EACH_ACCESS(i, s, id) {
        LocationStage *location = &s->locations[access_at(s, i)->location];
        if ((access_at(s, i)->use & USE_LOOKS_UP) && location->is_table)
            again = location->not_table = true;
    }
    bool is_seen = touches(s, id, LOCATION_WORLD) || touches(s, id, LOCATION_FAILURE) ||
                   touches(s, id, LOCATION_OUTPUT) || leaves_the_rules(s, id);
    if (is_seen && s->workers_print) {
        s->workers_print = false;
        again = true;
    }
    return again;
}

// Stops are reviewed first, since a new one may take away the reason for all the rest.
static bool review(Staging *s) {
    bool again = false;
    FOR_EACH_LIVE_NODE(id, s)
        if (s->nodes[id].side == SIDE_LATE && !s->nodes[id].must_run && leaves_the_rules(s, id))
            again = s->rules->nodes[id].stops = true;
    if (again)
        return true;
    FOR_EACH_LIVE_NODE(id, s) {
        NodeId doomed = rules_doomed_side(s->rules, id);
        if (s->nodes[id].side != SIDE_LATE)
            continue;
        again |= doomed && cancel_stops(s, doomed, SERIAL_UNFORESEEN);
        again |= review_late_node(s, id);
    }
    return again;
}

// Fills in the summary of a staging that has met no obstacle so far.
static void conclude(Staging *s) {
    bool reads_early = false;
    for (NodeId id = s->rules->end; id--;) {
        if (s->rules->nodes[id].live && rules_use(s->rules, id, LOCATION_RECORD)) {
            reads_early |= s->nodes[id].side != SIDE_LATE;
            s->sends_record |= s->nodes[id].side == SIDE_LATE;
            s->obstacle_at = id;
        }
        s->has_late_part |= s->rules->nodes[id].live && has_late_work(s, id);
        FOR_EACH_ACCESS(i, s, id) {
            const LocationStage *location = &s->locations[access_at(s, i)->location];
            s->assumes |=
                location->is_table || (location->settled && s->rules->nodes[id].stops && writes(s, i));
        }
    }
    if (s->sends_record && !reads_early)
        s->obstacle = SERIAL_NOTHING_EARLY;
    s->sends_record |= s->rules->nodes[s->rules->end - 1].live;
}

Staging staging_decide(Rules *rules, bool may_assume) {
    Staging s = {rules, memory_allocate_zeroed(rules->end, sizeof(NodeStage)),
                 memory_allocate_zeroed(rules->accesses.count, sizeof(WebStage)),
                 memory_allocate_zeroed(rules->location_count, sizeof(LocationStage)), .workers_print = true};
    find_outliving_locations(&s);
    for (LocationId location = 0; location < rules->location_count; location++)
        s.locations[location].not_table = true;
    if (may_assume)
        make_assumptions(&s);
    for (NodeId id = 0; id < rules->end; id++)
        rules->nodes[id].stops = should_stop(&s, id);

    for (bool again = true; again && !s.obstacle;) {
        for (NodeId id = 0; id < rules->end; id++)
            rules->nodes[id].stops &= !s.nodes[id].must_run;
        if (rules_analyse(rules)) {
            start_attempt(&s);
            choose_sides(&s);
            again = review(&s);
        } else {
            cancel_stops(&s, 0, SERIAL_EVERY_RECORD);
        }
    }
    if (!s.obstacle)
        conclude(&s);
    return s;
}

void staging_free(Staging *staging) {
    free(staging->nodes);
    free(staging->webs);
    free(staging->locations);
}
