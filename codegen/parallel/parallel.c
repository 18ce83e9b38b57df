#include "codegen/parallel/parallel.h"

#include "codegen/parallel/emit.h"
#include "runtime/value/context.h"

// Staging can take time that grows with the square of the length of the rules, so longer ones are left alone.
enum { MOST_INSTRUCTIONS = 20000 };

// Why the rules cannot be staged at all, or NULL.
static const char *refusal(const IrProgram *ir) {
    const RecordLoop *loop = &ir->record_loop;
    if (!loop->function)
        return "there are none";
    if (loop->usage & USES_RT)
        return "the program uses RT or SYMTAB, which follow every record";
    if (loop->usage & USES_BIGNUMS)
        return "the numbers of -M belong to one thread";
    if (ir->regions.count > 1)
        return "it is being profiled";
    return ir->functions.items[loop->function]->code.count > MOST_INSTRUCTIONS ? "they are too long" : NULL;
}

static IrProgram copy_program(const IrProgram *ir) {
    IrProgram copy = *ir;
    copy.arena = (Arena){0};
    memset(&copy.functions, 0, sizeof copy.functions);
    memset(&copy.constants, 0, sizeof copy.constants);
    VECTOR_APPEND(copy.functions, ir->functions);
    VECTOR_APPEND(copy.constants, ir->constants);
    return copy;
}

IrProgram parallel_plan(const IrProgram *ir) {
    IrProgram planned = copy_program(ir);
    if (refusal(ir))
        return planned;
    Rules rules;
    rules_build(&rules, ir);
    for (int may_assume = true; may_assume >= false; may_assume--) {
        Staging staging = staging_decide(&rules, may_assume);
        if (!staging.obstacle && staging.assumes == may_assume)
            planned.plans[planned.plan_count++] = emit_plan(&planned, &staging);
    }
    rules_release(&rules);
    return planned;
}

void parallel_free(IrProgram *planned, const IrProgram *ir) {
    for (size_t i = ir->functions.count; i < planned->functions.count; i++)
        ir_function_free(planned->functions.items[i]);
    free((void *)planned->functions.items);
    free(planned->constants.items);
    arena_free(&planned->arena);
}

// --explain

// A jump may have no position, so this may be that of an instruction nearby.
static Position position_near(const Rules *rules, const Node *node) {
    const Instruction *code = rules->function.code.items;
    size_t at = node->origin.instruction;
    for (size_t distance = 0; distance < rules->function.code.count; distance++) {
        if (at + distance < rules->length && code[at + distance].position)
            return code[at + distance].position;
        if (distance <= at && code[at - distance].position)
            return code[at - distance].position;
    }
    return rules->function.position;
}

static void print_line(const Sources *sources, Position position, FILE *out) {
    if (position == NO_POSITION)
        return;
    Text line = sources_locate(sources, position).line_text;
    while (line.length && (line.bytes[0] == ' ' || line.bytes[0] == '\t'))
        line = text_slice(line, 1, line.length);
    fputs("    ", out);
    sources_print_place(sources, position, out);
    fprintf(out, "  %.*s\n", TEXT_ARGUMENTS(line));
}

static void explain_obstacle(const Staging *staging, const Sources *sources, FILE *out) {
    static const char *const reasons[] = {
        [SERIAL_EVERY_RECORD] =
            "every record reaches this, which reads input, changes how it is read, or may do anything",
        [SERIAL_UNFORESEEN] =
            "earlier records decide whether this runs, and it reads input, changes how it is read, or may do anything",
        [SERIAL_NOTHING_EARLY] = "every use of the record must wait for earlier records, starting with this",
    };
    fprintf(out, "the rules run on one thread: %s\n", reasons[staging->obstacle]);
    print_line(sources, position_near(staging->rules, staging->obstacle_at), out);
}

static bool is_written_late(const Staging *staging, LocationId location) {
    for (const LocationAccess *access = staging->rules->flow->last[location]; access;
         access = access->earlier)
        if (staging->nodes[access->node->id].side == SIDE_LATE && (access->use & (USE_WRITES | USE_LOOKS_UP)))
            return true;
    return false;
}

static bool is_assumed(const Staging *staging, LocationId location) {
    return !staging->locations[location].written &&
           (staging->locations[location].settled || staging->locations[location].is_table);
}

static void list_globals(const Staging *staging, const char *heading,
                         bool (*belongs)(const Staging *, LocationId), FILE *out) {
    const IrProgram *ir = &staging->rules->ir;
    const char *separator = heading;
    for (LocationId global = 0; global < ir->globals.count; global++) {
        const char *name = ir->globals.items[global].name;
        if (belongs(staging, FIRST_GLOBAL_LOCATION + global)) {
            fprintf(out, "%s%s", separator, name[strlen(name) - 1] == '.' ? "a range pattern" : name);
            separator = ", ";
        }
    }
    fputs(separator == heading ? "" : "\n", out);
}

static void explain_plan(const Staging *staging, const Sources *sources, FILE *out) {
    const Rules *rules = staging->rules;
    fputs("the rules run in parallel on large input\n", out);
    list_globals(staging, "  updated in input order: ", is_written_late, out);
    list_globals(staging, "  shared by the workers while unchanged: ", is_assumed, out);
    size_t last_line = 0;
    FOR_EACH_NODE(node, rules->graph->blocks) {
        bool stops = staging->stops[node->id] && node->origin.instruction < rules->length;
        Position position = stops ? position_near(rules, node) : NO_POSITION;
        if (position == NO_POSITION || sources_locate(sources, position).line == last_line)
            continue;
        if (!last_line)
            fputs("  the main thread alone handles a record that reaches\n", out);
        last_line = sources_locate(sources, position).line;
        print_line(sources, position, out);
    }
}

void parallel_explain(const IrProgram *ir, const Sources *sources, FILE *out) {
    if (!ir->record_loop.function)
        return;
    fputc('\n', out);
    if (refusal(ir)) {
        fprintf(out, "the rules run on one thread: %s\n", refusal(ir));
        return;
    }
    Rules rules;
    rules_build(&rules, ir);
    Staging staging = staging_decide(&rules, true);
    if (staging.obstacle || !staging.assumes)
        staging = staging_decide(&rules, false);
    (staging.obstacle ? explain_obstacle : explain_plan)(&staging, sources, out);
    rules_release(&rules);
}
