// The engine that is right for every regex and every text, in time proportional to the text it reads.
// One DFA reads forward to where the leftmost-longest match ends; another reads back to where it starts.
#pragma once

#include "runtime/regex/dfa.h"
#include "runtime/regex/span.h"

// How a search gets to where a match might start.
typedef enum Pace {
    PACE_ANCHORED, // only the start of the text will do
    PACE_SKIPPING, // by a vector search for one of a few bytes
    PACE_STEPPING, // a character at a time
} Pace;

// All zeroes but for the first two fields is ready for use. Each DFA is made when it is first needed.
typedef struct Automaton {
    const RegexTree *tree; // borrowed
    size_t memory_limit;   // for the states of each DFA
    Dfa *forward, *backward;
    Pace pace;           // known once `forward` is made
    ByteSet first_bytes; // what an idle search skips ahead to
} Automaton;

void automaton_free(Automaton *automaton);

// These follow their namesakes in regex.h.
bool automaton_matches(Automaton *automaton, Text subject);
bool automaton_find(Automaton *automaton, Text subject, size_t from, Span *match);
RegexOutcome automaton_find_partial(Automaton *automaton, Text subject, size_t from, bool at_start,
                                    bool at_end, Span *match);

// The end of the longest match that starts at `start`, where one is known to.
size_t automaton_longest(Automaton *automaton, Text subject, size_t start);
