// Random regexes and subjects, and a slow but plain account of what they match. It shares no code with the
// runtime: a pattern is generated as a tree and then spelled, so the parser is tested too.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/regex/span.h"
#include "tests/unit/check.h"

// Subjects are made of these. The last three are for UTF-8, where the very last is an invalid byte.
static const char *const letters[] = {"a", "b", "c", "A", " ", "\n", "1", "\303\251", "\303\211", "\342"};
enum { A = 1, B = 2, C = 4, BIG_A = 8, BLANK = 16, NEWLINE = 32, ONE = 64, E = 128, BIG_E = 256, BAD = 512 };
enum { BIG_B = 1024, BIG_C = 2048 }; // in no subject, but IGNORECASE finds them
enum { ASCII_LETTERS = 7, WORDS = A | B | C | BIG_A | ONE | E | BIG_E };

static const struct {
    const char *spelling;
    unsigned members;
    bool negated;
} atoms[] = {
    {"a", A, false},
    {"b", B, false},
    {"c", C, false},
    {"[ab]", A | B, false},
    {".", 0, true},
    {"[^a]", A, true},
    {"\\101", BIG_A, false},
    {" ", BLANK, false},
    {"\\n", NEWLINE, false},
    {"[b-c0-9]", B | C | ONE, false},
    {"[[:upper:]]", BIG_A | BIG_B | BIG_C | BIG_E, false},
    {"[^[:alpha:] ]", (WORDS & ~ONE) | BLANK, true},
    {"\\w", WORDS, false},
    {"\\S", BLANK | NEWLINE, true},
    {"\303\251", E, false},
    {"[^\\303\\211b]", BIG_E | B, true},
    {"\\xe2", BAD, false},
};
enum { ASCII_ATOMS = 14 };

static const char *const assertions[] = {"^", "$", "\\<", "\\>", "\\y", "\\B"};

enum { MOST_NODES = 128, MOST_LETTERS = 48, UNBOUNDED = MOST_LETTERS + 4 };

typedef struct Node {
    enum { ATOM, ASSERTION, EMPTY, BOTH, EITHER, REPEAT, GROUP } kind;
    size_t index; // of the atom or assertion, or the group's number
    size_t least, most;
    const struct Node *left, *right;
} Node;

typedef struct Model {
    bool utf8, ignore_case;
    bool asks_for_shortest; // in the spelling of some repetitions; the model still finds the longest match
    Node nodes[MOST_NODES];
    size_t node_count, group_count;
    const Node *root;
    bool has_empty_iterations; // engines may differ on where the groups in such a repetition lie
    Buffer pattern;

    unsigned text[MOST_LETTERS];      // a bit for each letter
    size_t offsets[MOST_LETTERS + 1]; // of each in `subject`
    size_t length;
    Buffer subject;
} Model;

static inline bool model_nullable(const Node *node) {
    switch (node->kind) {
    case ATOM: return false;
    case ASSERTION:
    case EMPTY: return true;
    case BOTH: return model_nullable(node->left) && model_nullable(node->right);
    case EITHER: return model_nullable(node->left) || model_nullable(node->right);
    case REPEAT: return node->least == 0 || model_nullable(node->left);
    case GROUP: return model_nullable(node->left);
    }
    __builtin_unreachable();
}

static inline const Node *model_add(Model *model, const char *spelling, Node node) {
    buffer_append_bytes(&model->pattern, spelling, strlen(spelling));
    model->nodes[model->node_count] = node;
    return &model->nodes[model->node_count++];
}

static inline const Node *random_choice(Model *model, int depth);

static inline const Node *random_atom(Model *model, int depth) {
    if (depth > 0 && random_below(4) == 0) {
        buffer_append_byte(&model->pattern, '(');
        size_t number = ++model->group_count;
        const Node *inner = random_choice(model, depth - 1);
        return model_add(model, ")", (Node){.kind = GROUP, .index = number, .left = inner});
    }
    size_t index = random_below(random_below(2) ? 4 : model->utf8 ? COUNT_OF(atoms) : ASCII_ATOMS);
    return model_add(model, atoms[index].spelling, (Node){.kind = ATOM, .index = index});
}

