// The instructions are visited in order, with the node that each register holds at that point. An edge
// records the registers that are live at its target, and the target gets a phi wherever its edges differ. A
// loop's header gets one for every live register, since its back edge is yet to come. `fold` later removes
// those that prove needless.
#include "codegen/opt/utils/build.h"

#include "codegen/opt/analysis/effects.h"
#include "codegen/opt/analysis/program.h"
#include "codegen/opt/graph/interval.h"

#include <assert.h>

// An instruction that can be jumped to.
typedef struct Target {
    Block *block;
    LIST(Node **) arrivals; // for each predecessor, the values of the live registers
    Node **phis;            // once it is placed as a loop's header
    bool is_header;         // some jump goes back to it
} Target;

typedef struct Builder {
    Graph *graph;
    uint32_t number;
    const IrFunction *function;
    Extent extent;
    const Live *live;
    Site *sites; // or NULL
    double *runs, scale;
    Target *targets; // by instruction

    Block *block; // NULL where the code cannot be reached
    uint32_t at;
    Node **values; // by register
    bool needs_snapshot;

    // Of an inlined function
    uint32_t inlined_call; // as Origin has it
    const Frame *caller;   // NULL if the caller cannot be resumed
    Nodes caller_values;
    Node *result;
} Builder;

// Nodes

static Origin origin_here(const Builder *b) {
    Origin origin = {b->number, b->at, b->function->code.items[b->at].position, b->inlined_call};
    if (b->sites) {
        origin.element =
            RELAXED_LOAD(b->sites[b->at].element) | RELAXED_LOAD(b->sites[b->at].earlier_element);
        origin.kind = RELAXED_LOAD(b->sites[b->at].kind);
        origin.distrusted = RELAXED_LOAD(b->sites[b->at].distrusted);
    }
    return origin;
}

static Node *append(Builder *b, NodeKind kind, Storage storage, size_t count, Node *const *inputs) {
    Node *node = node_new(b->graph, kind, storage, count, inputs);
    node->origin = origin_here(b);
    node_append(b->block, node);
    return node;
}

// A node that a variable holds has the variable's range, and takes its name.
static Node *held_by(Node *node, const Register *variable) {
    if (node->kind == NODE_CONSTANT || !variable->name)
        return node;
    if (!node->name)
        node->name = variable->name;
    if (node->storage == STORAGE_INTEGER && variable->has_range)
        node->range = interval_meet(node->range, (Interval){variable->low, variable->high});
    return node;
}

// A register that is read before it is assigned is never really used, so any value will do.
static Node *value_of(const Builder *b, uint32_t index) {
    if (b->values[index])
        return b->values[index];
    return graph_constant(b->graph, b->function->registers.items[index].storage, (Slot){.text = {0}});
}

static Node *read_ref(Builder *b, Ref ref) {
    const IrProgram *ir = b->graph->ir;
    if (ref.space == SPACE_LOCAL)
        return value_of(b, ref.index);
    if (ref.space == SPACE_CONSTANT)
        return graph_constant(b->graph, ir->constants.items[ref.index].storage,
                              ir->constants.items[ref.index].value);
    Node *load = append(b, NODE_LOAD, ir->globals.items[ref.index].storage, 0, NULL);
    load->index = ref.index;
    return held_by(load, &ir->globals.items[ref.index]);
}

static void write_ref(Builder *b, Ref ref, Node *value) {
    if (ref.space == SPACE_LOCAL) {
        b->values[ref.index] = held_by(value, &b->function->registers.items[ref.index]);
    } else if (ref.space == SPACE_GLOBAL) {
        held_by(value, &b->graph->ir->globals.items[ref.index]);
        append(b, NODE_STORE, STORAGE_VOID, 1, &value)->index = ref.index;
        b->needs_snapshot = true;
    }
}

// Gives a value what the profile saw of it here. A parameter has no instruction of its own, so if a guess
// about it fails, that is recorded against the first instruction that read it.
static void note_seen(const Builder *b, Node *value, size_t operand) {
    uint8_t seen = b->sites ? RELAXED_LOAD(b->sites[b->at].operands[operand]) : 0;
    if (!seen || value->kind == NODE_CONSTANT)
        return;
    if (value->kind == NODE_PARAMETER && !value->seen)
        value->origin = origin_here(b);
    value->seen |= seen;
}

