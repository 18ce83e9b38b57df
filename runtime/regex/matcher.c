#include "runtime/regex/matcher.h"

#include "runtime/base/buffer.h"
#include "runtime/base/find.h"
#include "runtime/base/size.h"

#include <stdlib.h>

enum {
    // Tuning a regex takes about as long as it then saves on this many searches.
    USES_BEFORE_TUNING = 2000,
    // The states of a DFA: ample for ordinary regexes, with more for a long list of words.
    DFA_BASE_MEMORY = 2 << 20,
    DFA_MEMORY_PER_STEP = 1 << 10,
    DFA_MOST_MEMORY = 128 << 20,
};

_Static_assert(DFA_MOST_MEMORY / sizeof(DfaMove) * 2 <= MOVE_STATE_MASK + 1, "a move can name every state");

static const Term *without_groups(const Term *term) {
    while (term->kind == TERM_GROUP)
        term = term->first;
    return term;
}

static bool is_assertion(const Term *term, Assertion assertion) {
    return term && term->kind == TERM_ASSERTION && term->assertion == assertion;
}

// Fills in a pattern that is all zeroes, if the term is one class with any anchors around it.
static bool describe_class(const Term *term, ClassPattern *class) {
    term = without_groups(term);
    bool at_start = term->kind == TERM_SEQUENCE && is_assertion(term->first, ASSERT_START);
    bool at_end = term->kind == TERM_SEQUENCE && is_assertion(term->last, ASSERT_END);
    if (at_start || at_end) {
        const Term *only = at_start ? term->first->next : term->first;
        if (!only || only != (at_end ? term->last->previous : term->last))
            return false;
        class->anchors = !at_end ? ANCHORS_START : at_start ? ANCHORS_BOTH : ANCHORS_END;
        term = without_groups(only);
    }
    if (term->kind == TERM_REPEAT && term->most == REPEAT_UNBOUNDED && !term->shortest &&
        (term->least == 1 || (term->least == 0 && class->anchors != ANCHORS_NONE))) {
        class->repeated = true;
        class->optional = term->least == 0;
        term = without_groups(term->first);
    }
    if (term->kind != TERM_CHARACTER)
        return false;

    const CharSet *set = class->set = term->set;
    // A repeated class such as [^,]+ takes every wide character whole, so it can be matched byte by byte.
    class->bytes_decide =
        !set->options.utf8 || (char_set_lists_only_ascii(set) && (class->repeated || !set->negated));
    char_set_mark_first_bytes(set, class->bytes.has);
    byte_set_finish(&class->bytes);
    bool is_one_byte = class->bytes.range_count == 1 && class->bytes.ranges[0].width[0] == 0;
    class->only_byte = is_one_byte ? class->bytes.ranges[0].low[0] : -1;
    return class->bytes_decide || class->anchors == ANCHORS_NONE;
}

// The same, for the choice that trims both ends.
static bool describe_trimming(const Term *choice, ClassPattern *class) {
    ClassPattern other = {0};
    if (choice->first->next != choice->last || !describe_class(choice->first, class) ||
        !describe_class(choice->last, &other))
        return false;
    bool is_trimming = class->anchors == ANCHORS_START && other.anchors == ANCHORS_END &&
                       class->repeated == other.repeated && class->optional == other.optional &&
                       memcmp(class->bytes.has, other.bytes.has, sizeof other.bytes.has) == 0;
    class->anchors = ANCHORS_EITHER;
    return is_trimming;
}

static bool choose_class(Matcher *matcher) {
    const Term *root = without_groups(matcher->tree.root);
    ClassPattern *class = &matcher->class;
    *class = (ClassPattern){0};
    if (!(root->kind == TERM_CHOICE ? describe_trimming(root, class) : describe_class(root, class)))
        return false;
    if (class->anchors != ANCHORS_NONE)
        matcher->strategy = STRATEGY_ANCHORED_CLASS;
    else
        matcher->strategy = class->bytes_decide ? STRATEGY_BYTE_CLASS : STRATEGY_WIDE_CLASS;
    return true;
}

// Appends the only text that the term matches, if there is such a text, and otherwise what every match
// starts with. Valid UTF-8 can be searched for as
// bytes, but an invalid byte could be found inside a character.
static bool spell_literal(const RegexTree *tree, const Term *term, LiteralPattern *literal, Buffer *text) {
    uint32_t code;
    switch (term->kind) {
    case TERM_CHARACTER:
        if (literal->at_end || !char_set_is_single(term->set, &code) || code >= UTF8_INVALID_BASE)
            return false;
        if (tree->options.utf8)
            text->length += utf8_encode(code, buffer_reserve(text, UTF8_MAX_BYTES));
        else
            buffer_append_byte(text, (char)code);
        return true;
    case TERM_ASSERTION:
        literal->at_start |= term->assertion == ASSERT_START;
        literal->at_end |= term->assertion == ASSERT_END;
        return term->assertion == ASSERT_END || (term->assertion == ASSERT_START && text->length == 0);
    case TERM_SEQUENCE:
    case TERM_GROUP:
        for (const Term *child = term->first; child; child = child->next)
            if (!spell_literal(tree, child, literal, text))
                return false;
        return true;
    case TERM_CHOICE:
    case TERM_REPEAT: return false;
    }
    __builtin_unreachable();
}

