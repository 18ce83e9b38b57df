// Compiles a whole program ahead of time, and prints it (--emit-llvm, --emit-asm) or links it (--compile).
#include "cli/run.h"

#include "cli/launch.h"
#include "cli/link.h"
#include "codegen/engine/image.h"
#include "codegen/ir/guess.h"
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

// The shorter forms of --emit-llvm show each function once, under its own name.
static bool generate(const IrProgram *ir, const FunctionProfile *profiles, OutputOptions *output,
                     Buffer *code, Buffer *error) {
    const Backend *backend = backend_load(error);
    if (!backend)
        return false;
    bool is_abridged = output->kind == OUTPUT_RAW_LLVM || output->kind == OUTPUT_LLVM;
    Optimiser *optimiser = optimiser_new(ir, profiles, true);
    if (is_abridged)
        optimiser_turn_off(optimiser, "inline");
    Batch batch = optimise_program(optimiser, is_abridged ? PURPOSE_READING : PURPOSE_EXECUTABLE);
    Buffer image = {0};
    image_write(&batch, &image);
    output->image = buffer_text(&image);
    bool done = backend->output(&batch, output, code, error);
    buffer_free(&image);
    batch_free(&batch);
    optimiser_free(optimiser);
    return done;
}

int emit_program(const IrProgram *ir, const FunctionProfile *recorded, size_t recorded_count,
                 const Sources *sources, const Options *options) {
    Buffer assignments = {0};
    for (size_t i = 0; i < options->assignments.count; i++) {
        buffer_append_bytes(&assignments, options->assignments.items[i].bytes,
                            options->assignments.items[i].length);
        buffer_append_byte(&assignments, '\0');
    }
    OutputOptions output = {output_kind(options->action), options->cpu, options->settings,
                            .assignments = buffer_text(&assignments), sources};
    FunctionProfile *profiles = guess_profiles(ir, recorded, recorded_count);

    Buffer code = {0};
    Buffer error = {0};
    bool done = (output.kind != OUTPUT_OBJECT || link_may_replace(options, &error)) &&
                generate(ir, profiles, &output, &code, &error);
    if (done && output.kind == OUTPUT_OBJECT)
        done = link_executable(buffer_text(&code), options->executable, &error);
    else if (done)
        fwrite(code.bytes, 1, code.length, stdout);
    if (!done)
        sources_say(NULL, NO_POSITION, SEVERITY_ERROR, "cannot compile: %s", buffer_c_string(&error));

    profiles_free(profiles, ir->functions.count);
    buffer_free(&assignments);
    buffer_free(&code);
    buffer_free(&error);
    return done ? launch_flush_stdio() : STATUS_FAILURE;
}
