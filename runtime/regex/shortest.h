// Finds the match of a regex that has shortest-match repetitions, such as `*?`.
//
// The match starts leftmost, as any does. Its *cost* is how many characters those repetitions take. Of the
// ends that are possible, from the nearest on, each replaces the last choice unless it costs more, or always
// if that choice went through no such repetition. That is what gawk 5.4 does.
//
// Costs are more than a DFA's states can hold, so the NFA is simulated, with one thread for each step. The
// time is still proportional to the text that is read.
#pragma once

#include "runtime/regex/span.h"
#include "runtime/regex/tree.h"

typedef struct ShortestFinder ShortestFinder;

ShortestFinder *shortest_finder_new(const RegexTree *tree); // which is borrowed
void shortest_finder_free(ShortestFinder *finder);          // of NULL too

// These follow their namesakes in regex.h.
bool shortest_find(ShortestFinder *finder, Text subject, size_t from, Span *match);
RegexOutcome shortest_find_partial(ShortestFinder *finder, Text subject, size_t from, bool at_start,
                                   bool at_end, Span *match);
