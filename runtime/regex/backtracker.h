// PCRE2's JIT, for the regexes and texts on which the tree shows that it cannot backtrack badly.
//
// The pattern that PCRE2 sees is printed from the tree, in bytes, so no Perl meaning leaks in. PCRE2 finds
// whether there is a match and where the leftmost starts, but it ends it at the first place it can find
// rather than the last. It may also decline any search, which the automaton then answers.
#pragma once

#include "runtime/regex/span.h"
#include "runtime/regex/tree.h"

typedef struct Backtracker Backtracker;

typedef enum Attempt {
    ATTEMPT_DECLINED,
    ATTEMPT_NO_MATCH,
    ATTEMPT_SOME_MATCH, // the start is right, but a longer match may start there
    ATTEMPT_LONGEST_MATCH,
} Attempt;

// NULL if the regex does not suit, or PCRE2 cannot make machine code here.
Backtracker *backtracker_new(const RegexTree *tree);
void backtracker_free(Backtracker *backtracker); // of NULL too

// Whether every match that it finds is the longest.
bool backtracker_is_exact(const Backtracker *backtracker);

Attempt backtracker_find(Backtracker *backtracker, Text subject, size_t from, Span *match);

// Like group_finder_run; false if it declines.
bool backtracker_find_groups(Backtracker *backtracker, Text subject, Span *groups);
