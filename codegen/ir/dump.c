#include "codegen/ir/ir.h"

#include "runtime/base/escape.h"

enum { LONGEST_TEXT_SHOWN = 60 };

static void dump_double(double number, const char *suffix, FILE *out) {
    if (value_is_unset(value_of_number(number)))
        fputs("unset", out);
    else
        fprintf(out, "%.17g%s", number, suffix);
}

void ir_dump_constant(const Constant *constant, FILE *out) {
    Slot value = constant->value;
    if (constant->storage == STORAGE_BOOL) {
        fputs(value.truth ? "true" : "false", out);
    } else if (constant->storage == STORAGE_INTEGER) {
        fprintf(out, "%lld", (long long)value.integer);
    } else if (constant->storage == STORAGE_TEXT) {
        bool cut = value.text.length > LONGEST_TEXT_SHOWN;
        escape_print(cut ? text_slice(value.text, 0, LONGEST_TEXT_SHOWN) : value.text, out);
        fputs(cut ? "..." : "", out);
    } else if (constant->storage != STORAGE_NUMBER && constant->storage != STORAGE_OPTIONAL &&
               constant->storage != STORAGE_VALUE) {
        fputs("none", out);
    } else {
        dump_double(value.number, constant->storage == STORAGE_VALUE ? "v" : "f", out);
    }
}

static void dump_global(const IrProgram *ir, size_t index, FILE *out) {
    const char *name = ir->globals.items[index].name;
    fprintf(out, "@%s", name);
    if (name[strlen(name) - 1] == '.')
        fprintf(out, "%zu", index);
}

static void dump_ref(const IrProgram *ir, const IrFunction *function, Ref ref, FILE *out) {
    if (ref.space == SPACE_CONSTANT)
        ir_dump_constant(&ir->constants.items[ref.index], out);
    else if (ref.space == SPACE_GLOBAL)
        dump_global(ir, ref.index, out);
    else if (function->registers.items[ref.index].name)
        fprintf(out, "%%%s", function->registers.items[ref.index].name);
    else
        fprintf(out, "%%%u", (unsigned)ref.index);
}

static void dump_label(const IrFunction *function, const char *before, Label label, FILE *out) {
    fprintf(out, "%s%s.%u", before, function->labels.items[label].name, label);
}

static const char *mnemonic(const Instruction *instruction) {
    switch ((InstructionKind)instruction->kind) {
    case IR_OPERATE: return operation_table[instruction->operation].name;
    case IR_COPY: return "copy";
    case IR_MOVE: return "move";
    case IR_CALL: return "call";
    case IR_JUMP: return "jump";
    case IR_BRANCH: return "branch";
    case IR_LOOP: return "loop";
    case IR_RETURN: return "return";
    case IR_LABEL: break;
    }
    return "";
}

void ir_dump_instruction(const IrProgram *ir, const IrFunction *function, const Instruction *instruction,
                         FILE *out) {
    if (instruction->kind == IR_LABEL) {
        dump_label(function, "", instruction->target, out);
        fputs(":\n", out);
        return;
    }
    fputs("    ", out);
    if (instruction->result.space != SPACE_NONE) {
        dump_ref(ir, function, instruction->result, out);
        fprintf(out, ": %s = ", storage_name(ir_storage(ir, function, instruction->result)));
    }
    fputs(mnemonic(instruction), out);
    if (instruction->kind == IR_CALL)
        fprintf(out, " %s", ir->functions.items[instruction->function]->name);

    Refs operands = ir_operands(ir, function, instruction);
    for (size_t i = 0; i < operands.count; i++) {
        fputs(i ? ", " : " ", out);
        dump_ref(ir, function, operands.items[i], out);
    }
    if (instruction->kind == IR_JUMP || instruction->kind == IR_LOOP)
        dump_label(function, " ", instruction->target, out);
    if (instruction->kind == IR_BRANCH) {
        dump_label(function, ", ", instruction->target, out);
        dump_label(function, ", ", instruction->otherwise, out);
    }
    fputc('\n', out);
}

void ir_dump(const IrProgram *ir, FILE *out) {
    for (size_t i = 0; i < ir->globals.count; i++) {
        fputs("global ", out);
        dump_global(ir, i, out);
        fprintf(out, ": %s\n", storage_name(ir->globals.items[i].storage));
    }
    for (size_t i = 0; i < ir->functions.count; i++) {
        const IrFunction *function = ir->functions.items[i];
        fprintf(out, "\nfunction %s(", function->name);
        for (size_t p = 0; p < function->parameter_count; p++) {
            const Register *parameter = &function->registers.items[p];
            fprintf(out, "%s%%%s: %s", p ? ", " : "", parameter->name, storage_name(parameter->storage));
        }
        fprintf(out, "): %s\n", storage_name(function->result));
        for (size_t at = 0; at < function->code.count; at++)
            ir_dump_instruction(ir, function, &function->code.items[at], out);
    }
}
