// A pattern compiled for one set of options, and the choice of the fastest way to search for it.
//
// A literal or a single class needs no engine. Anything else starts on the automaton, which costs nothing to
// set up. A regex that has been used enough to repay it is then tuned: it gains a literal filter, its
// automaton skips runs of bytes by vector, and PCRE2's JIT finds its groups.
#pragma once

#include "runtime/regex/automaton.h"
#include "runtime/regex/backtracker.h"
#include "runtime/regex/groups.h"
#include "runtime/regex/literal_filter.h"
#include "runtime/regex/shortest.h"

typedef enum Strategy {
    STRATEGY_LITERAL,
    STRATEGY_ANCHORED_LITERAL,
    STRATEGY_BYTE_CLASS,     // one character of a set, or a run of them, that bytes alone decide
    STRATEGY_WIDE_CLASS,     // likewise, but a character beyond ASCII has to be decoded
    STRATEGY_ANCHORED_CLASS, // a byte class after `^` or before `$`, as in trimming
    STRATEGY_SHORTEST,       // the automaton can tell whether it matches, but not where
    STRATEGY_ENGINE,
} Strategy;

typedef enum Anchors {
    ANCHORS_NONE,
    ANCHORS_START,  // ^x+
    ANCHORS_END,    // x+$
    ANCHORS_BOTH,   // ^x+$
    ANCHORS_EITHER, // ^x+|x+$
} Anchors;

typedef struct ClassPattern {
    ByteSet bytes; // the ASCII members, and the bytes that start the others
    const CharSet *set;
    int only_byte; // if it has one member, else -1
    Anchors anchors;
    bool repeated;
    bool optional; // only if it is repeated and anchored
    bool bytes_decide;
} ClassPattern;

// The first offset from `from` on whose byte is in the class, or else the length.
static inline size_t class_find(const ClassPattern *class, Text subject, size_t from) {
    if (class->only_byte < 0 || subject.length - from <= 2 * BYTE_BLOCK)
        return byte_set_find(&class->bytes, subject, from, true);
    const char *found = memchr(subject.bytes + from, class->only_byte, subject.length - from);
    return found ? (size_t)(found - subject.bytes) : subject.length;
}

typedef struct Matcher Matcher;
typedef bool Finder(Matcher *matcher, Text subject, size_t from, Span *match);

// What every search reads comes first, since a program may go through thousands of these in turn.
struct Matcher {
    Finder *find; // the strategy's
    Strategy strategy;
    bool utf8; // subjects are, even if the tree reads them as bytes
    bool tuned;
    uint16_t uses; // of an engine, until it is tuned
    LiteralFilter *filter;
    Automaton automaton;
    union {
        LiteralPattern literal;
        ClassPattern class;
    };
    Backtracker *backtracker;
    ShortestFinder *shortest_finder;
    GroupFinder *group_finder;
    Span *groups;
    RegexTree tree;
};

// The pattern is valid, and needs no padding.
Matcher *matcher_new(Text pattern, RegexOptions options);
void matcher_free(Matcher *matcher); // of NULL too

// Happens by itself after enough use; at most once, and not before the first search.
COLD void matcher_tune(Matcher *matcher);

// These follow their namesakes in regex.h.
RegexOutcome matcher_find_partial(Matcher *matcher, Text subject, size_t from, bool at_start, bool at_end,
                                  Span *match);

bool matcher_matches_by_engine(Matcher *matcher, Text subject);

static inline bool matcher_matches(Matcher *matcher, Text subject) {
    Span match;
    bool has_engine = matcher->strategy == STRATEGY_ENGINE || matcher->strategy == STRATEGY_SHORTEST;
    return has_engine ? matcher_matches_by_engine(matcher, subject)
                      : matcher->find(matcher, subject, 0, &match);
}

static inline bool matcher_find(Matcher *matcher, Text subject, size_t from, Span *match) {
    return matcher->find(matcher, subject, from, match);
}

// A match that was found, followed by each of the tree's groups. Borrowed until the next call.
const Span *matcher_groups(Matcher *matcher, Text subject, Span match);
