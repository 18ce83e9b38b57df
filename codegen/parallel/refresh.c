#include "codegen/parallel/refresh.h"

enum { MOST_PLACES = 64 }; // each costs a pass over the rules

static void assign_to_itself(IrFunction *copy, Ref global, Storage storage) {
    if (storage == STORAGE_INTEGER || storage == STORAGE_NUMBER || storage == STORAGE_OPTIONAL) {
        VECTOR_PUSH(copy->code, (Instruction){IR_COPY, .result = global, .operands = {global}});
    } else if (storage == STORAGE_STRING || storage == STORAGE_VALUE) {
        bool is_string = storage == STORAGE_STRING;
        Ref held = ref_to(SPACE_LOCAL, copy->registers.count);
        VECTOR_PUSH(copy->registers, (Register){NULL, storage});
        VECTOR_PUSH(copy->code, (Instruction){IR_OPERATE, is_string ? OP_retain_string : OP_retain_value,
                                              .result = held, .operands = {global}});
        VECTOR_PUSH(copy->code, (Instruction){IR_OPERATE, is_string ? OP_release_string : OP_release_value,
                                              .operands = {global}});
        VECTOR_PUSH(copy->code, (Instruction){IR_MOVE, .result = global, .operands = {held}});
    }
}

// Assigns to itself each global that is written by the instructions from `first` up to `after`, and read by
// those from there up to `end`.
static void refresh(const Footprints *footprints, const IrFunction *rules, size_t first, size_t after,
                    size_t end, IrFunction *copy) {
    uint8_t *earlier = memory_allocate_zeroed(2, footprints->shared_locations);
    uint8_t *later = earlier + footprints->shared_locations;
    footprint_summarise(footprints, rules, first, after, earlier);
    footprint_summarise(footprints, rules, after, end, later);
    for (size_t global = 0; global < footprints->ir->globals.count; global++)
        if ((earlier[FIRST_GLOBAL_LOCATION + global] & USE_WRITES) &&
            (later[FIRST_GLOBAL_LOCATION + global] & USE_READS))
            assign_to_itself(copy, ref_to(SPACE_GLOBAL, global),
                             footprints->ir->globals.items[global].storage);
    free(earlier);
}

IrFunction refresh_rules(const Footprints *footprints) {
    const RecordLoop *loop = &footprints->ir->record_loop;
    const IrFunction *rules = footprints->ir->functions.items[loop->function];
    IrFunction copy = {.name = rules->name, .position = rules->position, .runs_once = rules->runs_once};
    for (size_t i = 0; i < rules->registers.count; i++)
        VECTOR_PUSH(copy.registers, rules->registers.items[i]);
    for (size_t i = 0; i < rules->labels.count; i++)
        VECTOR_PUSH(copy.labels, rules->labels.items[i]);
    for (size_t i = 0; i < rules->arguments.count; i++)
        VECTOR_PUSH(copy.arguments, rules->arguments.items[i]);

    size_t start = ir_label_instruction(rules, loop->rules);
    size_t end = ir_label_instruction(rules, loop->unwind);
    for (size_t at = 0, places = 0; at < rules->code.count; at++) {
        const Instruction *instruction = &rules->code.items[at];
        if (instruction->kind == IR_LABEL && instruction->target < copy.labels.count)
            copy.labels.items[instruction->target].instruction = (uint32_t)copy.code.count;
        VECTOR_PUSH(copy.code, *instruction);
        bool ends_loop = at > start && instruction[-1].kind == IR_LOOP;
        if (at > start && at < end && (ends_loop || instruction->kind == IR_CALL) && places++ < MOST_PLACES)
            refresh(footprints, rules, ends_loop ? ir_label_instruction(rules, instruction[-1].target) : at,
                    at + 1, end, &copy);
    }
    return copy;
}
