// A libFuzzer target for program text: every stage from parsing to verified IR, and the dump of each.
// Nothing is run. The first byte chooses the dialects, and the second the options of the later stages.
// Run it with -close_fd_mask=2 to silence the diagnostics.
#include "codegen/lower/lower.h"
#include "frontend/lint/lint.h"
#include "frontend/names/resolve.h"
#include "frontend/syntax/dump.h"
#include "frontend/syntax/parser.h"
#include "frontend/types/report.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { CONTROL_BYTES = 2, GAWK_BIT = 4, HEADER_BIT = 8, UTF8_BIT = 0x80 };

enum {
    STANDALONE_BIT = 1, // nothing is known of the command line
    UNUSUAL_BIT = 2,    // --sticky-convfmt, --output-csv and --profile
};

static void compile(Program *program, uint8_t choices, FILE *dumps) {
    bool unusual = choices & UNUSUAL_BIT;
    program->settings.output_csv = program->settings.sticky_convfmt = unusual;
    ast_dump(program, dumps);
    Invocation invocation = {.unknown = choices & STANDALONE_BIT};
    lint_program(program, &invocation);
    Types types = infer_types(program, &invocation, unusual ? "of --sticky-convfmt" : NULL);
    types_dump(&types, dumps);
    types_explain(&types, dumps);
    LowerOptions options = {.profile = unusual, .teardown = true};
    IrProgram ir = lower_program(&types, options);
    ir_dump(&ir, dumps);
    if (!ir_verify(&ir))
        abort();
    ir_free(&ir);
    types_free(&types);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    // An @include would read whatever file the fuzzer happened to name.
    if (size < CONTROL_BYTES || memmem(data, size, "include", strlen("include")))
        return -1;
    FILE *dumps = fopen("/dev/null", "we");
    if (!dumps)
        abort();
    char *text = memory_copy_string((const char *)data + CONTROL_BYTES, size - CONTROL_BYTES);
    Program program = {.settings = {.posix = !(data[0] & GAWK_BIT),
                                    .header = data[0] & HEADER_BIT,
                                    .utf8 = data[0] & UTF8_BIT}};
    if (parse_program(&program, &(ProgramSource){SOURCE_TEXT, text}, 1) && resolve_program(&program))
        compile(&program, data[1], dumps);
    program_free(&program);
    free(text);
    fclose(dumps);
    return 0;
}
