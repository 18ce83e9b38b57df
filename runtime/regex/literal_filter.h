// Passes over text in which a regex cannot match, before any engine reads it.
//
// It looks for three bytes of a required literal (see required_literal.h), at their distances, and from there
// goes back over the bytes that a match could have ahead of that literal. Which literal is rare depends on
// the data, so the filter tries them all on the first texts that it sees, and keeps the best if that is good
// enough.
#pragma once

#include "runtime/regex/span.h"
#include "runtime/regex/tree.h"

typedef struct LiteralFilter LiteralFilter;

// NULL if the regex gives no required literal, or only the prefix that its engine searches for anyway. The
// caller frees the result with free().
LiteralFilter *literal_filter_new(const RegexTree *tree, bool has_prefix);

// An offset, from `from` on, before which no match starts; or NO_OFFSET if none starts at all. It may lie
// inside a character. The text is padded, and is read no further than the first match's end.
size_t literal_filter_skip(LiteralFilter *filter, Text text, size_t from);
