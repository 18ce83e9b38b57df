// A faster regex engine than the automaton, built on PCRE2's JIT. It works by backtracking, so it is used
// only where the regex's syntax tree and the text show that backtracking cannot take long.
//
// The pattern that PCRE2 sees is printed from the tree, in bytes, so no Perl meaning leaks in. PCRE2 is only
// ever asked whether a match starts at one given place. Its own search for a start is not used: in 10.42 that
// misses matches, such as `([A-Z][A-Z]|[A-Z])-*[A-Z0-9]` in "AB", and without its shortcuts it is slower than
// the automaton. Whatever is declined here, the automaton answers.
#pragma once

#include "runtime/regex/span.h"
#include "runtime/regex/tree.h"

typedef struct Backtracker Backtracker;

typedef enum Attempt {
    ATTEMPT_DECLINED,
    ATTEMPT_NO_MATCH,
    ATTEMPT_MATCH, // the leftmost and longest
} Attempt;

// NULL if the regex does not suit, or PCRE2 cannot make machine code here.
Backtracker *backtracker_new(const RegexTree *tree);
void backtracker_free(Backtracker *backtracker); // of NULL too

// Tries the first byte from `from` on that a match could start with, and declines if none starts there.
Attempt backtracker_find(Backtracker *backtracker, Text subject, size_t from, Span *match);

// Like group_finder_run; false if it declines.
bool backtracker_find_groups(Backtracker *backtracker, Text subject, Span *groups);
