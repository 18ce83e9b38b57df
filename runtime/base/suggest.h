// Finds the name that a misspelt one probably meant, for "did you mean".
//
//     Suggestion suggestion = {.wanted = name};
//     for each candidate: suggestion_consider(&suggestion, candidate);
//     if (suggestion.best) ...
#pragma once

#include "runtime/base/text.h"

typedef struct Suggestion {
    Text wanted;      // need not be padded
    const char *best; // the first of the nearest candidates, borrowed; NULL while none is near enough
    size_t distance;  // from `wanted` to `best`
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *candidate);
