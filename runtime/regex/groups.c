#include "runtime/regex/groups.h"

#include "runtime/regex/nfa.h"

#include <stdlib.h>

// The ways still open, the most preferred first. Each is a row of slots, whose first two, which the whole
// match has no use for, are spare: slot 0 holds the step to take next.
typedef struct Threads {
    size_t *slots;
    size_t count, capacity;
} Threads;

// Work put off during a walk: a step to take, or a slot to restore before the next is taken.
typedef struct Deferred {
    bool restores;
    uint32_t index; // of the step or the slot
    size_t offset;
} Deferred;

struct GroupFinder {
    const RegexTree *tree;
    Nfa nfa;
    size_t row_length;
    Threads current, next;
    VECTOR(Deferred) deferred;
};

// A place between two characters.
typedef struct Cursor {
    size_t offset;
    Neighbour before, after;
    bool at_end;   // of the match
    uint32_t code; // of the next character, if not at the end
} Cursor;

GroupFinder *group_finder_new(const RegexTree *tree) {
    GroupFinder *finder = memory_allocate_zeroed(1, sizeof *finder);
    finder->tree = tree;
    finder->row_length = 2 * ((size_t)tree->group_count + 1);
    nfa_build(&finder->nfa, tree, NFA_FOR_GROUPS);
    return finder;
}

void group_finder_free(GroupFinder *finder) {
    if (!finder)
        return;
    nfa_free(&finder->nfa);
    free(finder->current.slots);
    free(finder->next.slots);
    free(finder->deferred.items);
    free(finder);
}

static size_t *new_thread(GroupFinder *finder) {
    Threads *threads = &finder->next;
    threads->slots =
        memory_grow(threads->slots, threads->count, &threads->capacity, finder->row_length * sizeof(size_t));
    return threads->slots + threads->count++ * finder->row_length;
}

static void keep_thread(GroupFinder *finder, const size_t *slots, uint32_t step) {
    size_t *kept = memcpy(new_thread(finder), slots, finder->row_length * sizeof *slots);
    kept[0] = step;
}

// Goes the preferred way from a step until it needs a character, deferring the other ways.
static void follow_path(GroupFinder *finder, size_t *slots, uint32_t index, const Cursor *cursor) {
    while (nfa_visit(&finder->nfa, index)) {
        const NfaStep *step = &finder->nfa.steps.items[index];
        switch (step->kind) {
        case NFA_ACCEPT:
            if (cursor->at_end)
                keep_thread(finder, slots, index);
            return;
        case NFA_CONSUME:
            if (!cursor->at_end && char_set_has(step->set, cursor->code))
                keep_thread(finder, slots, step->next);
            return;
        case NFA_ASSERT:
            if (!assertion_holds(step->assertion, cursor->before, cursor->after))
                return;
            break;
        case NFA_FORK: VECTOR_PUSH(finder->deferred, (Deferred){.index = step->other}); break;
        case NFA_SAVE:
            VECTOR_PUSH(finder->deferred, (Deferred){true, step->slot, slots[step->slot]});
            slots[step->slot] = cursor->offset;
            break;
        }
        index = step->next;
    }
}

// Moves every thread past the cursor's character, or at the end of the match to acceptance.
static void advance_threads(GroupFinder *finder, const Cursor *cursor) {
    Threads current = finder->next;
    finder->next = finder->current;
    finder->next.count = 0;
    finder->current = current;

    nfa_begin_walk(&finder->nfa);
    for (size_t thread = 0; thread < current.count; thread++) {
        size_t *slots = current.slots + thread * finder->row_length;
        follow_path(finder, slots, (uint32_t)slots[0], cursor);
        while (finder->deferred.count) {
            Deferred work = finder->deferred.items[--finder->deferred.count];
            if (work.restores)
                slots[work.index] = work.offset;
            else
                follow_path(finder, slots, work.index, cursor);
        }
    }
}

void group_finder_run(GroupFinder *finder, Text subject, Span *groups) {
    const RegexTree *tree = finder->tree;
    finder->next.count = 0;
    size_t *slots = new_thread(finder);
    slots[0] = finder->nfa.start;
    for (size_t slot = 1; slot < finder->row_length; slot++)
        slots[slot] = NO_OFFSET;

    Cursor cursor = {.offset = groups[0].start, .before = neighbour_before(tree, subject, groups[0].start)};
    while (cursor.offset < groups[0].end) {
        Utf8Character character = character_at(subject, cursor.offset, tree->options.utf8);
        cursor.code = character.code;
        cursor.after = neighbour_of(tree, character.code);
        advance_threads(finder, &cursor);
        cursor.before = cursor.after;
        cursor.offset += character.length;
    }
    cursor.at_end = true;
    cursor.after = neighbour_after(tree, subject, cursor.offset);
    advance_threads(finder, &cursor);

    slots = finder->next.slots;
    for (size_t group = 1; group <= tree->group_count; group++)
        groups[group] = (Span){slots[2 * group], slots[2 * group + 1]};
}
