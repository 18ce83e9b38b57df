#include "codegen/opt/nest.h"

#include "codegen/ir/element.h"
#include "codegen/opt/optimiser.h"

enum {
    LONGEST_NEST = 400,  // in instructions
    LONGEST_CALLEE = 60, // a longer one is not inlined, and a call would spoil the nest
    MOST_LIVE_VALUES = 100,
};

// Beside these, checking an element or converting a number costs nothing worth a second copy of the loop.
static bool is_slow(Operation operation) {
    Effects effects = operation_table[operation].effects;
    return effects_written(effects) & STATE_BITS(RECORD, BUFFERS, STREAMS, MATCH, CONTROL, WORLD) &&
           operation != OP_set_unwinding && operation != OP_set_exit_status && operation != OP_enter_region;
}

static bool invites_guesses(Operation operation) {
    static const Operation WHOLE[] = {OP_modulo,   OP_is_multiple, OP_bits_and,    OP_bits_or,
                                      OP_bits_xor, OP_shift_left,  OP_shift_right, OP_substring_start};
    for (size_t i = 0; i < COUNT_OF(WHOLE); i++)
        if (operation == WHOLE[i])
            return true;
    Element element = element_of(operation);
    return element_has_numeric_keys(element) && element.access < ACCESS_HAS;
}

typedef struct Survey {
    bool is_slow, invites_guesses, has_inner_loop;
} Survey;

// A straight run of instructions that ends by jumping out of the loop happens once, so it may be slow.
static bool leaves_loop(const IrFunction *function, Extent extent, uint32_t at) {
    while (function->code.items[at].kind == IR_OPERATE || function->code.items[at].kind == IR_COPY)
        at++;
    const Instruction *end = &function->code.items[at];
    return end->kind == IR_JUMP && !extent_holds(extent, ir_label_instruction(function, end->target));
}

static void survey(const IrProgram *ir, Unit unit, Survey *found, bool is_callee) {
    const IrFunction *function = ir->functions.items[unit.function];
    Extent extent = unit_extent(ir, unit);
    found->is_slow |= extent.end - extent.first > (is_callee ? LONGEST_CALLEE : LONGEST_NEST);
    for (uint32_t at = extent.first; at < extent.end && !found->is_slow; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_OPERATE) {
            found->is_slow |=
                is_slow(instruction->operation) && (is_callee || !leaves_loop(function, extent, at));
            found->invites_guesses |= invites_guesses(instruction->operation);
        } else if (instruction->kind == IR_LOOP && at != unit.loop) {
            found->has_inner_loop = true;
            found->is_slow |= is_callee;
        } else if (instruction->kind == IR_CALL) {
            found->is_slow |= is_callee;
            survey(ir, (Unit){instruction->function, WHOLE_FUNCTION}, found, true);
        }
    }
}

// Within a general copy only the innermost loops get nests, so no code is compiled more than three times.
Graph *nest_for(Graph *graph, Unit loop, bool within_nest) {
    Survey found = {0};
    survey(graph->ir, loop, &found, false);
    uint32_t top = unit_extent(graph->ir, loop).first;
    if (graph->effort != EFFORT_FULL || found.is_slow || !found.invites_guesses ||
        (within_nest && found.has_inner_loop) ||
        optimiser_liveness(graph->optimiser, loop.function)[top].count > MOST_LIVE_VALUES)
        return NULL;
    Graph *nest = optimise(graph->optimiser, loop, EFFORT_FULL, FALLBACK_GENERAL);
    LIST_PUSH(graph, graph->nests, nest);
    return nest;
}

bool nest_scans(const Graph *nest) {
    FOR_EACH_NODE(node, nest->blocks)
        if (node_is(node, OP_claim_numbers) || node_is(node, OP_claim_numeric))
            return true;
    return false;
}
