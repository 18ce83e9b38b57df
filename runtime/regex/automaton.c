#include "runtime/regex/automaton.h"

#include "runtime/base/find.h"
#include "runtime/base/size.h"

// Leaving the table's loop costs a mispredicted branch, so skipping pays only if few characters stop it.
enum { MOST_STOPS_WORTH_SKIPPING = 16 };

typedef struct Scan {
    Text text;
    size_t from;
    DfaGoal goal;
    bool midstream; // offset 0 is not the start of the input

    size_t end;     // of the best match so far, or NO_OFFSET
    size_t start;   // of that match if it is known, else NO_OFFSET
    size_t origin;  // see dfa.h
    DfaState state; // where the text ran out
} Scan;

void automaton_free(Automaton *automaton) {
    dfa_free(automaton->forward);
    dfa_free(automaton->backward);
}

// Whether it has a `.*`, which would keep a backward search going to the start of every text.
static bool repeats_anything(const Term *term) {
    const CharSet *set =
        term->kind == TERM_REPEAT && term->first->kind == TERM_CHARACTER ? term->first->set : NULL;
    if (set && set->negated && !set->ascii[0] && !set->ascii[1])
        return true;
    for (const Term *child = term->first; child; child = child->next)
        if (repeats_anything(child))
            return true;
    return false;
}

COLD static void make_forward(Automaton *automaton) {
    Dfa *dfa = automaton->forward = dfa_new(automaton->tree, NFA_FOR_FORWARD, automaton->memory_limit);
    ByteSet *first = &automaton->first_bytes;
    bool consumes = nfa_mark_first_bytes(&dfa->nfa, first->has);
    byte_set_finish(first);
    unsigned stops = 0;
    for (size_t code = 0; code < ASCII_CODES; code++)
        stops += first->has[code];
    bool skips = consumes && stops <= MOST_STOPS_WORTH_SKIPPING && first->range_count <= BYTE_SET_RANGES;
    bool anchored = first->range_count == 0 && !automaton->tree->root->nullable;
    automaton->start_search = anchored ? START_ANCHORED : skips ? START_SKIPPING : START_STEPPING;
    automaton->needs_first_byte = consumes;
    automaton->from_end = !anchored && term_is_anchored(automaton->tree->root, ASSERT_END) &&
                          !repeats_anything(automaton->tree->root);
    for (size_t i = 0; i < dfa->nfa.steps.count; i++) {
        const NfaStep *step = &dfa->nfa.steps.items[i];
        automaton->sees_start |= step->kind == NFA_ASSERT && step->assertion == ASSERT_START;
    }
    dfa->reports_idle = automaton->start_search != START_STEPPING;
    dfa->takes_first_end = regex_takes_first_end(automaton->tree);
}

// Takes the moves that are known and carry no flag. Returns the first other one, unless the text runs out.
static ALWAYS_INLINE DfaMove run_plain_moves(const Dfa *dfa, Text text, size_t *at, DfaState *state) {
    const DfaMove *table = dfa->table;
    for (size_t row = *state; *at < text.length; ++*at) {
        const DfaMove *column = table + dfa->alphabet.byte_columns[(unsigned char)text.bytes[*at]];
        if (column[row] > MOVE_STATE_MASK)
            return column[row];
        row = *state = column[row];
    }
    return 0;
}

static ALWAYS_INLINE void note_match(Scan *scan, DfaMove move, size_t at) {
    if (move & MOVE_MATCHED) {
        scan->end = at;
        scan->start = move & MOVE_FROM_ORIGIN ? scan->origin : NO_OFFSET;
    }
}

// A search for GOAL_NONEMPTY may have more text to come, and so only a part of the prefix.
static ALWAYS_INLINE bool seeks_prefix(const Automaton *automaton, const Scan *scan) {
    return automaton->prefix.length && scan->goal == GOAL_ANYWHERE;
}

// The first offset from `at` on where a match could start, or else the length.
static ALWAYS_INLINE size_t skip_to_start(const Automaton *automaton, const Scan *scan, size_t at) {
    Text text = scan->text;
    if (seeks_prefix(automaton, scan)) {
        const char *found = text_find(text_slice(text, at, text.length), automaton->prefix);
        return found ? (size_t)(found - text.bytes) : text.length;
    }
    return automaton->first_bytes.range_count ? byte_set_find(&automaton->first_bytes, text, at, true)
                                              : text.length;
}

// Returns where a search should begin (its origin, see dfa.h). Under START_STEPPING the search keeps that
// origin to the end, so it too first skips the bytes at which no match can start.
static ALWAYS_INLINE size_t choose_origin(const Automaton *automaton, const Scan *scan,
                                          bool any_match_will_do) {
    size_t at = scan->from;
    if (seeks_prefix(automaton, scan))
        return skip_to_start(automaton, scan, at);
    if (!automaton->needs_first_byte || (automaton->sees_start && at == 0))
        return at;
    if (automaton->start_search != START_STEPPING)
        return skip_to_start(automaton, scan, at);
    while (!any_match_will_do && at < scan->text.length &&
           !byte_set_has(&automaton->first_bytes, scan->text.bytes[at]))
        at++;
    return at;
}

// Starts to read at a new origin, and returns the state. A prefix that has been found there is not read
// again.
static ALWAYS_INLINE DfaState start_at(const Automaton *automaton, Scan *scan, size_t *at) {
    scan->origin = *at;
    if (seeks_prefix(automaton, scan) && *at < scan->text.length) {
        *at += automaton->prefix.length;
        return dfa_after_prefix(automaton->forward, automaton->prefix);
    }
    bool is_inside = *at == 0 && scan->midstream;
    return dfa_start(automaton->forward, scan->goal,
                     is_inside ? NEIGHBOUR_OTHER : neighbour_before(automaton->tree, scan->text, *at));
}

