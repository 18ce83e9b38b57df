// The functions that hold a program together: each Entry, and the one that moves to the next input file.
#include "codegen/lower/lowering.h"

#include "runtime/runtime.h"

#include <stdlib.h>

// Running

static bool has_section(const Lowering *l, Section section) {
    return l->types->program->functions.items[section]->body;
}

static void call_section(Lowering *l, Section section) {
    const Instance *instance = l->types->by_name[section];
    if (!has_section(l, section) && section != SECTION_MAIN)
        return;
    emit_call(l, function_for(l, instance), NULL, (Type){0});
    if (instance->unwinds)
        check_unwinding(l);
}

static void lower_run(Lowering *l) {
    start_function(l, ENTRY_RUN, NULL);
    l->unwind = new_label(l, "input.done");
    if (has_bignums(l))
        call_bignum_constants(l);
    call_section(l, SECTION_BEGIN);
    for (Section section = SECTION_BEGINFILE; section <= SECTION_END; section++) {
        if (has_section(l, section)) {
            call_section(l, SECTION_MAIN);
            break;
        }
    }
    place_label(l, l->unwind);
    l->unwind = l->leave;
    APPLY(l, OP_set_unwinding, integer_constant(l, UNWIND_NONE));
    EMIT(l, OP_finish_input);
    call_section(l, SECTION_END);
    place_label(l, l->leave);
    finish_function(l);
}

// Runs ENDFILE and closes the file. If ENDFILE exits, an in-place edit is first settled as for any `exit`.
static void end_file(Lowering *l) {
    Label close = new_label(l, "close");
    Label exiting = l->unwind = new_label(l, "exiting");
    call_section(l, SECTION_ENDFILE);
    l->unwind = l->leave;
    if (l->types->by_name[SECTION_ENDFILE]->unwinds) {
        emit_jump(l, close);
        place_label(l, exiting);
        EMIT(l, OP_finish_input);
        EMIT(l, OP_close_input);
        emit_jump(l, l->leave);
    }
    place_label(l, close);
    EMIT(l, OP_close_input);
}

uint32_t next_file_function(Lowering *l) {
    if (!l->next_file)
        l->next_file = new_function(l, "next_file", STORAGE_BOOL);
    return l->next_file;
}

// Returns whether there is another file.
static void lower_next_file(Lowering *l) {
    start_function(l, l->next_file, NULL);
    // ENDFILE may call a function that uses getline, which comes back here.
    APPLY(l, OP_check_depth, integer_constant(l, l->position));
    emit_transfer(l, l->result, bool_constant(l, false));
    Label open = emit_if(l, EMIT(l, OP_input_is_open), "end", "open");
    Label opened = new_label(l, "opened");
    end_file(l);
    place_label(l, open);
    emit_branch(l, EMIT(l, OP_open_next_input), opened, l->leave);
    place_label(l, opened);
    call_section(l, SECTION_BEGINFILE);
    EMIT(l, OP_confirm_input);
    emit_transfer(l, l->result, bool_constant(l, true));
    place_label(l, l->leave);
    finish_function(l);
}

// Setting up and tearing down

static unsigned usage_of(const Lowering *l) {
    Variable *const *specials = l->types->program->specials;
    bool everything = specials[SPECIAL_SYMTAB];
    return (l->types->survey.uses_typeof ? USES_TYPEOF : 0) |
           (everything || specials[SPECIAL_RT] ? USES_RT : 0) |
           (everything || specials[SPECIAL_PROCINFO] ? USES_PROCINFO : 0) |
           (everything || specials[SPECIAL_ENVIRON] ? USES_ENVIRON : 0) |
           (has_bignums(l) ? USES_BIGNUMS : 0) |
           (l->types->program->settings.sticky_convfmt ? USES_STICKY_CONVFMT : 0) |
           (l->types->survey.assigns_fields ? USES_FIELD_ASSIGNMENT : 0) |
           (l->types->survey.names_command_line ? USES_COMMAND_LINE : 0) |
           (has_section(l, SECTION_BEGINFILE) ? USES_BEGINFILE : 0);
}