// A single byte is left to be a class, which field splitting and gsub have tighter loops for.
static bool choose_literal(Matcher *matcher) {
    Buffer text = {0};
    bool chosen = spell_literal(&matcher->tree, matcher->tree.root, &matcher->literal, &text);
    bool anchored = matcher->literal.at_start || matcher->literal.at_end;
    chosen &= anchored || text.length > 1;
    if (chosen) {
        matcher->strategy = anchored ? STRATEGY_ANCHORED_LITERAL : STRATEGY_LITERAL;
        matcher->literal.text = arena_copy_text(&matcher->tree.arena, buffer_text(&text));
    }
    buffer_free(&text);
    return chosen;
}

static bool find_literal(Matcher *matcher, Text subject, size_t from, Span *match) {
    Text literal = matcher->literal.text;
    const char *found = text_find(text_slice(subject, from, subject.length), literal);
    if (!found)
        return false;
    match->start = (size_t)(found - subject.bytes);
    match->end = match->start + literal.length;
    return true;
}

static bool find_anchored_literal(Matcher *matcher, Text subject, size_t from, Span *match) {
    Text literal = matcher->literal.text;
    if (literal.length > subject.length - from)
        return false;
    size_t start = matcher->literal.at_end ? subject.length - literal.length : from;
    *match = (Span){start, start + literal.length};
    return (start == 0 || !matcher->literal.at_start) &&
           texts_identical(text_slice(subject, start, match->end), literal);
}

static bool find_byte_class(Matcher *matcher, Text subject, size_t from, Span *match) {
    size_t start = class_find(&matcher->class, subject, from);
    if (start == subject.length)
        return false;
    *match = (Span){start, start + 1};
    if (matcher->class.repeated)
        match->end = byte_set_find(&matcher->class.bytes, subject, start + 1, false);
    return true;
}

// Such runs are mostly of a few bytes or none, which a vector search would not repay.
static bool find_anchored_class(Matcher *matcher, Text subject, size_t from, Span *match) {
    const ClassPattern *class = &matcher->class;
    size_t longest = smaller(class->repeated ? SIZE_MAX : 1, subject.length - from);
    size_t length = 0;
    if (class->anchors != ANCHORS_END && from == 0) {
        while (length < longest && byte_set_has(&class->bytes, subject.bytes[length]))
            length++;
        *match = (Span){0, length};
        if (length || class->optional)
            return class->anchors != ANCHORS_BOTH || length == subject.length;
    }
    if (class->anchors == ANCHORS_START || class->anchors == ANCHORS_BOTH)
        return false;
    while (length < longest && byte_set_has(&class->bytes, subject.bytes[subject.length - length - 1]))
        length++;
    *match = (Span){subject.length - length, subject.length};
    return length || class->optional;
}

static bool find_wide_class(Matcher *matcher, Text subject, size_t from, Span *match) {
    Utf8Character character;
    for (;; from += character.length) {
        from = byte_set_find(&matcher->class.bytes, subject, from, true);
        if (from == subject.length)
            return false;
        character = character_at(subject, from, true);
        if (char_set_has(matcher->class.set, character.code))
            break;
    }
    size_t end = from + character.length;
    for (; matcher->class.repeated && end < subject.length; end += character.length) {
        character = character_at(subject, end, true);
        if (!char_set_has(matcher->class.set, character.code))
            break;
    }
    *match = (Span){from, end};
    return true;
}

// An anchored regex gets no literal filter, which would read text that the automaton never looks at.
void matcher_tune(Matcher *matcher) {
    bool anchored = automaton_is_anchored(&matcher->automaton);
    matcher->tuned = true;
    if (matcher->automaton.forward)
        dfa_accelerate(matcher->automaton.forward);
    if (!anchored)
        matcher->filter = literal_filter_new(&matcher->tree, matcher->automaton.prefix.length > 0);
    if (matcher->tree.group_count)
        matcher->backtracker = backtracker_new(&matcher->tree);
}

static void count_use(Matcher *matcher) {
    if (!matcher->tuned && ++matcher->uses == USES_BEFORE_TUNING)
        matcher_tune(matcher);
}

// False if no match starts from `*from` on. Otherwise that may be moved nearer to the first.
static ALWAYS_INLINE bool may_match(Matcher *matcher, Text subject, size_t *from) {
    count_use(matcher);
    if (!matcher->filter)
        return true;
    *from = literal_filter_skip(matcher->filter, subject, *from);
    if (*from == NO_OFFSET)
        return false;
    while (UNLIKELY(utf8_splits_character(subject, *from)) && matcher->utf8)
        --*from;
    return true;
}

static bool find_by_engine(Matcher *matcher, Text subject, size_t from, Span *match) {
    return may_match(matcher, subject, &from) && automaton_find(&matcher->automaton, subject, from, match);
}