static Node *build_with_operands(Builder *b, NodeKind kind, Storage storage, const Instruction *instruction) {
    Refs operands = ir_operands(b->graph->ir, b->function, instruction);
    Node *node = node_new(b->graph, kind, storage, operands.count, NULL);
    for (size_t i = 0; i < operands.count; i++) {
        node->inputs[i] = read_ref(b, operands.items[i]);
        if (kind == NODE_OPERATE)
            note_seen(b, node->inputs[i], i);
    }
    node->origin = origin_here(b);
    node_append(b->block, node);
    return node;
}

// Snapshots

static Node *build_snapshot(Builder *b) {
    Live live = b->live[b->at];
    Node *snapshot = append(b, NODE_SNAPSHOT, STORAGE_VOID, 0, NULL);
    b->needs_snapshot = false;
    if (!live.registers || (b->inlined_call && !b->caller))
        return snapshot;

    Frame *frame = ARENA_NEW(&b->graph->arena, Frame);
    *frame = (Frame){b->number, b->at, live.registers, live.count, .caller = b->caller};
    snapshot->places.frame = frame;
    for (uint32_t i = 0; i < live.count; i++)
        node_add_input(b->graph, snapshot, value_of(b, live.registers[i]));
    FOR_EACH(value, b->caller_values)
        node_add_input(b->graph, snapshot, value);
    return snapshot;
}

static void provide_snapshot(Builder *b) {
    if (b->needs_snapshot && b->graph->speculates)
        build_snapshot(b);
}

// Control

static double frequency_at(const Builder *b, uint32_t at) {
    return b->runs[at] * b->scale;
}

static const char *name_at(const Builder *b, uint32_t at) {
    const Instruction *instruction = &b->function->code.items[at];
    return instruction->kind == IR_LABEL ? b->function->labels.items[instruction->target].name : "resume";
}

// Adds an edge from the current block. It comes in by a block of its own if the branch has two to one target.
static void flow_to(Builder *b, size_t edge, uint32_t at) {
    Graph *graph = b->graph;
    Target *target = &b->targets[at];
    Live live = b->live[at];
    if (!target->block)
        target->block = block_new(graph, name_at(b, at), frequency_at(b, at));
    if (edge == 1 && b->block->successors[0] == target->block)
        block_split_edge(graph, b->block, 0);
    block_link(graph, b->block, edge, target->block);

    if (target->phis) {
        for (uint32_t i = 0; i < live.count; i++)
            node_add_input(graph, target->phis[i], value_of(b, live.registers[i]));
        return;
    }
    Node **values = ARENA_ARRAY(&graph->arena, Node *, live.count);
    for (uint32_t i = 0; i < live.count; i++)
        values[i] = value_of(b, live.registers[i]);
    LIST_PUSH(graph, target->arrivals, values);
}

static void jump_to(Builder *b, uint32_t at) {
    append(b, NODE_JUMP, STORAGE_VOID, 0, NULL);
    flow_to(b, 0, at);
    b->block = NULL;
}

static Node *build_phi(Builder *b, uint32_t index) {
    const Register *variable = &b->function->registers.items[index];
    return held_by(append(b, NODE_PHI, variable->storage, 0, NULL), variable);
}

// Goes on in the block of the current instruction, with what its edges bring.
static void enter_target(Builder *b) {
    Target *target = &b->targets[b->at];
    Live live = b->live[b->at];
    b->block = target->block;
    b->needs_snapshot = true;
    for (uint32_t i = 0; i < live.count; i++) {
        Node *value = target->arrivals.items[0][i];
        bool differs = false;
        FOR_EACH(arrival, target->arrivals)
            differs |= arrival[i] != value;
        if (differs) {
            value = build_phi(b, live.registers[i]);
            FOR_EACH(arrival, target->arrivals)
                node_add_input(b->graph, value, arrival[i]);
        }
        b->values[live.registers[i]] = value;
    }
}

