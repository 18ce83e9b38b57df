// A unit is what the JIT compiles at one time: a function, or one loop that is entered in mid-run.
#pragma once

#include "codegen/ir/ir.h"

enum { WHOLE_FUNCTION = 0 }; // no LOOP instruction can be a function's first

typedef struct Unit {
    uint32_t function;
    uint32_t loop; // the index of its LOOP instruction, or WHOLE_FUNCTION
} Unit;

// A range of a function's instructions.
typedef struct Extent {
    uint32_t first, end;
} Extent;

static inline Extent unit_extent(const IrProgram *ir, Unit unit) {
    const IrFunction *function = ir->functions.items[unit.function];
    if (unit.loop == WHOLE_FUNCTION)
        return (Extent){0, (uint32_t)function->code.count};
    return (Extent){ir_loop_top(function, unit.loop), unit.loop + 1};
}

static inline bool extent_holds(Extent extent, uint32_t instruction) {
    return extent.first <= instruction && instruction < extent.end;
}

// Whether the unit is the whole of a section such as BEGIN.
static inline bool unit_runs_once(const IrProgram *ir, Unit unit) {
    return unit.loop == WHOLE_FUNCTION && ir->functions.items[unit.function]->runs_once;
}

static inline Position unit_position(const IrProgram *ir, Unit unit) {
    const IrFunction *function = ir->functions.items[unit.function];
    return unit.loop == WHOLE_FUNCTION ? function->position : function->code.items[unit.loop].position;
}