static inline const Node *random_piece(Model *model, int depth) {
    static const struct {
        const char *spelling;
        size_t least, most;
    } repeats[] = {{"*", 0, UNBOUNDED}, {"+", 1, UNBOUNDED},    {"?", 0, 1},    {"{2}", 2, 2},
                   {"{1,3}", 1, 3},     {"{2,}", 2, UNBOUNDED}, {"{,2}", 0, 2}, {"{0}", 0, 0}};
    if (random_below(8) == 0) {
        size_t index = random_below(random_below(2) ? 2 : COUNT_OF(assertions));
        return model_add(model, assertions[index], (Node){.kind = ASSERTION, .index = index});
    }
    const Node *node = random_atom(model, depth);
    for (int stacked = 0; stacked < 2 && random_below(stacked ? 10 : 3) == 0; stacked++) {
        size_t i = random_below(random_below(2) ? 3 : COUNT_OF(repeats));
        if (stacked && *repeats[i].spelling == '?') // that would ask for the shortest match
            break;
        model->has_empty_iterations |= model_nullable(node);
        node = model_add(
            model, repeats[i].spelling,
            (Node){.kind = REPEAT, .least = repeats[i].least, .most = repeats[i].most, .left = node});
        if (model->asks_for_shortest && random_below(2))
            buffer_append_byte(&model->pattern, '?');
    }
    return node;
}

static inline bool model_is_full(const Model *model) {
    return model->node_count > MOST_NODES / 2;
}

static inline const Node *random_sequence(Model *model, int depth) {
    if (random_below(30) == 0) {
        model->has_empty_iterations = true;
        return model_add(model, "", (Node){.kind = EMPTY});
    }
    const Node *node = random_piece(model, depth);
    while (random_below(5) < 3 && !model_is_full(model))
        node = model_add(model, "", (Node){.kind = BOTH, .left = node, .right = random_piece(model, depth)});
    return node;
}

static inline const Node *random_choice(Model *model, int depth) {
    const Node *node = random_sequence(model, depth);
    while (random_below(4) == 0 && !model_is_full(model)) {
        buffer_append_byte(&model->pattern, '|');
        node = model_add(model, "",
                         (Node){.kind = EITHER, .left = node, .right = random_sequence(model, depth)});
    }
    return node;
}

// `^x`, `x$` and `^x$` have a strategy of their own, which chance alone seldom reaches.
static inline const Node *random_anchored(Model *model) {
    size_t anchors = 1 + random_below(3);
    const Node *start = anchors & 1 ? model_add(model, "^", (Node){.kind = ASSERTION, .index = 0}) : NULL;
    const Node *node = random_piece(model, 1);
    if (start)
        node = model_add(model, "", (Node){.kind = BOTH, .left = start, .right = node});
    if (!(anchors & 2))
        return node;
    const Node *end = model_add(model, "$", (Node){.kind = ASSERTION, .index = 1});
    return model_add(model, "", (Node){.kind = BOTH, .left = node, .right = end});
}

static inline void model_choose_pattern(Model *model) {
    model->node_count = model->group_count = model->pattern.length = 0;
    model->has_empty_iterations = false;
    model->root = random_below(12) ? random_choice(model, (int)random_below(4)) : random_anchored(model);
}

static inline void model_choose_subject(Model *model) {
    size_t variety = random_below(2) ? 3 : model->utf8 ? COUNT_OF(letters) : ASCII_LETTERS;
    model->length = random_below(random_below(4) ? 10 : MOST_LETTERS);
    model->subject.length = 0;
    for (size_t i = 0; i < model->length; i++) {
        size_t letter = random_below(variety);
        model->text[i] = 1U << letter;
        buffer_append_bytes(&model->subject, letters[letter], strlen(letters[letter]));
        model->offsets[i + 1] = model->subject.length;
    }
}

