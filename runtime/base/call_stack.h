// Finds the calls that led to a fatal error.
//
// Compiled code keeps no record of its calls. After an error the machine's stack is unwound, and each return
// address is looked up in a table that came with the code. A call that was inlined has no return address, so
// the code gives each place in an inlined body a position of its own, beyond those of the source, and a
// second table says what that stands for. The interpreter and the runtime keep a list of the calls that they
// make.
#pragma once

#include "runtime/base/source.h"

// A call in progress that compiled code did not make. It lies on the stack of whatever did.
typedef struct CallRecord {
    Position position; // NO_POSITION if the program did not write this call
    const struct CallRecord *outer;
} CallRecord;

// Each call in compiled code lies between two marks, of which the second has its position.
typedef struct CallMark {
    int32_t distance; // from this mark to the code; 0 ends the table
    Position position;
} CallMark;

static const Position FIRST_INLINED_POSITION = 1U << 31;

typedef struct InlinedPosition {
    Position position; // in the source
    Position call;     // which may be inlined too
} InlinedPosition;

// The tables of one batch of compiled code.
typedef struct CodeMap {
    struct CodeMap *next;
    const CallMark *marks;
    const InlinedPosition *inlined;
    Position first_inlined; // the position that inlined[0] explains
    uint32_t inlined_count;
} CodeMap;

// Borrows the map until call_stack_forget_code. One thread adds at a time, while any may report.
void call_stack_add_code(CodeMap *map);
void call_stack_forget_code(void);

// The place in the source that a position stands for.
Position call_stack_source_of(Position position);

// Prints a note for each call that led to `position` on this thread, innermost first. A recursion is folded:
// each place is shown once, with its count.
void call_stack_report(const Sources *sources, Position position, const CallRecord *innermost);