// The current block becomes the preheader.
static void enter_header(Builder *b) {
    Target *target = &b->targets[b->at];
    Live live = b->live[b->at];
    provide_snapshot(b);
    Block *preheader = b->block;
    target->block = block_new(b->graph, preheader->name, preheader->frequency);
    block_end_with_jump(b->graph, preheader, target->block);
    preheader->name = "loop.start";
    preheader->frequency =
        b->at > 0 && (b->sites || b->at > b->extent.first) ? frequency_at(b, b->at - 1) : b->scale;

    b->block = target->block;
    b->needs_snapshot = true;
    target->phis = ARENA_ARRAY(&b->graph->arena, Node *, live.count);
    for (uint32_t i = 0; i < live.count; i++) {
        target->phis[i] = build_phi(b, live.registers[i]);
        node_add_input(b->graph, target->phis[i], value_of(b, live.registers[i]));
        b->values[live.registers[i]] = target->phis[i];
    }
}

// Instructions

static void arrive(Builder *b) {
    Target *target = &b->targets[b->at];
    bool is_label = b->function->code.items[b->at].kind == IR_LABEL;
    if (b->block && (target->block || is_label)) {
        provide_snapshot(b);
        jump_to(b, b->at);
    }
    if (!target->block)
        return;
    enter_target(b);
    if (target->is_header)
        enter_header(b);
}

static void build_operation(Builder *b, const Instruction *instruction) {
    Operation operation = instruction->operation;
    if (operation == OP_forget)
        return;
    Node *node =
        build_with_operands(b, NODE_OPERATE, role_storage(operation_table[operation].result), instruction);
    node->operation = operation;
    interval_refine(node);
    b->needs_snapshot |= !node_is_repeatable(b->graph, node);
    write_ref(b, instruction->result, node);
}

static void build_call(Builder *b, const Instruction *instruction) {
    Node *call = build_with_operands(
        b, NODE_CALL, b->graph->ir->functions.items[instruction->function]->result, instruction);
    call->index = instruction->function;
    b->needs_snapshot = true;
    write_ref(b, instruction->result, call);
}

static void build_branch(Builder *b, const Instruction *instruction) {
    Node *branch = build_with_operands(b, NODE_BRANCH, STORAGE_VOID, instruction);
    if (b->sites) {
        branch->counts[0] = RELAXED_LOAD(b->sites[b->at].taken);
        branch->counts[1] = RELAXED_LOAD(b->sites[b->at].untaken);
    }
    flow_to(b, 0, ir_label_instruction(b->function, instruction->target));
    flow_to(b, 1, ir_label_instruction(b->function, instruction->otherwise));
    b->block = NULL;
}

static void build_instruction(Builder *b, const Instruction *instruction) {
    provide_snapshot(b);
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE: build_operation(b, instruction); break;
    case IR_COPY:
    case IR_MOVE: write_ref(b, instruction->result, read_ref(b, instruction->operands[0])); break;
    case IR_CALL: build_call(b, instruction); break;
    case IR_LABEL: break;
    case IR_JUMP:
    case IR_LOOP: jump_to(b, ir_label_instruction(b->function, instruction->target)); break;
    case IR_BRANCH: build_branch(b, instruction); break;
    case IR_RETURN:
        if (!b->inlined_call)
            build_with_operands(b, NODE_RETURN, STORAGE_VOID, instruction);
        else if (b->function->result != STORAGE_VOID)
            b->result = read_ref(b, instruction->operands[0]);
        break;
    }
}

// Functions and loops

static void mark_header(Builder *b, Label label, uint32_t from) {
    uint32_t at = ir_label_instruction(b->function, label);
    if (at <= from && at >= b->extent.first)
        b->targets[at].is_header = true;
}

static Builder start_builder(Graph *graph, Unit unit) {
    const IrFunction *function = graph->ir->functions.items[unit.function];
    const FunctionProfile *profile = program_profile(graph->program, unit.function);
    Builder b = {graph,
                 unit.function,
                 function,
                 unit_extent(graph->ir, unit),
                 program_liveness(graph->program, unit.function),
                 profile ? atomic_load(&profile->sites) : NULL,
                 .runs = ARENA_ARRAY(&graph->arena, double, function->code.count),
                 .scale = 1,
                 .targets = ARENA_ARRAY(&graph->arena, Target, function->code.count),
                 .values = ARENA_ARRAY(&graph->arena, Node *, function->registers.count),
                 .needs_snapshot = true};
    b.at = b.extent.first;
    if (profile)
        profile_count_runs(function, profile, b.runs);
    if (b.sites)
        profile_allow_for_compiled_loops(function, b.sites, b.runs);
    for (uint32_t at = b.extent.first; at < b.extent.end; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_JUMP || instruction->kind == IR_LOOP || instruction->kind == IR_BRANCH)
            mark_header(&b, instruction->target, at);
        if (instruction->kind == IR_BRANCH)
            mark_header(&b, instruction->otherwise, at);
    }
    return b;
}