// Whether an atom matches the letter at a position, or an assertion holds there.
static inline bool model_holds(const Model *model, const Node *node, size_t at) {
    unsigned before = at ? model->text[at - 1] : 0;
    unsigned after = at < model->length ? model->text[at] : 0;
    if (node->kind == ATOM) {
        unsigned members = atoms[node->index].members;
        static const unsigned pairs[] = {A | BIG_A, B | BIG_B, C | BIG_C, E | BIG_E};
        for (size_t i = 0; model->ignore_case && i < COUNT_OF(pairs); i++)
            members |= members & pairs[i] ? pairs[i] : 0;
        return after && ((members & after) != 0) != atoms[node->index].negated;
    }
    bool left = before & WORDS;
    bool right = after & WORDS;
    bool holds[] = {!before, !after, !left && right, left && !right, left != right, left == right};
    return holds[node->index];
}

// A bit for each position where the node can end, given one for each where it can start.
static inline uint64_t model_ends(const Model *model, const Node *node, uint64_t starts) {
    uint64_t ends = 0;
    switch (node->kind) {
    case ATOM:
    case ASSERTION:
        for (; starts; starts &= starts - 1)
            if (model_holds(model, node, (size_t)__builtin_ctzll(starts)))
                ends |= (starts & -starts) << (node->kind == ATOM);
        return ends;
    case EMPTY: return starts;
    case BOTH: return model_ends(model, node->right, model_ends(model, node->left, starts));
    case EITHER: return model_ends(model, node->left, starts) | model_ends(model, node->right, starts);
    case GROUP: return model_ends(model, node->left, starts);
    case REPEAT:
        for (size_t iterations = 0; iterations <= node->most && starts & ~ends; iterations++) {
            ends |= iterations >= node->least ? starts : 0;
            starts = model_ends(model, node->left, starts);
        }
        return ends;
    }
    __builtin_unreachable();
}

// The leftmost-longest match from a position on, in letters.
static inline bool model_find(const Model *model, size_t from, bool nonempty, Span *match) {
    for (size_t start = from; start <= model->length; start++) {
        uint64_t ends = model_ends(model, model->root, 1ULL << start) & ~((uint64_t)nonempty << start);
        if (ends) {
            *match = (Span){start, 63 - (size_t)__builtin_clzll(ends)};
            return true;
        }
    }
    return false;
}

static inline Span model_in_bytes(const Model *model, Span span) {
    return (Span){model->offsets[span.start], model->offsets[span.end]};
}

// The positions from which the node can end at one of `goals`.
static inline uint64_t model_starts(const Model *model, const Node *node, uint64_t goals) {
    uint64_t starts = 0;
    for (size_t at = 0; at <= model->length; at++)
        starts |= (uint64_t)((model_ends(model, node, 1ULL << at) & goals) != 0) << at;
    return starts;
}

// Takes the node from `at` to one of `goals` by earlier branches and more iterations where it has the choice,
// notes its groups in bytes, and returns where it ended.
static inline size_t model_walk(const Model *model, const Node *node, size_t at, uint64_t goals,
                                Span *groups) {
    switch (node->kind) {
    case ATOM: return at + 1;
    case ASSERTION:
    case EMPTY: return at;
    case BOTH:
        at = model_walk(model, node->left, at, model_starts(model, node->right, goals), groups);
        return model_walk(model, node->right, at, goals, groups);
    case EITHER:
        return model_walk(model, model_ends(model, node->left, 1ULL << at) & goals ? node->left : node->right,
                          at, goals, groups);
    case GROUP: {
        size_t end = model_walk(model, node->left, at, goals, groups);
        groups[node->index] = model_in_bytes(model, (Span){at, end});
        return end;
    }
    case REPEAT:
        for (Node rest = *node; rest.most--;) {
            rest.least -= rest.least > 0;
            uint64_t onward = model_starts(model, &rest, goals);
            if (!(model_ends(model, node->left, 1ULL << at) & onward))
                break;
            at = model_walk(model, node->left, at, onward, groups);
        }
        return at;
    }
    __builtin_unreachable();
}
