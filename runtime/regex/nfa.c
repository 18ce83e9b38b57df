#include "runtime/regex/nfa.h"

#include <stdlib.h>

// Sharing this many leading characters leaves few branches together, even in a long list of words.
enum { LONGEST_SHARED_PREFIX = 6 };

// Sibling terms that follow each other, in the order of reading. `first` is NULL if there are none.
typedef struct NfaParts {
    const Term *first, *last;
} NfaParts;

static uint32_t add_step(Nfa *nfa, NfaStep step) {
    VECTOR_PUSH(nfa->steps, step);
    return (uint32_t)nfa->steps.count - 1;
}

static uint32_t add_fork(Nfa *nfa, uint32_t preferred, uint32_t other) {
    return add_step(nfa, (NfaStep){.kind = NFA_FORK, .next = preferred, .other = other});
}

static uint32_t add_consume(Nfa *nfa, const CharSet *set, uint32_t next) {
    return add_step(nfa, (NfaStep){.kind = NFA_CONSUME, .next = next, .set = set});
}

// The graph is built from its end: each of these is given the step that follows a term, and returns the
// step that begins it.
static uint32_t build_term(Nfa *nfa, const Term *term, uint32_t next);

static NfaParts parts_of(const Nfa *nfa, const Term *term) {
    if (term->kind != TERM_SEQUENCE)
        return (NfaParts){term, term};
    return nfa->purpose == NFA_FOR_BACKWARD ? (NfaParts){term->last, term->first}
                                            : (NfaParts){term->first, term->last};
}

static NfaParts without_first(const Nfa *nfa, NfaParts parts) {
    if (parts.first == parts.last)
        return (NfaParts){0};
    return (NfaParts){nfa->purpose == NFA_FOR_BACKWARD ? parts.first->previous : parts.first->next,
                      parts.last};
}

static uint32_t build_parts(Nfa *nfa, NfaParts parts, uint32_t next) {
    for (const Term *part = parts.last; part;
         part = nfa->purpose == NFA_FOR_BACKWARD ? part->next : part->previous) {
        next = build_term(nfa, part, next);
        if (part == parts.first)
            break;
    }
    return next;
}

static const CharSet *leading_set(const NfaParts *parts) {
    return parts->first && parts->first->kind == TERM_CHARACTER ? parts->first->set : NULL;
}

static int compare_leading_sets(const void *left, const void *right) {
    const CharSet *one = leading_set(left);
    const CharSet *other = leading_set(right);
    return one && other ? char_set_compare(one, other) : (one != NULL) - (other != NULL);
}

// Branches share up to `sharing` leading characters, as in a trie, so that a move of the DFA for a list of
// words does not have to try every word.
static uint32_t build_branches(Nfa *nfa, NfaParts *branches, size_t count, unsigned sharing, uint32_t next) {
    if (sharing)
        qsort(branches, count, sizeof *branches, compare_leading_sets);
    uint32_t start = next;
    for (size_t end = count, first; end > 0; end = first) {
        first = end - 1;
        const CharSet *set = sharing ? leading_set(&branches[first]) : NULL;
        while (set && first > 0 && compare_leading_sets(&branches[first - 1], &branches[first]) == 0)
            first--;
        uint32_t entry;
        if (end - first == 1) {
            entry = build_parts(nfa, branches[first], next);
        } else {
            for (size_t i = first; i < end; i++)
                branches[i] = without_first(nfa, branches[i]);
            entry =
                add_consume(nfa, set, build_branches(nfa, branches + first, end - first, sharing - 1, next));
        }
        start = end == count ? entry : add_fork(nfa, entry, start);
    }
    return start;
}

static uint32_t build_choice(Nfa *nfa, const Term *term, uint32_t next) {
    VECTOR(NfaParts) branches = {0};
    const Term *branch = term->first;
    do
        VECTOR_PUSH(branches, parts_of(nfa, branch));
    while ((branch = branch->next));
    unsigned sharing = nfa->purpose == NFA_FOR_GROUPS ? 0 : LONGEST_SHARED_PREFIX;
    uint32_t start = build_branches(nfa, branches.items, branches.count, sharing, next);
    free(branches.items);
    return start;
}

// Sets the fork between another iteration of the repetition and what follows it.
static uint32_t set_repeat_fork(Nfa *nfa, uint32_t fork, const Term *term, uint32_t again, uint32_t next) {
    nfa->steps.items[fork].next = term->shortest ? next : again;
    nfa->steps.items[fork].other = term->shortest ? again : next;
    return fork;
}

