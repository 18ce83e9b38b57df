// A libFuzzer target for program text: parsing, name resolution and the dump.
// The first byte chooses the dialects. Run it with -close_fd_mask=2 to silence the diagnostics.
#include "frontend/names/resolve.h"
#include "frontend/syntax/dump.h"
#include "frontend/syntax/parser.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { UTF8_BIT = 0x80 };

static void dump_to_memory(const Program *program) {
    char *dump = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&dump, &length);
    if (!out)
        memory_exhausted();
    ast_dump(program, out);
    fclose(out);
    free(dump);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    // An @include would read whatever file the fuzzer happened to name.
    if (size == 0 || memmem(data, size, "include", strlen("include")))
        return -1;
    char *text = memory_copy_string((const char *)data + 1, size - 1);
    Program program = {.dialects = data[0] & (UTF8_BIT - 1), .utf8 = data[0] & UTF8_BIT};
    if (parse_program(&program, &(ProgramSource){SOURCE_TEXT, text}, 1) && resolve_program(&program))
        dump_to_memory(&program);
    program_free(&program);
    free(text);
    return 0;
}