static bool find_shortest(Matcher *matcher, Text subject, size_t from, Span *match) {
    return may_match(matcher, subject, &from) &&
           shortest_find(matcher->shortest_finder, subject, from, match);
}

static Finder *const finders[] = {
    [STRATEGY_LITERAL] = find_literal,
    [STRATEGY_ANCHORED_LITERAL] = find_anchored_literal,
    [STRATEGY_BYTE_CLASS] = find_byte_class,
    [STRATEGY_WIDE_CLASS] = find_wide_class,
    [STRATEGY_ANCHORED_CLASS] = find_anchored_class,
    [STRATEGY_SHORTEST] = find_shortest,
    [STRATEGY_ENGINE] = find_by_engine,
};

static void choose_engine(Matcher *matcher) {
    RegexTree *tree = &matcher->tree;
    if (tree->has_shortest && !regex_takes_first_end(tree)) {
        matcher->strategy = STRATEGY_SHORTEST;
        matcher->shortest_finder = shortest_finder_new(tree);
    } else {
        matcher->strategy = STRATEGY_ENGINE;
        regex_prefer_bytes(tree);
    }
    Buffer prefix = {0};
    LiteralPattern ignored = {0};
    spell_literal(tree, tree->root, &ignored, &prefix);
    if (prefix.length > 1 && !ignored.at_start)
        matcher->automaton.prefix = arena_copy_text(&tree->arena, buffer_text(&prefix));
    buffer_free(&prefix);
}

Matcher *matcher_new(Text pattern, RegexOptions options) {
    Matcher *matcher = memory_allocate_zeroed(1, sizeof *matcher);
    regex_parse(&matcher->tree, pattern, options);
    matcher->utf8 = options.utf8;
    if (!choose_literal(matcher) && !choose_class(matcher))
        choose_engine(matcher);
    matcher->find = finders[matcher->strategy];
    size_t memory = DFA_BASE_MEMORY + (size_t)matcher->tree.root->size * DFA_MEMORY_PER_STEP;
    matcher->automaton.tree = &matcher->tree;
    matcher->automaton.memory_limit = smaller(memory, DFA_MOST_MEMORY);
    return matcher;
}

void matcher_free(Matcher *matcher) {
    if (!matcher)
        return;
    free(matcher->filter);
    backtracker_free(matcher->backtracker);
    automaton_free(&matcher->automaton);
    shortest_finder_free(matcher->shortest_finder);
    group_finder_free(matcher->group_finder);
    arena_free(&matcher->tree.arena);
    free(matcher);
}

bool matcher_matches_by_engine(Matcher *matcher, Text subject) {
    size_t from = 0;
    return may_match(matcher, subject, &from) && automaton_matches(&matcher->automaton, subject, from);
}

// Leaves out a last UTF-8 character whose remaining bytes are still to come.
static Text whole_characters(Text text, size_t from) {
    for (size_t held = 1; held < UTF8_MAX_BYTES && held <= text.length - from; held++) {
        unsigned char byte = (unsigned char)text.bytes[text.length - held];
        if (byte < 0x80)
            break;
        if (byte >= 0xC0)
            return held < utf8_length_from_lead(byte) ? text_slice(text, 0, text.length - held) : text;
    }
    return text;
}

// A plain search serves for a whole input, and for a literal or class that is found clear of the end.
RegexOutcome matcher_find_partial(Matcher *matcher, Text subject, size_t from, bool at_start, bool at_end,
                                  Span *match) {
    bool is_local = matcher->strategy == STRATEGY_LITERAL || matcher->strategy == STRATEGY_BYTE_CLASS ||
                    matcher->strategy == STRATEGY_WIDE_CLASS;
    if (is_local || (at_start && at_end && !matcher->tree.root->nullable)) {
        bool found = matcher_find(matcher, subject, from, match);
        if (at_end || (found && match->end + UTF8_MAX_BYTES <= subject.length))
            return found ? REGEX_FOUND : REGEX_NONE;
    }
    if (!at_end && matcher->tree.options.utf8)
        subject = whole_characters(subject, from);
    if (matcher->strategy == STRATEGY_SHORTEST)
        return shortest_find_partial(matcher->shortest_finder, subject, from, at_start, at_end, match);
    return automaton_find_partial(&matcher->automaton, subject, from, at_start, at_end, match);
}

const Span *matcher_groups(Matcher *matcher, Text subject, Span match) {
    if (!matcher->groups)
        matcher->groups = ARENA_ARRAY(&matcher->tree.arena, Span, matcher->tree.group_count + 1);
    Span *groups = matcher->groups;
    groups[0] = match;
    if (!matcher->tree.group_count)
        return groups;
    count_use(matcher);
    if (matcher->backtracker && backtracker_find_groups(matcher->backtracker, subject, groups))
        return groups;
    if (!matcher->group_finder)
        matcher->group_finder = group_finder_new(&matcher->tree);
    group_finder_run(matcher->group_finder, subject, groups);
    return groups;
}
