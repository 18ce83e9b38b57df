#include "codegen/opt/analysis/program.h"

static void set_add(uint64_t *set, Ref ref) {
    if (ref.space == SPACE_GLOBAL)
        set[ref.index / SET_WORD_BITS] |= (uint64_t)1 << ref.index % SET_WORD_BITS;
}

static void summarise_own_code(const IrProgram *ir, const IrFunction *function, Summary *summary) {
    for (size_t at = 0; at < function->code.count; at++) {
        const Instruction *instruction = &function->code.items[at];
        if (instruction->kind == IR_OPERATE)
            summary->effects |= operation_table[instruction->operation].effects & ~(Effects)NATIVE;
        set_add(summary->writes, instruction->result);
        Refs operands = ir_operands(ir, function, instruction);
        for (size_t i = 0; i < operands.count; i++)
            set_add(summary->reads, operands.items[i]);
    }
}

// Returns whether the caller's summary grew.
static bool include(Summary *caller, const Summary *callee, size_t words) {
    uint64_t added = callee->effects & ~caller->effects;
    caller->effects |= callee->effects;
    for (size_t i = 0; i < words; i++) {
        added |= (callee->reads[i] & ~caller->reads[i]) | (callee->writes[i] & ~caller->writes[i]);
        caller->reads[i] |= callee->reads[i];
        caller->writes[i] |= callee->writes[i];
    }
    return added;
}

static Summary *summarise_functions(const IrProgram *ir, Arena *arena) {
    size_t words = ir->globals.count / SET_WORD_BITS + 1;
    Summary *summaries = ARENA_ARRAY(arena, Summary, ir->functions.count);
    for (size_t i = 0; i < ir->functions.count; i++) {
        summaries[i] = (Summary){0, ARENA_ARRAY(arena, uint64_t, words), ARENA_ARRAY(arena, uint64_t, words)};
        summarise_own_code(ir, ir->functions.items[i], &summaries[i]);
    }
    // A callee is mostly numbered after its callers, so few rounds are needed in this order.
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = ir->functions.count; i-- > 0;) {
            const IrFunction *function = ir->functions.items[i];
            for (size_t at = 0; at < function->code.count; at++)
                if (function->code.items[at].kind == IR_CALL)
                    grew |= include(&summaries[i], &summaries[function->code.items[at].function], words);
        }
    }
    return summaries;
}

// Whether the instruction may give its operand another name: a register, a parameter or a dynamic value.
static bool renames(const Instruction *instruction) {
    return instruction->kind != IR_OPERATE || instruction->operation == OP_retain_array ||
           instruction->operation == OP_box_array;
}

static const uint64_t *find_renamed_globals(const IrProgram *ir, Arena *arena) {
    size_t words = ir->globals.count / SET_WORD_BITS + 1;
    uint64_t *renamed = ARENA_ARRAY(arena, uint64_t, words);
    FOR_EACH_ITEM(function, ir->functions) {
        FOR_EACH_ITEM(instruction, (*function)->code) {
            Refs operands = ir_operands(ir, *function, instruction);
            for (size_t i = 0; i < operands.count && renames(instruction); i++)
                set_add(renamed, operands.items[i]);
            if (instruction->kind == IR_OPERATE &&
                (instruction->operation == OP_get_symbol || instruction->operation == OP_refresh_symbols))
                memset(renamed, UINT8_MAX, words * sizeof *renamed);
        }
    }
    return renamed;
}

ProgramAnalysis program_analyse(const IrProgram *ir, const FunctionProfile *profiles) {
    ProgramAnalysis program = {ir, profiles};
    program.summaries = summarise_functions(ir, &program.arena);
    program.renamed_globals = find_renamed_globals(ir, &program.arena);
    program.liveness = ARENA_ARRAY(&program.arena, const Live *, ir->functions.count);
    return program;
}

const Live *program_liveness(ProgramAnalysis *program, uint32_t function) {
    if (!program->liveness[function])
        program->liveness[function] =
            liveness_of(program->ir, program->ir->functions.items[function], &program->arena);
    return program->liveness[function];
}

const FunctionProfile *program_profile(const ProgramAnalysis *program, uint32_t function) {
    const FunctionProfile *profile = program->profiles ? &program->profiles[function] : NULL;
    return profile && atomic_load(&profile->sites) ? profile : NULL;
}
