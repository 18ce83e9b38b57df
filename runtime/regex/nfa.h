// A regex as a graph of steps (Thompson's construction), for reading text in either direction.
// An Nfa borrows from its tree.
#pragma once

#include "runtime/base/memory.h"
#include "runtime/regex/tree.h"

typedef enum NfaPurpose {
    NFA_FOR_GROUPS,   // reads forward, saves groups, and prefers earlier branches
    NFA_FOR_FORWARD,  // only accepts the right texts, so branches that begin alike can share their steps
    NFA_FOR_BACKWARD, // likewise, reading from the end
} NfaPurpose;

typedef enum NfaStepKind {
    NFA_ACCEPT,
    NFA_CONSUME, // a character of `set`
    NFA_ASSERT,  // go on only if `assertion` holds
    NFA_FORK,    // go to `next` or, less gladly, to `other`
    NFA_SAVE,    // note the position in `slot`: twice the group's number, and one more for its end
} NfaStepKind;

typedef struct NfaStep {
    NfaStepKind kind : 8;
    bool is_in_shortest; // it is part of a shortest-match repetition
    uint32_t next;
    union {
        const CharSet *set;
        Assertion assertion;
        uint32_t other;
        uint32_t slot;
    };
} NfaStep;

typedef struct Nfa {
    VECTOR(NfaStep) steps;
    uint32_t start;
    NfaPurpose purpose;
    uint64_t *visited; // for each step, the last walk that reached it
    uint64_t walk;
} Nfa;

void nfa_build(Nfa *nfa, const RegexTree *tree, NfaPurpose purpose);
void nfa_free(Nfa *nfa);

// A walk over the graph takes each step once. This forgets the steps that the last walk took.
static inline void nfa_begin_walk(Nfa *nfa) {
    nfa->walk++;
}

// True the first time in a walk.
static inline bool nfa_visit(Nfa *nfa, uint32_t step) {
    bool first = nfa->visited[step] != nfa->walk;
    nfa->visited[step] = nfa->walk;
    return first;
}

// Marks the bytes that a match can start with when it is at neither edge of the text.
// False if such a match may be empty.
bool nfa_mark_first_bytes(Nfa *nfa, bool bytes[BYTE_VALUES]);

bool assertion_holds(Assertion assertion, Neighbour before, Neighbour after);

// Word characters are told from others only if the tree cares.
static inline Neighbour neighbour_of(const RegexTree *tree, uint32_t code) {
    return tree->sees_words && character_is_word(code, tree->options.utf8) ? NEIGHBOUR_WORD : NEIGHBOUR_OTHER;
}

static inline Neighbour neighbour_before(const RegexTree *tree, Text text, size_t offset) {
    if (offset == 0)
        return NEIGHBOUR_EDGE;
    return tree->sees_words ? neighbour_of(tree, character_before(text, offset, tree->options.utf8).code)
                            : NEIGHBOUR_OTHER;
}

static inline Neighbour neighbour_after(const RegexTree *tree, Text text, size_t offset) {
    if (offset == text.length)
        return NEIGHBOUR_EDGE;
    return tree->sees_words ? neighbour_of(tree, character_at(text, offset, tree->options.utf8).code)
                            : NEIGHBOUR_OTHER;
}
