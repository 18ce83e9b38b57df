#include "codegen/engine/image.h"

#include "codegen/engine/side_exit.h"

static ImageArray put(Buffer *out, const void *items, size_t count, size_t size) {
    while (out->length % sizeof(Word))
        buffer_append_byte(out, 0);
    if (out->length + count * size > UINT32_MAX)
        memory_exhausted();
    ImageArray array = {(uint32_t)out->length, (uint32_t)count};
    if (count)
        buffer_append_bytes(out, items, count * size);
    return array;
}

#define PUT_VECTOR(out, vector) put(out, (vector).items, (vector).count, sizeof *(vector).items)

// The IR

static ImageFunction put_function(Buffer *out, const IrFunction *function, bool with_code, Arena *arena) {
    ImageFunction written = {function->runs_once, function->result, function->parameter_count};
    if (!with_code)
        return written;
    Register *registers = ARENA_ARRAY(arena, Register, function->registers.count);
    for (size_t i = 0; i < function->registers.count; i++)
        registers[i].storage = function->registers.items[i].storage;
    LabelInfo *labels = ARENA_ARRAY(arena, LabelInfo, function->labels.count);
    for (size_t i = 0; i < function->labels.count; i++)
        labels[i].instruction = function->labels.items[i].instruction;
    written.registers = put(out, registers, function->registers.count, sizeof *registers);
    written.labels = put(out, labels, function->labels.count, sizeof *labels);
    written.code = PUT_VECTOR(out, function->code);
    written.arguments = PUT_VECTOR(out, function->arguments);
    return written;
}

static ImageArray put_constants(Buffer *out, const IrProgram *ir, Arena *arena) {
    static const char PADDING[TEXT_PADDING];
    Constant *constants = ARENA_ARRAY(arena, Constant, ir->constants.count);
    for (size_t i = 0; i < ir->constants.count; i++) {
        Slot value = ir->constants.items[i].value;
        constants[i].storage = ir->constants.items[i].storage;
        constants[i].value.integer = value.integer;
        if (constants[i].storage == STORAGE_TEXT) {
            constants[i].value.integer = put(out, value.text.bytes, value.text.length, 1).offset;
            constants[i].value.text.length = value.text.length;
            buffer_append_byte(out, 0);
        }
    }
    buffer_append_bytes(out, PADDING, sizeof PADDING);
    return put(out, constants, ir->constants.count, sizeof *constants);
}

// Side exits

static Word put_exit(Buffer *out, const Graph *graph, const Node *snapshot, Assumption assumption) {
    VECTOR(ImageFrame) frames = {0};
    for (const Frame *frame = snapshot->places.frame; frame; frame = frame->caller)
        VECTOR_PUSH(frames,
                    (ImageFrame){frame->function, frame->instruction, frame->result,
                                 put(out, frame->registers, frame->register_count, sizeof(uint32_t))});
    ImageExit exit = {graph->unit, assumption, PUT_VECTOR(out, frames)};
    free(frames.items);
    return put(out, &exit, 1, sizeof exit).offset;
}

// Nothing will ask which assumption failed, so all the failures at one snapshot are one exit.
static Word *put_exits(Buffer *out, Graph *graph) {
    Word *exits = BY_NODE(graph, Word);
    FOR_EACH_NODE(node, graph->blocks) {
        const Node *snapshot = side_exit_snapshot(node);
        if (!snapshot)
            continue;
        Word *shared = &exits[node->assumption == ASSUME_NOTHING ? node->id : snapshot->id];
        if (!*shared)
            *shared = put_exit(out, graph, snapshot, node->assumption);
        exits[node->id] = *shared;
    }
    return exits;
}

void image_write(Batch *batch, Buffer *out) {
    const IrProgram *ir = batch->ir;
    Image image = {.global_count = (uint32_t)ir->globals.count, .plan_count = (uint32_t)ir->plan_count};
    memcpy(image.plans, ir->plans, sizeof image.plans);
    put(out, &image, 1, sizeof image);

    VECTOR(ImageUnit) units = {0};
    bool has_exits = false;
    for (Body *body = batch->bodies; body < batch->bodies + batch->count; body++) {
        body->exits = put_exits(out, body->graph);
        has_exits |= body->graph->exits.count > 0;
        if (body->is_entered)
            VECTOR_PUSH(units, (ImageUnit){body->graph->unit, body->graph->speculates});
    }
    image.units = PUT_VECTOR(out, units);
    free(units.items);

    Arena arena = {0};
    ImageFunction *functions = ARENA_ARRAY(&arena, ImageFunction, ir->functions.count);
    for (size_t i = 0; i < ir->functions.count; i++)
        functions[i] = put_function(out, ir->functions.items[i], has_exits, &arena);
    image.functions = put(out, functions, ir->functions.count, sizeof *functions);
    if (has_exits)
        image.constants = put_constants(out, ir, &arena);
    arena_free(&arena);
    memcpy(out->bytes, &image, sizeof image);
}
