// The syntax tree of a regex, and the parser that makes it. Every engine starts from this tree, so the
// meaning of a pattern is decided here alone.
#pragma once

#include "runtime/regex/char_set.h"

enum {
    REGEX_MAX_NESTING = 500,      // groups and repetitions within each other; the passes recurse on them
    REGEX_MAX_REPETITION = 32767, // in an interval: RE_DUP_MAX
    REGEX_MAX_SIZE = 4000000,     // characters and operators, with intervals written out
    REPEAT_UNBOUNDED = REGEX_MAX_REPETITION + 1,
};

// What lies on one side of a position in the text.
typedef enum Neighbour { NEIGHBOUR_EDGE, NEIGHBOUR_WORD, NEIGHBOUR_OTHER } Neighbour;
enum { NEIGHBOUR_KINDS = NEIGHBOUR_OTHER + 1 };

typedef enum Assertion {
    ASSERT_START,
    ASSERT_END,
    ASSERT_WORD_START,
    ASSERT_WORD_END,
    ASSERT_BOUNDARY,
    ASSERT_NO_BOUNDARY,
} Assertion;

typedef enum TermKind {
    TERM_CHARACTER,
    TERM_ASSERTION,
    TERM_SEQUENCE, // of any number of children but one
    TERM_CHOICE,   // among two or more
    TERM_REPEAT,   // of one child
    TERM_GROUP,    // around one child
} TermKind;

typedef struct Term {
    TermKind kind;
    bool nullable;   // it can match empty text, if its assertions hold
    uint16_t height; // of nested groups and repetitions
    uint32_t size;   // as REGEX_MAX_SIZE counts it; at least the number of NFA steps
    union {
        const CharSet *set;
        Assertion assertion;
        uint32_t group; // from 1
        struct {
            uint16_t least, most;
            bool shortest; // as in `*?`
        };
    };
    struct Term *first, *last;    // children
    struct Term *previous, *next; // siblings
} Term;

typedef struct RegexTree {
    Arena arena;
    const Term *root;
    const CharSet *sets; // all of them, linked
    uint32_t group_count;
    bool has_shortest;   // some repetition is `shortest`
    bool sees_words;     // some assertion tells word characters from others
    char unknown_escape; // the first letter or digit whose backslash means nothing, or 0
    RegexOptions options;
} RegexTree;

// Returns NULL, or a static message. Either way the caller frees tree->arena. The pattern needs no padding.
const char *regex_parse(RegexTree *tree, Text pattern, RegexOptions options);

// Marks the bytes that a match of the term can start with, if it is not empty.
void term_mark_first_bytes(const Term *term, bool bytes[BYTE_VALUES]);

// Whether every match of the term starts with ASSERT_START, or ends with ASSERT_END.
bool term_is_anchored(const Term *term, Assertion edge);

// Whether the regex's match is the shortest of those that start leftmost, as for `<.*?>`. That is so if all
// of it but one shortest-match repetition has a fixed width.
bool regex_takes_first_end(const RegexTree *tree);

// Replaces a tree for UTF-8 with one for bytes, if that would find the same matches in every text. An engine
// then has nothing to decode. That holds for literal characters, sets of ASCII and runs such as `.*`.
void regex_prefer_bytes(RegexTree *tree);