// Returns true when the answer is known, and false when the text runs out first.
static ALWAYS_INLINE bool scan_forward(Automaton *automaton, Scan *scan, bool any_match_will_do) {
    if (UNLIKELY(!automaton->forward))
        make_forward(automaton);
    Dfa *dfa = automaton->forward;
    const RegexTree *tree = automaton->tree;
    Text text = scan->text;
    size_t at = choose_origin(automaton, scan, any_match_will_do);
    scan->end = NO_OFFSET;
    if (seeks_prefix(automaton, scan) && at == text.length)
        return true;
    DfaState state = start_at(automaton, scan, &at);
    for (;;) {
        DfaMove move = run_plain_moves(dfa, text, &at, &state);
        if (at == text.length)
            break;
        size_t length = 1;
        if (move == MOVE_UNKNOWN) {
            Utf8Character character = character_at(text, at, tree->options.utf8);
            move = dfa_move(dfa, state, alphabet_column(&dfa->alphabet, character.code));
            length = character.length;
        }
        note_match(scan, move, at);
        if (move & (any_match_will_do ? MOVE_MATCHED | MOVE_DEAD : MOVE_DEAD))
            return true;
        at += length;
        if (move & MOVE_LOOPS) {
            size_t end = dfa_skip_loop(dfa, state, move, text, at);
            note_match(scan, move, end > at ? end - 1 : at - length);
            at = end;
            continue;
        }
        state = move & MOVE_STATE_MASK;
        if (move & MOVE_IDLE) {
            at = skip_to_start(automaton, scan, at);
            state = start_at(automaton, scan, &at);
        }
    }
    scan->state = state;
    return false;
}

static ALWAYS_INLINE void reach_edge(Automaton *automaton, Scan *scan) {
    note_match(scan, dfa_move(automaton->forward, scan->state, COLUMN_EDGE), scan->text.length);
}

// The least offset, from scan->from on, where a match that ends at scan->end starts. With GOAL_UNDERWAY,
// where one that could go on past scan->end does. NO_OFFSET if there is none.
static ALWAYS_INLINE size_t scan_backward(Automaton *automaton, const Scan *scan, DfaGoal goal) {
    const RegexTree *tree = automaton->tree;
    if (UNLIKELY(!automaton->backward))
        automaton->backward = dfa_new(tree, NFA_FOR_BACKWARD, automaton->memory_limit);
    Dfa *dfa = automaton->backward;
    Text text = scan->text;
    size_t start = NO_OFFSET;

    DfaState state = dfa_start(dfa, goal, neighbour_after(tree, text, scan->end));
    for (size_t at = scan->end, length = 1;; at -= length, length = 1) {
        uint32_t column = at ? dfa->alphabet.byte_columns[(unsigned char)text.bytes[at - 1]] : COLUMN_EDGE;
        if (column == COLUMN_UNKNOWN) {
            Utf8Character character = character_before(text, at, tree->options.utf8);
            column = alphabet_column(&dfa->alphabet, character.code);
            length = character.length;
        } else if (at == 0 && scan->midstream) {
            column = alphabet_column(&dfa->alphabet, '\n');
        }
        DfaMove move = dfa_move(dfa, state, column);
        if (move & MOVE_MATCHED)
            start = at;
        if (move & MOVE_DEAD || at <= scan->from)
            return start;
        state = move & MOVE_STATE_MASK;
    }
}

NOINLINE static size_t find_start(Automaton *automaton, Text text, size_t from, size_t end, bool midstream) {
    return scan_backward(automaton, &(Scan){.text = text, .from = from, .end = end, .midstream = midstream},
                         GOAL_ANCHORED);
}

static ALWAYS_INLINE bool locate_match(Automaton *automaton, const Scan *scan, Span *match) {
    if (scan->end == NO_OFFSET)
        return false;
    *match = (Span){scan->start, scan->end};
    if (scan->start == NO_OFFSET)
        match->start = find_start(automaton, scan->text, scan->from, scan->end, scan->midstream);
    return true;
}

bool automaton_matches(Automaton *automaton, Text subject, size_t from) {
    if (automaton->from_end)
        return find_start(automaton, subject, from, subject.length, false) != NO_OFFSET;
    Scan scan = {.text = subject, .from = from, .goal = GOAL_ANYWHERE};
    if (!scan_forward(automaton, &scan, true))
        reach_edge(automaton, &scan);
    return scan.end != NO_OFFSET;
}

bool automaton_find(Automaton *automaton, Text subject, size_t from, Span *match) {
    if (automaton->from_end) {
        *match = (Span){find_start(automaton, subject, from, subject.length, false), subject.length};
        return match->start != NO_OFFSET;
    }
    Scan scan = {.text = subject, .from = from, .goal = GOAL_ANYWHERE};
    if (!scan_forward(automaton, &scan, false))
        reach_edge(automaton, &scan);
    return locate_match(automaton, &scan, match);
}

RegexOutcome automaton_find_partial(Automaton *automaton, Text subject, size_t from, bool at_start,
                                    bool at_end, Span *match) {
    Scan scan = {.text = subject, .from = from, .goal = GOAL_NONEMPTY, .midstream = !at_start};
    if (!scan_forward(automaton, &scan, false)) {
        if (!at_end && !dfa_is_settled(automaton->forward, scan.state)) {
            scan.end = subject.length;
            *match = (Span){smaller(scan_backward(automaton, &scan, GOAL_UNDERWAY), subject.length),
                            subject.length};
            return REGEX_NEEDS_MORE;
        }
        reach_edge(automaton, &scan);
    }
    return locate_match(automaton, &scan, match) ? REGEX_FOUND : REGEX_NONE;
}
