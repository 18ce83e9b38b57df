// A quick test that turns away most text in which a regex cannot match, before any engine reads it.
//
// It looks for three bytes of a clue (see clue.h), at their distances. Which clue is rare
// depends on the data, so the sieve tries them all on the first texts that it sees, and keeps
// the best if that is good enough.
#pragma once

#include "runtime/regex/tree.h"

typedef struct Sieve Sieve;

// NULL if the regex gives no clue. The caller frees the result with free().
Sieve *sieve_new(const RegexTree *tree);

// False only if the padded text holds no match. It reads no further than the first match's end.
bool sieve_admits(Sieve *sieve, Text text);
