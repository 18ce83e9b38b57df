// The LLVM back end is a module, loaded only when there is something to compile. This is all of it that
// the rest of jitawk sees. A function that fails returns false or NULL, and says why in `error`.
#pragma once

#include "codegen/native.h"

#include <stdatomic.h>

typedef struct Graph Graph;
typedef struct SideExit SideExit;

// Quick code counts the work that it does here, so that the JIT can tell when it deserves the full tier.
typedef struct HotnessCounter {
    _Atomic uint64_t work;  // in instructions
    atomic_bool superseded; // there is better code now
} HotnessCounter;

// Carries on in the interpreter from a side exit, and returns what the unit's NativeEntry is to return.
// `exit` is from Body.exits, and `values` are the registers of its snapshot.
typedef Word Resume(Runtime *rt, Slot *globals, Word exit, const Slot *values);

// One optimised unit to make code for.
typedef struct Body {
    Graph *graph;
    bool is_entered;         // from outside the batch, so it needs a NativeEntry
    bool is_direct;          // it is never replaced, so the batch calls it directly and not through its slot
    Word *exits;             // by the id of each guard or exit: what tells Resume that it was taken
    HotnessCounter *hotness; // if the graph counts its work
    NativeEntry *code;       // the result
} Body;

// Units that are compiled together, in the same tier.
typedef struct Batch {
    const IrProgram *ir;
    Body *bodies;
    size_t count;
    size_t root_count; // in a whole program, the first bodies: its entries and its plans' tasks

    // Both are NULL for an executable, which finds them by their symbols.
    NativeEntry *_Atomic *slots; // by function
    Resume *resume;
} Batch;

typedef struct JitOptions {
    bool perf_map;
    void (*on_fatal_error)(const char *message); // for when LLVM cannot go on; does not return
} JitOptions;

typedef enum OutputKind {
    OUTPUT_RAW_LLVM,  // before LLVM's passes, with no helper inlined
    OUTPUT_LLVM,      // after them, with only arithmetic inlined
    OUTPUT_FULL_LLVM, // with all that an executable has inlined
    OUTPUT_ASSEMBLY,
    OUTPUT_OBJECT,
} OutputKind;

// Whether the output is LLVM IR for a person to read.
static inline bool output_is_listing(OutputKind kind) {
    return kind != OUTPUT_ASSEMBLY && kind != OUTPUT_OBJECT;
}

// A whole program, with a main function.
typedef struct OutputOptions {
    OutputKind kind;
    const char *cpu; // a name, "native", or NULL for the baseline
    Settings settings;
    Text image, assignments; // as Standalone has them
    const Sources *sources;
} OutputOptions;

typedef struct Jit Jit;

typedef struct Backend {
    Jit *(*open)(JitOptions options, Buffer *error);
    bool (*compile)(Jit *jit, const Batch *batch, Buffer *error);
    void (*close)(Jit *jit); // frees the code
    bool (*output)(const Batch *batch, const OutputOptions *options, Buffer *out, Buffer *error);
} Backend;

// Loads the module from where jitawk itself is installed.
const Backend *backend_load(Buffer *error);

// The path of one of jitawk's own files: beside the executable, as in a build directory, or else in its
// library directory. The current directory and the environment have no say.
bool backend_find_file(const char *name, Buffer *path, Buffer *error);
