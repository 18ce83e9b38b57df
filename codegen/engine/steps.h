// The interpreter's own form of a function: threaded code, made when the function is first called.
//
// Globals, constants and every function's registers share one array of slots, so that any operand is one
// offset and a step needs no variants for where its operands live. A function therefore has a single frame. A
// call that finds it in use first saves those registers that are ever live across a call.
#pragma once

#include "codegen/engine/interpreter.h"

typedef uint32_t Offset; // in bytes, into the slots

typedef struct Step {
    const void *handler;
    Offset result;
    Position position;
    union {
        Offset operands[MAX_OPERANDS];
        struct {
            int32_t target, otherwise; // in bytes from this step; a branch's condition is its `result`
            Site *site;                // a branch's
        };
        struct {
            const struct Step *top;
            struct Pacer *pacer;
        };
        const struct Call *call;
    };
} Step;

// A step whose operands are sampled. While `remaining` is above zero the step has the sampling handler.
typedef struct Sampler {
    const void *handler; // its own
    uint32_t instruction;
    uint32_t remaining;
} Sampler;

// Counts the runs of one unit, and says when it is time to poll.
typedef struct Pacer {
    int32_t countdown;
    uint32_t interval;        // what the countdown began at
    uint64_t runs;            // before this countdown began
    UnitState *state;         // NULL for a loop whose function has no profile yet
    _Atomic uint32_t *count;  // in the profile; likewise
    VECTOR(uint32_t) sampled; // the steps to sample after a poll: those of this unit and of no inner one
} Pacer;

typedef struct Threaded {
    const IrFunction *source;
    uint32_t number;
    Offset frame;
    size_t depth; // calls in progress
    Pacer calls;

    Step *steps;       // NULL until it is first interpreted
    uint32_t *step_at; // by instruction: the first step at or after it
    struct {
        Pacer *items;
        size_t count;
    } loops;

    Site *sites;       // NULL until it is warm
    Sampler *samplers; // by step; likewise

    Offset *saved; // the words of its frame that a recursive call must preserve; NULL until there is one
    size_t saved_count;
} Threaded;

typedef struct Call {
    Threaded *callee;
    uint32_t count;
    bool has_result;
    Offset arguments[];
} Call;

typedef struct Handlers {
    const void *operate[OPERATION_COUNT], *test[OPERATION_COUNT];
    const void *copy, *call, *jump, *branch, *loop, *leave, *sample;
} Handlers;

struct Interpreter {
    const IrProgram *ir;
    Runtime *rt;
    Tiering *tiering;
    Slot *slots;
    Slot *passing; // arguments on their way to a callee, which takes them at once
    Threaded *functions;
    const Handlers *handlers;
    volatile bool is_in_compiled_code;
    bool is_bystander; // another thread keeps the profile, or none is wanted
    Site unwatched;    // takes the counts of every branch that has no profile
    Arena arena;
};

// steps.c
void steps_prepare(Interpreter *in, Threaded *function);
void steps_find_saved(Interpreter *in, Threaded *function);

// sampling.c: the interpreter's side of the profile

// Called when the countdown runs out. Restarts it, and returns the unit's code if it has any.
NativeEntry *pacer_poll(Interpreter *in, Threaded *function, Pacer *pacer);

// Records what the step's operands hold, and returns the step's own handler.
const void *take_sample(Interpreter *in, Threaded *function, const Step *step);

// Samples the next few steps. After a side exit they are likely to meet something new.
void sample_again(Interpreter *in, Threaded *function, const Step *from);
