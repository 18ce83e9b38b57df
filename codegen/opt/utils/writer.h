// The inverse of build.h: takes a graph that no pass has changed out of SSA form, as a new IR function.
//
// The caller goes through the blocks in order, and may leave out nodes and send edges elsewhere. The writer
// puts ownership right: it knows which registers own a reference, retains what is given away without one,
// and releases what is left over where paths meet and when the function returns.
#pragma once

#include "codegen/opt/graph/graph.h"

typedef LIST(Ref) RefList;

// An edge into a block that is yet to be written.
typedef struct Arrival {
    const Block *from;
    Label label;
    RefList owned;
} Arrival;

typedef struct Entrance {
    LIST(Arrival) arrivals;
    Label label;   // once the block is entered
    RefList owned; // likewise
} Entrance;

typedef struct Writer {
    IrProgram *ir;
    Graph *graph; // whose arena holds the rest
    IrFunction *function;
    uint32_t number; // of the function

    Ref *refs;           // by node: where its value is
    Entrance *entrances; // by block
    RefList owned;       // the registers that own a reference now
    Label leave;
    Ref result; // where the value to return is left
} Writer;

#define NO_REF ((Ref){0})

// The name is that of the graph's function, with `suffix` added.
Writer writer_start(IrProgram *ir, Graph *graph, const char *suffix);
uint32_t writer_finish(Writer *w); // returns the function's number

// Instructions

// Whether the node needs no instruction: it is a constant, or a global that its user reads in place.
bool node_is_operand(const Graph *graph, const Node *node);

Ref writer_constant(Writer *w, Storage storage, Slot value);

// Where the node's value is. A phi is written only if this has been asked of it before its block is entered.
Ref writer_ref(Writer *w, const Node *node);

// Appends an operation, and returns a new temporary with its result, if it has one.
Ref writer_operate(Writer *w, Operation operation, const Ref *operands);
#define WRITE(w, operation, ...) writer_operate(w, operation, (Ref[MAX_OPERANDS]){__VA_ARGS__})

// The instruction for an operation, a call, a load or a store, which the caller may alter before adding it.
Instruction writer_translate(Writer *w, const Node *node);
void writer_add(Writer *w, Instruction instruction);

// Releases the node's value, if this function has a reference to it.
void writer_release(Writer *w, const Node *node);

// The first operation, from `first` on, that takes that storage; or, if `first` takes nothing, that gives it.
// So OP_send_truth and a string give OP_send_string. There is one.
Operation operation_for(Operation first, Storage storage);

// Control

Label writer_new_label(Writer *w, const char *name);
void writer_place(Writer *w, Label label);

// Begins a block. False if no edge leads to it.
bool writer_enter(Writer *w, const Block *block);

// A label by which to go from the end of one block to a later one.
Label writer_edge(Writer *w, const Block *from, const Block *to);
void writer_jump(Writer *w, const Block *from, const Block *to);

// Releases all that is owned, and jumps to `leave` or back to an earlier label. If the function has a result,
// it is `value`, or a blank for NO_REF. What is owned stays the same, for the code that follows the next
// label.
void writer_leave(Writer *w, Label label, Ref value);
