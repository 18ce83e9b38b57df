#include "codegen/engine/image.h"

#include "codegen/engine/interpreter.h"
#include "codegen/engine/side_exit.h"

#include <alloca.h>

// The initialiser of a vector that lies in the image. The interpreter only reads it.
#define VIEW(image, array) {(void *)image_at(image, (array).offset), (array).count}

IrProgram image_program(const Image *image) {
    IrProgram ir = {.globals.count = image->global_count, .plan_count = image->plan_count};
    memcpy(ir.plans, image->plans, sizeof ir.plans);

    ir.functions.count = image->functions.count;
    ir.functions.items = ARENA_ARRAY(&ir.arena, IrFunction *, ir.functions.count);
    const ImageFunction *written = image_at(image, image->functions.offset);
    for (size_t i = 0; i < ir.functions.count; i++, written++) {
        ir.functions.items[i] = ARENA_NEW(&ir.arena, IrFunction);
        *ir.functions.items[i] = (IrFunction){
            .runs_once = written->runs_once,
            .result = written->result,
            .parameter_count = written->parameter_count,
            .registers = VIEW(image, written->registers),
            .code = VIEW(image, written->code),
            .labels = VIEW(image, written->labels),
            .arguments = VIEW(image, written->arguments),
        };
    }

    ir.constants.count = image->constants.count;
    ir.constants.items = ARENA_ARRAY(&ir.arena, Constant, ir.constants.count);
    const Constant *constants = image_at(image, image->constants.offset);
    for (size_t i = 0; i < ir.constants.count; i++) {
        ir.constants.items[i] = constants[i];
        if (constants[i].storage == STORAGE_TEXT)
            ir.constants.items[i].value.text.bytes = image_at(image, (size_t)constants[i].value.integer);
    }
    return ir;
}

Word image_resume(const Image *image, Runtime *rt, Word exit, const Slot *values) {
    const ImageExit *written = image_at(image, exit);
    const ImageFrame *frame = image_at(image, written->frames.offset);
    size_t count = written->frames.count;
    Frame *frames = alloca(count * sizeof *frames);
    for (size_t i = 0; i < count; i++, frame++)
        frames[i] =
            (Frame){frame->function,        frame->instruction, image_at(image, frame->registers.offset),
                    frame->registers.count, frame->result,      i + 1 < count ? &frames[i + 1] : NULL};
    SideExit taken = {frames, tiering_state(interpreter_tiering(rt->engine), written->unit),
                      written->assumption};
    return interpreter_resume(rt, NULL, (uintptr_t)&taken, values);
}
