// The checks that other tests rely on to notice a leak or a second release, shown one of each.
#include "codegen/lower/lower.h"
#include "frontend/names/resolve.h"
#include "frontend/syntax/parser.h"
#include "runtime/array/array.h"
#include "runtime/lifecycle.h"
#include "runtime/value/string.h"
#include "tests/unit/check.h"

#include <stdlib.h>

static const char SOURCE[] = "function join(a, k, all) { for (k in a) all = all toupper(k); return all }\n"
                             "function fields(parts) { split($0, parts); return join(parts) }\n"
                             "{ last = NR % 2 ? $1 : fields(); if (length(tolower(last)) > 1) print last }";

static bool is_release(const Instruction *instruction) {
    Operation operation = instruction->operation;
    return instruction->kind == IR_OPERATE &&
           (operation == OP_release_string || operation == OP_release_value ||
            operation == OP_release_array || operation == OP_release_keys);
}

// Whether the program verifies when one of its instructions is there `copies` times.
static bool verifies_with(const IrProgram *ir, IrFunction *function, size_t chosen, int copies) {
    IrFunction original = *function;
    function->code.items = NULL;
    function->code.count = function->code.capacity = 0;
    for (size_t at = 0; at < original.code.count; at++) {
        Instruction instruction = original.code.items[at];
        if (instruction.kind == IR_LABEL)
            function->labels.items[instruction.target].instruction = (uint32_t)function->code.count;
        for (int i = 0; i < (at == chosen ? copies : 1); i++)
            VECTOR_PUSH(function->code, instruction);
    }
    bool verifies = ir_verify(ir);
    free(function->code.items);
    *function = original;
    return verifies;
}

static void test_verifier(void) {
    Program program = {0};
    CHECK(parse_program(&program, &(ProgramSource){SOURCE_TEXT, SOURCE}, 1) && resolve_program(&program));
    Types types = infer_types(&program, &(Invocation){0}, NULL);
    IrProgram ir = lower_program(&types, (LowerOptions){0});
    types_free(&types);
    size_t releases = 0;
    for (size_t i = 0; i < ir.functions.count; i++) {
        IrFunction *function = ir.functions.items[i];
        for (size_t at = 0; at < function->code.count; at++) {
            if (!is_release(&function->code.items[at]))
                continue;
            releases++;
            CHECK(!verifies_with(&ir, function, at, 0));
            CHECK(!verifies_with(&ir, function, at, 2));
            CHECK(verifies_with(&ir, function, at, 1)); // which also puts the labels back
        }
    }
    CHECK(releases >= 8);
    ir_free(&ir);
    program_free(&program);
}

// What is leaked on purpose stays within reach, or LeakSanitizer would report it too.
static void *volatile leaked[3];

static void test_count_of_leaks(void) {
    Runtime *rt = runtime_new((Settings){0});
    leaked[0] = string_allocate(&rt->cx.heap, 1);
    leaked[1] = string_allocate(&rt->cx.heap, 10000);
    leaked[2] = array_new(&rt->cx.heap);
    CHECK(runtime_free(rt) == COUNT_OF(leaked));
}

int main(void) {
    test_verifier();
    test_count_of_leaks();
    return checks_finish();
}
