// A quick test that turns away most text in which a regex cannot match, before any engine reads it.
//
// It looks for three bytes of a required literal (see required_literal.h), at their distances. Which required
// literal is rare depends on the data, so the literal filter tries them all on the first texts that it sees,
// and keeps the best if that is good enough.
#pragma once

#include "runtime/regex/tree.h"

typedef struct LiteralFilter LiteralFilter;

// NULL if the regex gives no required literal. The caller frees the result with free().
LiteralFilter *literal_filter_new(const RegexTree *tree);

// False only if the padded text holds no match. It reads no further than the first match's end.
bool literal_filter_admits(LiteralFilter *filter, Text text);
