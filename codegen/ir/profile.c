#include "codegen/ir/profile.h"

void profiles_free(FunctionProfile *profiles, size_t count) {
    for (size_t i = 0; i < count; i++)
        free(profiles[i].sites);
    free(profiles);
}

// A label's count is the sum of the edges into it. Branches and loops, which are counted directly, are added
// first, since some of them lead backwards.
void profile_count_runs(const IrFunction *function, const FunctionProfile *profile, double *runs) {
    Site *sites = atomic_load(&profile->sites);
    const Instruction *code = function->code.items;
    memset(runs, 0, function->code.count * sizeof *runs);
    for (size_t at = 0; at < function->code.count; at++) {
        if (code[at].kind == IR_BRANCH || code[at].kind == IR_LOOP)
            runs[ir_label_instruction(function, code[at].target)] += RELAXED_LOAD(sites[at].taken);
        if (code[at].kind == IR_BRANCH)
            runs[ir_label_instruction(function, code[at].otherwise)] += RELAXED_LOAD(sites[at].untaken);
    }
    double arriving = RELAXED_LOAD(profile->calls);
    for (size_t at = 0; at < function->code.count; at++) {
        arriving = runs[at] += arriving;
        if (code[at].kind == IR_JUMP)
            runs[ir_label_instruction(function, code[at].target)] += arriving;
        if (code[at].kind == IR_JUMP || code[at].kind == IR_BRANCH || code[at].kind == IR_LOOP)
            arriving = 0;
    }
}

// Inner loops come first, so each sees the count of its entries before that is scaled with an outer one.
void profile_allow_for_compiled_loops(const IrFunction *function, Site *sites, double *runs) {
    for (size_t end = 0; end < function->code.count; end++) {
        const Instruction *loop = &function->code.items[end];
        double handovers = loop->kind == IR_LOOP ? RELAXED_LOAD(sites[end].untaken) : 0;
        size_t top = handovers > 0 ? ir_label_instruction(function, loop->target) : 0;
        if (!top)
            continue;
        double counted = runs[top - 1] - handovers;
        double scale = counted > 1 ? runs[top - 1] / counted : handovers;
        for (size_t at = top; at <= end; at++)
            runs[at] *= scale;
    }
}
