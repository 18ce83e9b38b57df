// Where a regex, or one of its groups, matched.
#pragma once

#include "runtime/base/text.h"

// Byte offsets; `end` is one past the last byte.
typedef struct Span {
    size_t start, end;
} Span;

// Both offsets of a group that took no part in the match.
#define NO_OFFSET (~(size_t)0)

// A regex that matches only one text.
typedef struct LiteralPattern {
    Text text; // padded
    bool at_start, at_end;
} LiteralPattern;

// The answer of a search in text that may have more to come.
typedef enum RegexOutcome {
    REGEX_NONE,       // no match, and the input has ended
    REGEX_FOUND,      // a match that no further input could change
    REGEX_NEEDS_MORE, // undecided; no match starts before the span's start
} RegexOutcome;
