// A deterministic automaton whose states are made as the text calls for them, within a bound on memory.
// A character costs one table lookup, or at worst one walk over the NFA.
//
// A state is the NFA steps that are alive, in *cohorts*: the steps that came from one starting position,
// the earliest first. When a cohort accepts, the later ones are dropped and no more are started, so the last
// acceptance before the state dies is the end of the leftmost-longest match.
//
// Most matches start at the first place that a search tries, its *origin*. A state knows whether its first
// cohort is that one, which spares reading the match backward to find its start.
//
// An assertion needs the character after it, so a match is reported by the move that follows its end.
#pragma once

#include "runtime/regex/alphabet.h"

// The offset of a state's row in the table. Making a state may forget all the others.
typedef uint32_t DfaState;

// The next state, with flags.
typedef uint32_t DfaMove;
enum {
    MOVE_STATE_MASK = (1 << 26) - 1,
    MOVE_LOOPS = 1 << 26, // the state stays the same, and its place in the move holds the index of a SelfLoop
    MOVE_IDLE = 1 << 27,  // no match is under way in the next state, which makes a new origin
    MOVE_DEAD = 1 << 28,  // no match can end any later
    MOVE_MATCHED = 1 << 29, // a match ended before this character
    MOVE_UNKNOWN = 1 << 30, // not worked out yet
};
static const DfaMove MOVE_FROM_ORIGIN = 1U << 31; // with MOVE_MATCHED: the match started at the origin

typedef enum DfaGoal {
    GOAL_ANCHORED, // matches that start here
    GOAL_ANYWHERE, // matches that start here or later
    GOAL_NONEMPTY, // likewise, but not empty ones
    GOAL_UNDERWAY, // the rest of any match that might have started earlier
} DfaGoal;
enum { DFA_GOALS = GOAL_UNDERWAY + 1 };

typedef VECTOR(uint32_t) StepList;

// What a state stands for.
typedef struct DfaKey {
    uint32_t first, count; // its part of `Dfa.steps`
    uint32_t hash;
    Neighbour behind; // the character just read
    DfaGoal goal;     // GOAL_ANCHORED when it starts no more cohorts
    bool from_origin; // its first cohort is the origin's, or it has none and is at the origin
} DfaKey;

// The bytes on which a state goes to itself, as in `[^"]*`. A vector search skips a run of them.
typedef struct SelfLoop {
    ByteSet bytes;
    ptrdiff_t credit; // in bytes: what skipping has saved lately
} SelfLoop;

typedef struct Dfa {
    DfaMove *table;
    DfaMove starts[DFA_GOALS][NEIGHBOUR_KINDS];
    DfaMove after_prefix; // see dfa_after_prefix
    Alphabet alphabet;
    Nfa nfa;
    VECTOR(SelfLoop) loops;

    // Set before the first move is made.
    bool reports_idle;    // moves carry MOVE_IDLE
    bool takes_first_end; // a cohort that accepts is dropped too, so the match is leftmost-shortest

    size_t memory_limit;
    size_t row_length, row_capacity;
    VECTOR(DfaKey) keys; // one for each row
    StepList steps;
    uint32_t *index; // a hash table of row numbers plus one, twice as long as row_capacity

    StepList pending, ready, advanced; // for working out a move
    size_t first_ready;                // how much of `ready` came from the first cohort
} Dfa;

// The tree is borrowed.
Dfa *dfa_new(const RegexTree *tree, NfaPurpose purpose, size_t memory_limit);
void dfa_free(Dfa *dfa); // of NULL too

COLD DfaState dfa_make_start(Dfa *dfa, DfaGoal goal, Neighbour behind);
COLD DfaMove dfa_make_move(Dfa *dfa, DfaState state, uint32_t column);

static inline DfaState dfa_start(Dfa *dfa, DfaGoal goal, Neighbour behind) {
    DfaMove start = dfa->starts[goal][behind];
    return LIKELY(start != MOVE_UNKNOWN) ? start : dfa_make_start(dfa, goal, behind);
}

static inline DfaMove dfa_move(Dfa *dfa, DfaState state, uint32_t column) {
    if (LIKELY(column < dfa->row_length && dfa->table[state + column] != MOVE_UNKNOWN))
        return dfa->table[state + column];
    return dfa_make_move(dfa, state, column);
}

COLD DfaState dfa_read_prefix(Dfa *dfa, Text prefix);

// The state of a search for GOAL_ANYWHERE that has read, from its origin, the text that every match starts
// with.
static inline DfaState dfa_after_prefix(Dfa *dfa, Text prefix) {
    return LIKELY(dfa->after_prefix != MOVE_UNKNOWN) ? dfa->after_prefix : dfa_read_prefix(dfa, prefix);
}

// Gives MOVE_LOOPS to the known moves from a state to itself. That lasts until the states are forgotten.
void dfa_accelerate(Dfa *dfa);
COLD void dfa_drop_loop(Dfa *dfa, DfaState state, DfaMove move);

enum {
    LOOP_CREDIT = 1000,
    SKIP_COST = 3, // the bytes that a search could step through in the time that it takes to skip
};

// After a move with MOVE_LOOPS, returns the first offset from `at` on whose byte would make another move.
// A loop whose runs prove short goes back to plain moves.
static inline size_t dfa_skip_loop(Dfa *dfa, DfaState state, DfaMove move, Text text, size_t at) {
    SelfLoop *loop = &dfa->loops.items[move & MOVE_STATE_MASK];
    size_t end = byte_set_find(&loop->bytes, text, at, false);
    ptrdiff_t credit = loop->credit + (ptrdiff_t)(end - at) - (move & MOVE_MATCHED ? 0 : SKIP_COST);
    loop->credit = credit < LOOP_CREDIT ? credit : LOOP_CREDIT;
    if (UNLIKELY(credit < 0))
        dfa_drop_loop(dfa, state, move);
    return end;
}

// Whether every text that could follow, and none, would leave the search with the same answer.
bool dfa_is_settled(Dfa *dfa, DfaState state);