static void build_extent(Builder *b) {
    for (b->at = b->extent.first; b->at < b->extent.end; b->at++) {
        arrive(b);
        if (b->block)
            build_instruction(b, &b->function->code.items[b->at]);
    }
}

// A loop on its own ends in an exit for each place outside it that it jumps to.
static void build_loop_exits(Builder *b) {
    for (b->at = 0; b->at < b->function->code.count; b->at++) {
        if (extent_holds(b->extent, b->at) || !b->targets[b->at].block)
            continue;
        enter_target(b);
        Node *snapshot = build_snapshot(b);
        append(b, NODE_EXIT, STORAGE_VOID, 1, &snapshot)->assumption = ASSUME_NOTHING;
    }
}

static void build_parameter(Builder *b, uint32_t index) {
    const Register *variable = &b->function->registers.items[index];
    Node *parameter = append(b, NODE_PARAMETER, variable->storage, 0, NULL);
    parameter->index = index;
    b->values[index] = held_by(parameter, variable);
    LIST_PUSH(b->graph, b->graph->parameters, parameter);
}

void build_unit(Graph *graph) {
    Builder b = start_builder(graph, graph->unit);
    bool is_loop = graph->unit.loop != WHOLE_FUNCTION;
    b.block = block_new(graph, "entry", is_loop ? 1 : b.runs[0]);
    Live live = b.live[b.at];
    for (uint32_t i = 0; i < (is_loop ? live.count : b.function->parameter_count); i++)
        build_parameter(&b, is_loop ? live.registers[i] : i);
    provide_snapshot(&b);
    build_extent(&b);
    build_loop_exits(&b);
}

// The snapshot after a call describes the caller while the callee runs, except that it has the result.
static void suspend_caller(Builder *b, const Node *call) {
    const Node *after = call->next;
    while (after && after->kind != NODE_SNAPSHOT)
        after = after->next;
    if (!after || !after->places.frame)
        return;
    const Frame *resumed = after->places.frame;
    assert(resumed->function == call->origin.function &&
           resumed->instruction == call->origin.instruction + 1);
    Ref result =
        b->graph->ir->functions.items[resumed->function]->code.items[call->origin.instruction].result;
    uint32_t *registers = ARENA_ARRAY(&b->graph->arena, uint32_t, resumed->register_count);
    Frame *frame = ARENA_NEW(&b->graph->arena, Frame);
    *frame = (Frame){resumed->function, resumed->instruction, registers, 0, result, resumed->caller};
    for (uint32_t i = 0; i < after->input_count; i++) {
        if (input(after, i) == call)
            continue;
        if (i < resumed->register_count)
            registers[frame->register_count++] = resumed->registers[i];
        LIST_PUSH(b->graph, b->caller_values, input(after, i));
    }
    b->caller = frame;
}

void build_in_place_of(Graph *graph, Node *call) {
    Builder b = start_builder(graph, (Unit){call->index, WHOLE_FUNCTION});
    LIST_PUSH(graph, graph->inlined_calls, call->origin);
    b.inlined_call = graph->inlined_calls.count;
    b.scale = call->block->frequency / (b.runs[0] > 1 ? b.runs[0] : 1);
    if (graph->speculates)
        suspend_caller(&b, call);
    for (uint32_t i = 0; i < call->input_count; i++)
        write_ref(&b, ref_to(SPACE_LOCAL, i), input(call, i));

    Block *before = call->block;
    Block *after = block_split_after(graph, call);
    b.block = block_new(graph, b.function->name, before->frequency);
    block_end_with_jump(graph, before, b.block);
    build_extent(&b);
    if (b.block)
        block_end_with_jump(graph, b.block, after);
    if (call->storage == STORAGE_VOID)
        node_remove(call);
    else
        node_replace(call, b.result ? b.result : graph_constant(graph, call->storage, (Slot){.text = {0}}));
}
