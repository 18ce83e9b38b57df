// Compiles a whole program ahead of time, and prints it (--emit-llvm, --emit-asm) or links it (--compile).
#include "cli/run.h"

#include "cli/launch.h"
#include "cli/link.h"
#include "codegen/opt/program.h"

static OutputKind output_kind(Action action) {
    if (action == ACTION_EMIT_RAW_LLVM)
        return OUTPUT_RAW_LLVM;
    if (action == ACTION_EMIT_LLVM)
        return OUTPUT_LLVM;
    if (action == ACTION_EMIT_FULL_LLVM)
        return OUTPUT_FULL_LLVM;
    return action == ACTION_EMIT_ASM ? OUTPUT_ASSEMBLY : OUTPUT_OBJECT;
}

int emit_program(const IrProgram *ir, const Sources *sources, const Options *options) {
    Buffer assignments = {0};
    for (size_t i = 0; i < options->assignments.count; i++) {
        buffer_append_bytes(&assignments, options->assignments.items[i].bytes,
                            options->assignments.items[i].length);
        buffer_append_byte(&assignments, '\0');
    }
    OutputOptions output = {output_kind(options->action), options->cpu, options->settings,
                            buffer_text(&assignments), sources};

    Buffer code = {0};
    Buffer error = {0};
    bool may_write = output.kind != OUTPUT_OBJECT || link_may_replace(options, &error);
    const Backend *backend = may_write ? backend_load(&error) : NULL;
    Optimiser *optimiser = optimiser_new(ir, NULL);
    if (output.kind == OUTPUT_RAW_LLVM || output.kind == OUTPUT_LLVM)
        optimiser_turn_off(optimiser, "inline"); // so that the reader finds each function under its name
    Batch batch = optimise_program(optimiser, ENTRY_SETUP, ENTRY_TEARDOWN);
    bool done = backend && backend->output(&batch, &output, &code, &error);
    batch_free(&batch);
    optimiser_free(optimiser);
    if (done && output.kind == OUTPUT_OBJECT)
        done = link_executable(buffer_text(&code), options->executable, &error);
    else if (done)
        fwrite(code.bytes, 1, code.length, stdout);
    if (!done)
        sources_say(NULL, NO_POSITION, SEVERITY_ERROR, "cannot compile: %s", buffer_c_string(&error));

    buffer_free(&assignments);
    buffer_free(&code);
    buffer_free(&error);
    return done ? launch_flush_stdio() : STATUS_FAILURE;
}
