// The LLVM back end is a module, loaded only when there is something to compile. This is all of it that
// the rest of jitawk sees. A function that fails returns false or NULL, and says why in `error`.
#pragma once

#include "codegen/native.h"

enum { WHOLE_FUNCTION = 0 }; // no LOOP instruction can be a function's first

// What to compile: a function or one of its loops, together with everything it calls.
typedef struct Part {
    uint32_t function;
    uint32_t loop; // the index of its LOOP instruction, or WHOLE_FUNCTION
} Part;

// A range of a function's instructions.
typedef struct Extent {
    size_t first, end;
} Extent;

static inline Extent part_extent(const IrProgram *ir, Part part) {
    const IrFunction *function = ir->functions.items[part.function];
    if (part.loop == WHOLE_FUNCTION)
        return (Extent){0, function->code.count};
    return (Extent){ir_label_instruction(function, function->code.items[part.loop].target), part.loop + 1};
}

typedef struct JitOptions {
    bool perf_map;
    void (*on_fatal_error)(const char *message); // for when LLVM cannot go on; does not return
} JitOptions;

typedef enum OutputKind { OUTPUT_RAW_LLVM, OUTPUT_LLVM, OUTPUT_ASSEMBLY, OUTPUT_OBJECT } OutputKind;

// A whole program, with a main function.
typedef struct OutputOptions {
    OutputKind kind;
    const char *cpu; // a name, "native", or NULL for the baseline
    Settings settings;
    Text assignments; // as Standalone has them
} OutputOptions;

typedef struct Jit Jit;

typedef struct Backend {
    Jit *(*open)(JitOptions options, Buffer *error);
    bool (*compile)(Jit *jit, const IrProgram *ir, Part part, NativeEntry **entry, Buffer *error);
    void (*close)(Jit *jit); // frees the code
    bool (*output)(const IrProgram *ir, const OutputOptions *options, Buffer *out, Buffer *error);
} Backend;

// Loads the module from where jitawk itself is installed.
const Backend *backend_load(Buffer *error);

// The path of one of jitawk's own files: beside the executable, as in a build directory, or else in its
// library directory. The current directory and the environment have no say.
bool backend_find_file(const char *name, Buffer *path, Buffer *error);
