#include "runtime/regex/nfa.h"

#include <stdlib.h>

static uint32_t add_step(Nfa *nfa, NfaStep step) {
    VECTOR_PUSH(nfa->steps, step);
    return (uint32_t)nfa->steps.count - 1;
}

static uint32_t add_fork(Nfa *nfa, uint32_t preferred, uint32_t other) {
    return add_step(nfa, (NfaStep){.kind = NFA_FORK, .next = preferred, .other = other});
}

// The graph is built from its end: each of these is given the step that follows a term, and returns the
// step that begins it.
static uint32_t build_term(Nfa *nfa, const Term *term, uint32_t next);

static uint32_t build_sequence(Nfa *nfa, const Term *term, uint32_t next) {
    bool forward = nfa->direction == DIRECTION_FORWARD;
    for (const Term *part = forward ? term->last : term->first; part;
         part = forward ? part->previous : part->next)
        next = build_term(nfa, part, next);
    return next;
}

static uint32_t build_choice(Nfa *nfa, const Term *term, uint32_t next) {
    uint32_t start = build_term(nfa, term->last, next);
    for (const Term *branch = term->last->previous; branch; branch = branch->previous)
        start = add_fork(nfa, build_term(nfa, branch, next), start);
    return start;
}

// x{2,4} is xx(x(x)?)?, x{2,} is xx+, and x* is (x+)?.
static uint32_t build_repeat(Nfa *nfa, const Term *term, uint32_t next) {
    uint32_t start = next;
    unsigned required = term->least;
    if (term->most == REPEAT_UNBOUNDED) {
        uint32_t loop = add_fork(nfa, next, next);
        start = build_term(nfa, term->first, loop);
        nfa->steps.items[loop].next = start;
        if (required == 0)
            return add_fork(nfa, start, next);
        required--;
    } else {
        for (unsigned copy = term->least; copy < term->most; copy++)
            start = add_fork(nfa, build_term(nfa, term->first, start), next);
    }
    for (; required; required--)
        start = build_term(nfa, term->first, start);
    return start;
}

static uint32_t build_group(Nfa *nfa, const Term *term, uint32_t next) {
    next = add_step(nfa, (NfaStep){.kind = NFA_SAVE, .next = next, .slot = 2 * term->group + 1});
    next = build_term(nfa, term->first, next);
    return add_step(nfa, (NfaStep){.kind = NFA_SAVE, .next = next, .slot = 2 * term->group});
}

static uint32_t build_term(Nfa *nfa, const Term *term, uint32_t next) {
    switch (term->kind) {
    case TERM_CHARACTER: return add_step(nfa, (NfaStep){.kind = NFA_CONSUME, .next = next, .set = term->set});
    case TERM_ASSERTION:
        return add_step(nfa, (NfaStep){.kind = NFA_ASSERT, .next = next, .assertion = term->assertion});
    case TERM_SEQUENCE: return build_sequence(nfa, term, next);
    case TERM_CHOICE: return build_choice(nfa, term, next);
    case TERM_REPEAT: return build_repeat(nfa, term, next);
    case TERM_GROUP: return build_group(nfa, term, next);
    }
    __builtin_unreachable();
}

void nfa_build(Nfa *nfa, const RegexTree *tree, Direction direction) {
    *nfa = (Nfa){.direction = direction};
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
