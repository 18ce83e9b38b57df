#include "runtime/regex/shortest.h"

#include "runtime/base/size.h"
#include "runtime/regex/nfa.h"

#include <stdlib.h>

// One way in which a match could go on.
typedef struct NfaThread {
    size_t start, cost;
    uint32_t step;
    bool has_cost; // it has reached a shortest-match repetition
} NfaThread;

struct ShortestFinder {
    const RegexTree *tree;
    Nfa nfa;
    ByteSet first_bytes;
    VECTOR(NfaThread) pending;
    NfaThread *holders;       // by step: the best thread that has reached it in this walk
    VECTOR(uint32_t) waiting; // the steps of this walk that need a character
};

typedef struct ShortestSearch {
    Text text;
    size_t at;
    bool nonempty;  // an empty match does not count
    bool midstream; // offset 0 is not the start of the input
    bool goes_on;   // nor is the text's end its end
    NfaThread best; // its start is NO_OFFSET until there is a match
    size_t end;
} ShortestSearch;

ShortestFinder *shortest_finder_new(const RegexTree *tree) {
    ShortestFinder *finder = memory_allocate_zeroed(1, sizeof *finder);
    finder->tree = tree;
    nfa_build(&finder->nfa, tree, NFA_FOR_GROUPS);
    finder->holders = memory_allocate_zeroed(finder->nfa.steps.count, sizeof *finder->holders);
    term_mark_first_bytes(tree->root, finder->first_bytes.has);
    byte_set_finish(&finder->first_bytes);
    return finder;
}

void shortest_finder_free(ShortestFinder *finder) {
    if (!finder)
        return;
    nfa_free(&finder->nfa);
    free(finder->pending.items);
    free(finder->holders);
    free(finder->waiting.items);
    free(finder);
}

static bool is_better(NfaThread thread, NfaThread other) {
    return thread.start != other.start ? thread.start < other.start : thread.cost < other.cost;
}

static bool may_replace(NfaThread thread, NfaThread best) {
    return thread.start != best.start ? thread.start < best.start
                                      : !best.has_cost || thread.cost <= best.cost;
}

static void go_to(ShortestFinder *finder, NfaThread thread, uint32_t step) {
    thread.step = step;
    VECTOR_PUSH(finder->pending, thread);
}

// Follows the pending threads as far as they go without reading. Returns the best that accepts, or NULL.
static const NfaThread *follow_threads(ShortestFinder *finder, Neighbour before, Neighbour after) {
    const NfaThread *accepted = NULL;
    finder->waiting.count = 0;
    nfa_begin_walk(&finder->nfa);
    while (finder->pending.count) {
        NfaThread thread = finder->pending.items[--finder->pending.count];
        const NfaStep *step = &finder->nfa.steps.items[thread.step];
        thread.has_cost |= step->is_in_shortest;
        bool is_first = nfa_visit(&finder->nfa, thread.step);
        if (!is_first && !is_better(thread, finder->holders[thread.step]))
            continue;
        finder->holders[thread.step] = thread;
        switch (step->kind) {
        case NFA_ACCEPT: accepted = &finder->holders[thread.step]; continue;
        case NFA_CONSUME:
            if (is_first)
                VECTOR_PUSH(finder->waiting, thread.step);
            continue;
        case NFA_ASSERT:
            if (!assertion_holds(step->assertion, before, after))
                continue;
            break;
        case NFA_FORK: go_to(finder, thread, step->other); break;
        case NFA_SAVE: break;
        }
        go_to(finder, thread, step->next);
    }
    return accepted;
}

// Leaves pending the threads that take the character and could still win.
static void take_character(ShortestFinder *finder, uint32_t code, NfaThread best) {
    for (size_t i = finder->waiting.count; i--;) {
        NfaThread thread = finder->holders[finder->waiting.items[i]];
        const NfaStep *step = &finder->nfa.steps.items[thread.step];
        thread.cost += step->is_in_shortest;
        if (char_set_has(step->set, code) && may_replace(thread, best))
            go_to(finder, thread, step->next);
    }
}

// A new thread goes under the others, since it is the last that should be followed.
static void start_thread(ShortestFinder *finder, size_t start) {
    go_to(finder, (NfaThread){.start = start}, finder->nfa.start);
    NfaThread *threads = finder->pending.items;
    NfaThread thread = threads[finder->pending.count - 1];
    memmove(threads + 1, threads, (finder->pending.count - 1) * sizeof thread);
    threads[0] = thread;
}

// Returns true when the answer is known, and false if that needs more text.
static bool run_search(ShortestFinder *finder, ShortestSearch *search) {
    const RegexTree *tree = finder->tree;
    Text text = search->text;
    search->best.start = NO_OFFSET;
    finder->pending.count = 0;
    for (size_t at = search->at;;) {
        if (search->best.start == NO_OFFSET) {
            if (!finder->pending.count && !tree->root->nullable)
                at = byte_set_find(&finder->first_bytes, text, at, true);
            start_thread(finder, at);
        }
        if (!finder->pending.count || (at == text.length && search->goes_on))
            return !finder->pending.count;
        Neighbour before = at == 0 && search->midstream ? NEIGHBOUR_OTHER : neighbour_before(tree, text, at);
        const NfaThread *accepted = follow_threads(finder, before, neighbour_after(tree, text, at));
        if (accepted && may_replace(*accepted, search->best) &&
            !(search->nonempty && accepted->start == at)) {
            search->best = *accepted;
            search->end = at;
        }
        if (at == text.length)
            return true;
        Utf8Character character = character_at(text, at, tree->options.utf8);
        take_character(finder, character.code, search->best);
        at += character.length;
    }
}

bool shortest_find(ShortestFinder *finder, Text subject, size_t from, Span *match) {
    ShortestSearch search = {.text = subject, .at = from};
    run_search(finder, &search);
    *match = (Span){search.best.start, search.end};
    return match->start != NO_OFFSET;
}

RegexOutcome shortest_find_partial(ShortestFinder *finder, Text subject, size_t from, bool at_start,
                                   bool at_end, Span *match) {
    ShortestSearch search = {subject, from, .nonempty = true, .midstream = !at_start, .goes_on = !at_end};
    bool is_known = run_search(finder, &search);
    *match = (Span){search.best.start, is_known ? search.end : subject.length};
    if (is_known)
        return match->start != NO_OFFSET ? REGEX_FOUND : REGEX_NONE;
    FOR_EACH_ITEM(thread, finder->pending)
        match->start = smaller(match->start, thread->start);
    return REGEX_NEEDS_MORE;
}