static void declare_names(Lowering *l) {
    const Program *program = l->types->program;
    for (uint32_t i = 0; i < program->globals.count; i++)
        if (l->types->survey.globals[i].external)
            APPLY(l, OP_declare_global, text_constant(l, program->globals.items[i]->name),
                  integer_constant(l, i), integer_constant(l, l->ir.globals.items[i].storage));
    for (uint32_t i = SECTION_FUNCTION; i < program->functions.count; i++)
        if (program->functions.items[i]->body)
            APPLY(l, OP_declare_function, text_constant(l, program->functions.items[i]->name),
                  integer_constant(l, i));
    for (const ColumnMention *column = l->types->survey.columns; column; column = column->next)
        APPLY(l, OP_declare_column, text_constant(l, column->name), integer_constant(l, column->use));
}

// Slots start as zeroes, which is all that integers and numbers need.
static void lower_setup(Lowering *l) {
    const Program *program = l->types->program;
    start_function(l, ENTRY_SETUP, NULL);
    FOR_EACH_ITEM(file, program->sources.files)
        APPLY(l, OP_declare_source, text_constant(l, file->name), text_constant(l, file->text));
    APPLY(l, OP_declare_usage, integer_constant(l, usage_of(l)));
    APPLY(l, OP_declare_fields, integer_constant(l, l->types->survey.highest_field));
    for (size_t i = 0; i < program->globals.count; i++) {
        Storage storage = l->ir.globals.items[i].storage;
        if (storage != STORAGE_INTEGER && storage != STORAGE_NUMBER)
            emit_transfer(l, ref_to(SPACE_GLOBAL, i), blank_value(l, storage));
        l->temporaries = (Temporaries){0};
    }
    FOR_EACH_ITEM(made, l->literals) {
        bool is_regex = l->ir.globals.items[made->global.index].storage == STORAGE_REGEX;
        emit_into(l, made->global, is_regex ? OP_new_regex : OP_text_to_string, &made->text.ref);
    }
    declare_names(l);
    finish_function(l);
}

static void lower_teardown(Lowering *l) {
    start_function(l, ENTRY_TEARDOWN, NULL);
    for (size_t i = 0; l->options.teardown && i < l->ir.globals.count; i++)
        emit_release(l, ref_to(SPACE_GLOBAL, i));
    finish_function(l);
}

IrProgram lower_program(const Types *types, LowerOptions options) {
    Lowering l = {.types = types, .options = options, .ir.has_subarrays = types->has_subarrays};
    l.function_numbers = ARENA_ARRAY(&l.scratch, uint32_t, types->instance_count);
    for (size_t i = 0; i < types->program->globals.count; i++)
        VECTOR_PUSH(l.ir.globals,
                    variable_register(types->program->globals.items[i]->name.bytes, &types->globals[i]));
    VECTOR_PUSH(l.ir.regions, (Region){"starting up", NO_POSITION});
    new_function(&l, "setup", STORAGE_VOID);
    new_function(&l, "run", STORAGE_VOID);
    new_function(&l, "dispatch", STORAGE_VALUE);
    new_function(&l, "teardown", STORAGE_VOID);

    lower_run(&l);
    lower_entry_dispatcher(&l);
    lower_pending(&l);
    if (l.next_file)
        lower_next_file(&l);
    lower_pending(&l);
    lower_call_dispatchers(&l);
    if (has_bignums(&l))
        lower_bignum_constants(&l);
    lower_setup(&l);
    lower_teardown(&l);
    l.ir.record_loop.usage = usage_of(&l);

    for (size_t storage = 0; storage < STORAGE_COUNT; storage++)
        free(l.pools[storage].items);
    ir_function_free(&l.spare);
    free(l.literals.items);
    free((void *)l.pending.items);
    free(l.owned.items);
    free(l.ranks.items);
    arena_free(&l.scratch);
    return l.ir;
}