// x{2,4} is xx(x(x)?)?, x{2,} is xx+, and x* is (x+)?.
static uint32_t build_repeat(Nfa *nfa, const Term *term, uint32_t next) {
    size_t first_step = nfa->steps.count;
    uint32_t start = next;
    unsigned required = term->least;
    if (term->most == REPEAT_UNBOUNDED) {
        uint32_t loop = add_fork(nfa, next, next);
        start = build_term(nfa, term->first, loop);
        set_repeat_fork(nfa, loop, term, start, next);
        if (required)
            required--;
        else
            start = set_repeat_fork(nfa, add_fork(nfa, next, next), term, start, next);
    } else {
        for (unsigned copy = term->least; copy < term->most; copy++) {
            uint32_t body = build_term(nfa, term->first, start);
            start = set_repeat_fork(nfa, add_fork(nfa, next, next), term, body, next);
        }
    }
    for (; required; required--)
        start = build_term(nfa, term->first, start);
    for (size_t step = first_step; term->shortest && step < nfa->steps.count; step++)
        nfa->steps.items[step].is_in_shortest = true;
    return start;
}

static uint32_t build_group(Nfa *nfa, const Term *term, uint32_t next) {
    if (nfa->purpose != NFA_FOR_GROUPS)
        return build_term(nfa, term->first, next);
    next = add_step(nfa, (NfaStep){.kind = NFA_SAVE, .next = next, .slot = 2 * term->group + 1});
    next = build_term(nfa, term->first, next);
    return add_step(nfa, (NfaStep){.kind = NFA_SAVE, .next = next, .slot = 2 * term->group});
}

static uint32_t build_term(Nfa *nfa, const Term *term, uint32_t next) {
    switch (term->kind) {
    case TERM_CHARACTER: return add_consume(nfa, term->set, next);
    case TERM_ASSERTION:
        return add_step(nfa, (NfaStep){.kind = NFA_ASSERT, .next = next, .assertion = term->assertion});
    case TERM_SEQUENCE: return build_parts(nfa, parts_of(nfa, term), next);
    case TERM_CHOICE: return build_choice(nfa, term, next);
    case TERM_REPEAT: return build_repeat(nfa, term, next);
    case TERM_GROUP: return build_group(nfa, term, next);
    }
    __builtin_unreachable();
}

void nfa_build(Nfa *nfa, const RegexTree *tree, NfaPurpose purpose) {
    *nfa = (Nfa){.purpose = purpose};
    nfa->start = build_term(nfa, tree->root, add_step(nfa, (NfaStep){.kind = NFA_ACCEPT}));
    nfa->visited = memory_allocate_zeroed(nfa->steps.count, sizeof *nfa->visited);
}

void nfa_free(Nfa *nfa) {
    free(nfa->steps.items);
    free(nfa->visited);
}

bool nfa_mark_first_bytes(Nfa *nfa, bool bytes[BYTE_VALUES]) {
    bool consumes = true;
    VECTOR(uint32_t) pending = {0};
    nfa_begin_walk(nfa);
    for (VECTOR_PUSH(pending, nfa->start); pending.count;) {
        uint32_t index = pending.items[--pending.count];
        if (!nfa_visit(nfa, index))
            continue;
        const NfaStep *step = &nfa->steps.items[index];
        switch (step->kind) {
        case NFA_ACCEPT: consumes = false; continue;
        case NFA_CONSUME: char_set_mark_first_bytes(step->set, bytes); continue;
        case NFA_ASSERT:
            if (step->assertion == ASSERT_START || step->assertion == ASSERT_END)
                continue;
            break;
        case NFA_FORK: VECTOR_PUSH(pending, step->other); break;
        case NFA_SAVE: break;
        }
        VECTOR_PUSH(pending, step->next);
    }
    free(pending.items);
    return consumes;
}

bool assertion_holds(Assertion assertion, Neighbour before, Neighbour after) {
    bool word_before = before == NEIGHBOUR_WORD;
    bool word_after = after == NEIGHBOUR_WORD;
    switch (assertion) {
    case ASSERT_START: return before == NEIGHBOUR_EDGE;
    case ASSERT_END: return after == NEIGHBOUR_EDGE;
    case ASSERT_WORD_START: return !word_before && word_after;
    case ASSERT_WORD_END: return word_before && !word_after;
    case ASSERT_BOUNDARY: return word_before != word_after;
    case ASSERT_NO_BOUNDARY: return word_before == word_after;
    }
    __builtin_unreachable();
}
