// Finds where the groups of a regex lie within a match that is already known.
//
// Of all the ways to match exactly that text, the one chosen takes earlier branches before later ones and
// more repetitions before fewer (or fewer first, for `*?`), as gawk 5.2 does. All ways are followed at once
// (Pike's machine), so the time is proportional to the length of the match.
#pragma once

#include "runtime/regex/span.h"
#include "runtime/regex/tree.h"

typedef struct GroupFinder GroupFinder;

GroupFinder *group_finder_new(const RegexTree *tree); // which is borrowed
void group_finder_free(GroupFinder *finder);          // of NULL too

// Given the match in groups[0], fills groups[1] to groups[tree->group_count].
void group_finder_run(GroupFinder *finder, Text subject, Span *groups);
