// The general regex engine. It handles every regex and every text, in time proportional to the text it reads.
// One DFA reads forward to where the leftmost-longest match ends; if that leaves its start unknown, another
// reads back to it.
#pragma once

#include "runtime/regex/dfa.h"
#include "runtime/regex/span.h"

// How a search gets to where a match might start.
typedef enum StartSearch {
    START_ANCHORED, // only the start of the text will do
    START_SKIPPING, // by a vector search for the prefix, or one of a few bytes
    START_STEPPING, // a character at a time
} StartSearch;

// All zeroes but for the first three fields is ready for use. Each DFA is made when it is first needed.
typedef struct Automaton {
    const RegexTree *tree; // borrowed
    size_t memory_limit;   // for the states of each DFA
    Text prefix; // padded and borrowed: what every match starts with, if that is worth searching for
    Dfa *forward, *backward;
    StartSearch start_search; // known once `forward` is made
    bool needs_first_byte;    // a match that is at neither edge of the text starts with one of `first_bytes`
    bool from_end;            // it searches backward from the end of the text, where every match ends
    bool sees_start;          // the regex has a `^`
    ByteSet first_bytes;      // what an idle search skips ahead to
} Automaton;

void automaton_free(Automaton *automaton);

// Whether a search reads only from one end of the text, as far as a match could reach. Known after the first.
static inline bool automaton_is_anchored(const Automaton *automaton) {
    return automaton->start_search == START_ANCHORED || automaton->from_end;
}

// These follow their namesakes in regex.h. A partial subject ends with a whole character.
bool automaton_matches(Automaton *automaton, Text subject, size_t from);
bool automaton_find(Automaton *automaton, Text subject, size_t from, Span *match);
RegexOutcome automaton_find_partial(Automaton *automaton, Text subject, size_t from, bool at_start,
                                    bool at_end, Span *match);
