// The profile: what the interpreter has seen each instruction do. The optimiser assumes that it goes on.
//
// Branches are counted, and operands are sampled now and then. The compiler's thread reads the profile while
// the program writes it. Nothing that it says has to be true, so relaxed atomics are all that is needed.
#pragma once

#include "codegen/ir/ir.h"
#include "runtime/value/integer.h"

#include <stdatomic.h>

#define RELAXED_LOAD(object) atomic_load_explicit(&(object), memory_order_relaxed)
#define RELAXED_STORE(object, value) atomic_store_explicit(&(object), value, memory_order_relaxed)

// Not atomic as a whole: two threads may lose an update between them, and that costs nothing.
#define RELAXED_ADD(object, amount) RELAXED_STORE(object, RELAXED_LOAD(object) + (amount))
#define RELAXED_OR(object, bits) \
    RELAXED_STORE(object, (__typeof__(RELAXED_LOAD(object)))(RELAXED_LOAD(object) | (bits)))

// The kinds of thing that an operand or an element can be seen to hold.
typedef uint8_t Seen; // a set of these
enum {
    SEEN_WHOLE = 1 << 0, // a whole number that is safe: see value/integer.h
    SEEN_REAL = 1 << 1,  // any other number
    SEEN_UNSET = 1 << 2,
    SEEN_INPUT = 1 << 3, // input that is known to compare as a number
    SEEN_STRING = 1 << 4,
    SEEN_ARRAY = 1 << 5,
    SEEN_HOLE = 1 << 6,    // no element, in a window that has room for it
    SEEN_OUTSIDE = 1 << 7, // a subscript that no window covers

    SEEN_NUMBER = SEEN_WHOLE | SEEN_REAL,
    SEEN_NUMERIC = SEEN_NUMBER | SEEN_UNSET,
    SEEN_MISSING = SEEN_HOLE | SEEN_OUTSIDE,
};

static inline Seen seen_in_number(double number) {
    int64_t integer = 0;
    return number_to_integer(number, &integer) && number_is_safe_integer(number, integer) ? SEEN_WHOLE
                                                                                          : SEEN_REAL;
}

// What compiled code can assume about an instruction: ASSUMPTION(name, what has happened when it fails).
#define ASSUMPTIONS(ASSUMPTION)                                                   \
    ASSUMPTION(COLD, "a branch went a new way")                                   \
    ASSUMPTION(NUMBER, "a value was not a number")                                \
    ASSUMPTION(STRING, "a value was not a string")                                \
    ASSUMPTION(WHOLE, "a number was not a whole one in range")                    \
    ASSUMPTION(POSITIVE, "int() was given a negative or huge number")             \
    ASSUMPTION(DIVISOR, "a divisor was zero")                                     \
    ASSUMPTION(DENSE, "an element was missing, or not stored densely")            \
    ASSUMPTION(ELEMENT, "an element held another kind of value")                  \
    ASSUMPTION(NUMBERS, "an array did not hold numbers throughout")               \
    ASSUMPTION(OPTIONALS, "an array had gaps or strings in it")                   \
    ASSUMPTION(PREALLOCATED, "a loop's elements could not be created beforehand") \
    ASSUMPTION(INVARIANT, "a check failed before its loop began")

typedef enum Assumption {
#define ASSUMPTION(name, failure) ASSUME_##name,
    ASSUMPTIONS(ASSUMPTION)
#undef ASSUMPTION
        ASSUME_NOTHING // an exit that is no failure, such as the end of a loop
} Assumption;

// The profile of one instruction.
typedef struct Site {
    _Atomic uint32_t taken, untaken;        // a LOOP's `untaken` counts its entries into compiled code
    _Atomic uint8_t operands[MAX_OPERANDS]; // Seen; 0 if it was never sampled
    _Atomic uint8_t element;                // Seen, for an access by numeric subscripts
    _Atomic uint8_t earlier_element;        // the same for the stretch of time before
    _Atomic uint8_t kind;                   // the ElementKind of its window, at the latest sample
    _Atomic uint16_t distrusted;            // a bit for each Assumption that has failed repeatedly
} Site;

// The profile of one function.
typedef struct FunctionProfile {
    _Atomic(Site *) sites; // one for each instruction; NULL until the function is warm
    _Atomic uint32_t calls;
} FunctionProfile;

void profiles_free(FunctionProfile *profiles, size_t count);

// Fills `runs` with how often each instruction has run.
void profile_count_runs(const IrFunction *function, const FunctionProfile *profile, double *runs);

// The interpreter stops counting a loop once that is compiled, but goes on counting the code around it. This
// scales such a loop's `runs` up to what they would have been.
void profile_allow_for_compiled_loops(const IrFunction *function, Site *sites, double *runs);
