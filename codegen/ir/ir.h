// The typed register IR, which is all that either engine knows of a program.
//
// A function is a list of instructions over registers, each of one Storage. Globals and constants are
// operands just as registers are. Nothing is implicit: every conversion, retain and release is an operation
// from runtime/operations.def. A variable that holds a string, value or array always owns a reference to
// it; a temporary owns one from an OWNED result until an OWNED operand or a MOVE takes it away.
//
// A loop is the run of instructions from a label to the LOOP instruction that jumps back to it. One engine
// can hand a running function to another before any instruction, by passing the registers that are then live.
//
// Names and text constants are borrowed from the Program, which must outlive its IR.
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/source.h"
#include "runtime/operations.h"
#include "runtime/parallel/plan.h"

#include <stdio.h>
#include <stdlib.h>

typedef enum Space { SPACE_NONE, SPACE_LOCAL, SPACE_GLOBAL, SPACE_CONSTANT } Space;
enum { SPACE_BITS = 2 };

// An operand or a result: one of the function's registers, a global or a constant.
typedef union Ref {
    uint32_t bits; // both at once: to write them one at a time and then copy the Ref stalls the processor
    struct {
        uint32_t space : SPACE_BITS;
        uint32_t index : 32 - SPACE_BITS;
    };
} Ref;

// A variable or a temporary of one function, or a global.
typedef struct Register {
    const char *name; // NULL for a temporary; it ends in a dot for a global that the program did not name
    Storage storage;
    bool is_literal; // a global that holds one of the program's strings or regexes, and is never assigned
    bool has_range;  // inference found that an INTEGER stays from `low` to `high`
    int64_t low, high;
} Register;

typedef struct Constant {
    Slot value;
    Storage storage;
} Constant;

typedef uint32_t Label;

typedef enum InstructionKind {
    IR_OPERATE, // result = operation(operands)
    IR_COPY,    // result = operands[0], with no change of ownership
    IR_MOVE,    // the same, but the operand's reference passes to the result
    IR_CALL,    // result = function(arguments); the callee takes the arguments' references
    IR_LABEL,
    IR_JUMP,   // to target
    IR_BRANCH, // to target if operands[0] holds, else to otherwise
    IR_LOOP,   // back to target
    IR_RETURN, // operands[0], if any; only ever the last instruction
} InstructionKind;

typedef struct Instruction {
    uint16_t kind;      // an InstructionKind
    uint16_t operation; // an Operation
    Position position;
    Ref result;
    union {
        Ref operands[MAX_OPERANDS];
        struct {
            Ref condition; // operands[0]
            Label target, otherwise;
        };
        struct {
            uint32_t function;
            uint32_t first_argument; // in IrFunction.arguments
        };
    };
} Instruction;

typedef struct LabelInfo {
    const char *name;
    uint32_t instruction;
} LabelInfo;

typedef struct IrFunction {
    const char *name;
    Position position;
    bool runs_once; // it runs once, or once for each file, so is not worth optimising hard
    Storage result;
    uint32_t parameter_count; // the first registers
    VECTOR(Register) registers;
    VECTOR(Instruction) code;
    VECTOR(LabelInfo) labels;
    VECTOR(Ref) arguments;
} IrFunction;

// The functions through which a program is run; they come first in IrProgram.functions.
typedef enum Entry {
    ENTRY_SETUP,    // makes the globals, and declares the program to the runtime
    ENTRY_RUN,      // BEGIN, the input, END
    ENTRY_DISPATCH, // the Dispatcher of runtime/linkage.h
    ENTRY_TEARDOWN, // releases the globals, for the leak check
    ENTRY_COUNT
} Entry;

// A part of the source that --profile charges time to.
typedef struct Region {
    const char *what;
    Position position;
} Region;

// Where the rules are. What runs for each record lies from the label `rules` up to `unwind`, and leaves by
// `next`, or by `unwind` after `exit` or `nextfile`.
typedef struct RecordLoop {
    uint32_t function; // 0 if the program reads no input
    Label rules, unwind, next;
    bool skips;     // it passes over the records that no rule needs
    unsigned usage; // the program's Usage flags
} RecordLoop;

// The functions that run the rules on several threads. Only codegen/parallel adds them.
typedef struct IrPlan {
    uint32_t tasks[TASK_COUNT];
} IrPlan;

typedef struct IrProgram {
    Arena arena;
    VECTOR(IrFunction *) functions;
    VECTOR(Register) globals;
    VECTOR(Constant) constants;
    VECTOR(Region) regions;
    bool has_subarrays; // the program may have arrays of arrays, so LOCATED operations can fail
    RecordLoop record_loop;
    IrPlan plans[MOST_PLANS];
    size_t plan_count;
} IrProgram;

void ir_free(IrProgram *ir);
void ir_function_free(IrFunction *function); // frees its vectors; the struct itself lies in an arena

// Prints the program for --dump=ir.
void ir_dump(const IrProgram *ir, FILE *out);
void ir_dump_constant(const Constant *constant, FILE *out);
void ir_dump_instruction(const IrProgram *ir, const IrFunction *function, const Instruction *instruction,
                         FILE *out);

// Checks types, labels, loops and ownership. Reports the first fault on stderr and returns false.
bool ir_verify(const IrProgram *ir);

// For this verifier and the optimiser's. Unless `*failed`, sets it, prints "FAULT, PLACE `NAME`, at", and
// returns true. The caller then prints what is at fault.
bool ir_report_first_fault(bool *failed, const char *fault, const char *place, const char *name);

static inline Ref ref_to(Space space, size_t index) {
    return (Ref){(uint32_t)index << SPACE_BITS | space};
}

static inline bool ref_equal(Ref left, Ref right) {
    return left.bits == right.bits;
}

static inline bool storage_is_counted(Storage storage) {
    return storage == STORAGE_STRING || storage == STORAGE_VALUE || storage == STORAGE_ARRAY;
}

Storage ir_storage(const IrProgram *ir, const IrFunction *function, Ref ref);

// What an instruction reads.
typedef struct Refs {
    const Ref *items;
    size_t count;
} Refs;

Refs ir_operands(const IrProgram *ir, const IrFunction *function, const Instruction *instruction);

// The position to show for a call among those that led to an error. The program does not write the calls of
// its sections.
static inline Position ir_call_position(const IrProgram *ir, uint32_t callee, Position position) {
    return ir->functions.items[callee]->runs_once ? NO_POSITION : position;
}

// Whether an operation, a move or a call takes the reference of that operand, and whether it gives one.
bool ir_takes_operand(const IrProgram *ir, const Instruction *instruction, size_t index);
bool ir_gives_result(const IrProgram *ir, const Instruction *instruction);

static inline uint32_t ir_label_instruction(const IrFunction *function, Label label) {
    return function->labels.items[label].instruction;
}

// The label at which a loop starts, given the index of its LOOP instruction.
static inline uint32_t ir_loop_top(const IrFunction *function, uint32_t loop) {
    return ir_label_instruction(function, function->code.items[loop].target);
}
