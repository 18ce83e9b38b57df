// jitawk's pipeline, from the command line to the exit status.
#include "cli/hints.h"
#include "cli/launch.h"
#include "cli/run.h"
#include "codegen/ir/guess.h"
#include "codegen/lower/lower.h"
#include "codegen/opt/program.h"
#include "codegen/parallel/parallel.h"
#include "frontend/lint/lint.h"
#include "frontend/names/resolve.h"
#include "frontend/syntax/dump.h"
#include "frontend/syntax/pretty.h"
#include "frontend/types/report.h"
#include "runtime/base/testing.h"
#include "runtime/environment.h"
#include "runtime/stack.h"

#include <errno.h>
#include <stdlib.h>

static Invocation invocation_of(const Options *options) {
    return (Invocation){
        .unknown = action_is_ahead_of_time(options->action),
        .assignments = options->assignments.items,
        .assignment_count = options->assignments.count,
        .operands = options->operands,
        .operand_count = (size_t)options->operand_count,
    };
}

static Types infer(Program *program, const Invocation *invocation) {
    const char *unspecialised = test_setting_is(TEST_INFER, "0") ? "JITAWK_INFER is 0" : NULL;
    return infer_types(program, invocation,
                       program->settings.sticky_convfmt ? "of --sticky-convfmt" : unspecialised);
}

static IrProgram lower(const Types *types, const Options *options) {
    LowerOptions lowering = {
        .profile = options->profile && options->action == ACTION_RUN,
        .teardown = checking_is_on() || action_is_ahead_of_time(options->action),
    };
    return lower_program(types, lowering);
}

// -d traces the stages.
static void trace(const Options *options, const char *stage, size_t count, const char *things) {
    if (options->settings.debug_level)
        fprintf(stderr, "jitawk: %s %zu %s\n", stage, count, things);
}

// --dump=opt and --explain show the program as --jit=always would compile it.
static int show_optimised(const Types *types, const IrProgram *ir, const Options *options) {
    FunctionProfile *profiles = guess_profiles(ir, NULL, 0);
    Optimiser *optimiser = optimiser_new(ir, profiles, true);
    Batch batch = optimise_program(optimiser, PURPOSE_JIT);
    if (options->action == ACTION_EXPLAIN) {
        types_explain(types, stdout);
        batch_explain_loops(&batch, &types->program->sources, stdout);
        parallel_explain(ir, &types->program->sources, stdout);
    } else {
        batch_dump(&batch, stdout);
    }
    batch_free(&batch);
    optimiser_free(optimiser);
    profiles_free(profiles, ir->functions.count);
    return launch_flush_stdio();
}

// An executable must hold the plans for running its rules in parallel, which an ordinary run makes only once
// its input proves large. The shorter forms of --emit-llvm leave them out, since they repeat the rules.
static int plan_and_emit(const IrProgram *ir, const Sources *sources, const Options *options,
                         char *stack_limit) {
    FunctionProfile *recorded = options->train ? run_for_profile(ir, options, stack_limit) : NULL;
    size_t recorded_count = recorded ? ir->functions.count : 0;
    if (options->train && !recorded)
        return STATUS_FAILURE;
    IrProgram planned = parallel_plan(ir);
    if (checking_is_on() && !ir_verify(&planned))
        abort();
    bool is_abridged = options->action == ACTION_EMIT_LLVM || options->action == ACTION_EMIT_RAW_LLVM;
    int status = emit_program(is_abridged ? ir : &planned, recorded, recorded_count, sources, options);
    profiles_free(recorded, recorded_count);
    parallel_free(&planned, ir);
    return status;
}

static int write_text(Text text, const char *path) {
    if (strcmp(path, "-") == 0) {
        fwrite(text.bytes, 1, text.length, stdout);
        return launch_flush_stdio();
    }
    FILE *out = fopen(path, "w");
    bool written = out && fwrite(text.bytes, 1, text.length, out) == text.length;
    if (out && fclose(out) == 0 && written)
        return 0;
    sources_say(NULL, NO_POSITION, SEVERITY_ERROR, "cannot write to \"%s\": %s", path, strerror(errno));
    return STATUS_FAILURE;
}

// The file is opened only once its text is ready, since it may be the program's own.
static int write_pretty(Program *program, const char *path) {
    Buffer text = {0};
    int status = pretty_print(program, &text) ? write_text(buffer_text(&text), path) : STATUS_FAILURE;
    buffer_free(&text);
    return status;
}

// source -> tokens -> tree -> names -> types -> IR -> interpreter and JIT, or LLVM's output
static int compile_and_run(Options *options, Program *program, Types *types, IrProgram *ir,
                           char *stack_limit) {
    if (!parse_program(program, options->sources.items, options->sources.count)) {
        hint_at_cause(program, options);
        return STATUS_FAILURE;
    }
    if (options->action == ACTION_PRETTY_PRINT)
        return write_pretty(program, options->pretty_file);
    options->settings = program->settings; // with what the directives added
    if (!options_allow_program(options) || !resolve_program(program))
        return STATUS_FAILURE;
    trace(options, "resolved", program->globals.count, "globals");
    if (options->action == ACTION_DUMP_AST) {
        ast_dump(program, stdout);
        return launch_flush_stdio();
    }

    Invocation invocation = invocation_of(options);
    if (options->settings.lint && !lint_program(program, &invocation))
        return STATUS_FAILURE;
    *types = infer(program, &invocation);
    trace(options, "inferred types in", types->round, "rounds");
    if (!options->settings.lint)
        lint_warn_of_undefined_calls(program, types);
    if (options->action == ACTION_DUMP_TYPES) {
        types_dump(types, stdout);
        return launch_flush_stdio();
    }

    *ir = lower(types, options);
    trace(options, "lowered", ir->functions.count, "functions");
    if (options->action == ACTION_DUMP_IR) {
        ir_dump(ir, stdout);
        return ir_verify(ir) ? launch_flush_stdio() : STATUS_FAILURE;
    }
    if (checking_is_on() && !ir_verify(ir))
        abort();
    if (options->action == ACTION_DUMP_OPT || options->action == ACTION_EXPLAIN)
        return show_optimised(types, ir, options);

    types_free(types); // now, so that the run can use the same memory
    return action_is_ahead_of_time(options->action)
               ? plan_and_emit(ir, &program->sources, options, stack_limit)
               : run_program(ir, options, stack_limit);
}

static int start(void *context, char *stack_limit) {
    Options *options = context;
    if (options->settings.safe)
        environment_conceal();
    Program program = {.settings = options->settings};
    Types types = {0};
    IrProgram ir = {0};
    int status = compile_and_run(options, &program, &types, &ir, stack_limit);
    ir_free(&ir);
    types_free(&types);
    program_free(&program);
    return status;
}

int main(int argc, char **argv) {
    memory_fail_at(test_setting_number(TEST_FAIL_ALLOCATION, 0));

    Options options;
    int status = STATUS_FAILURE;
    if (options_parse(&options, argc, argv)) {
        bool informs = options.action == ACTION_HELP || options.action == ACTION_VERSION;
        status = informs ? launch_information(&options) : stack_run(start, &options);
    }
    options_free(&options);
    return status;
}
