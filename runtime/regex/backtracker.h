// Finds the groups of a match faster than groups.h does, with PCRE2's JIT. That works by backtracking, so it
// is used only where the regex's syntax tree and the text show that backtracking cannot take long.
//
// The pattern that PCRE2 sees is printed from the tree, in bytes, so no Perl meaning leaks in. PCRE2 is only
// ever asked about a place where a match is known to start. Its own search for a start is not used: in 10.42
// that misses matches, such as `([A-Z][A-Z]|[A-Z])-*[A-Z0-9]` in "AB".
#pragma once

#include "runtime/regex/span.h"
#include "runtime/regex/tree.h"

typedef struct Backtracker Backtracker;

// NULL if the regex does not suit, or PCRE2 cannot make machine code here.
Backtracker *backtracker_new(const RegexTree *tree);
void backtracker_free(Backtracker *backtracker); // of NULL too

// Like group_finder_run; false if it declines.
bool backtracker_find_groups(Backtracker *backtracker, Text subject, Span *groups);
