// libFuzzer target: any pattern is refused or compiled, and every way of searching for it agrees.
// The input is a byte of options, the pattern, a newline and the subject.
#include "runtime/regex/matcher.h"

#include <locale.h>
#include <stdlib.h>

// Larger regexes only make each run slow.
enum { LARGEST_SEARCHED = 2000 };

static void require(bool condition) {
    if (!condition)
        abort();
}

static bool same_span(Span left, Span right) {
    return left.start == right.start && left.end == right.end;
}

static void compare_backtracker(Matcher *matcher, Backtracker *backtracker, Text subject,
                                const Span *expected) {
    Span *groups = ARENA_ARRAY(&matcher->tree.arena, Span, matcher->tree.group_count + 1);
    groups[0] = *expected;
    if (backtracker_find_groups(backtracker, subject, groups))
        for (size_t group = 1; group <= matcher->tree.group_count; group++)
            require(same_span(groups[group], expected[group]));
}

// An answer from half of the subject must stand when the rest arrives.
static void compare_partial(Matcher *matcher, Text subject) {
    Span whole;
    Span part;
    RegexOutcome expected =
        matcher->shortest_finder
            ? shortest_find_partial(matcher->shortest_finder, subject, 0, true, true, &whole)
            : automaton_find_partial(&matcher->automaton, subject, 0, true, true, &whole);
    RegexOutcome outcome =
        matcher_find_partial(matcher, text_slice(subject, 0, subject.length / 2), 0, true, false, &part);
    if (outcome == REGEX_NEEDS_MORE)
        outcome = matcher_find_partial(matcher, subject, part.start, true, true, &part);
    require(outcome == expected && (outcome == REGEX_NONE || same_span(part, whole)));
}

static void compare_searches(Matcher *matcher, Text subject) {
    Span expected;
    Span match;
    bool found = automaton_find(&matcher->automaton, subject, 0, &expected);
    if (matcher->tree.has_shortest) {
        ShortestFinder *finder = shortest_finder_new(&matcher->tree);
        size_t start = found ? expected.start : NO_OFFSET;
        require(shortest_find(finder, subject, 0, &expected) == found && expected.start == start);
        shortest_finder_free(finder);
    }
    matcher_tune(matcher);
    require(matcher_matches(matcher, subject) == found);
    require(matcher_find(matcher, subject, 0, &match) == found && (!found || same_span(match, expected)));
    compare_partial(matcher, subject);

    const Span *groups = found ? matcher_groups(matcher, subject, expected) : NULL;
    Backtracker *backtracker = backtracker_new(&matcher->tree);
    if (backtracker && groups)
        compare_backtracker(matcher, backtracker, subject, groups);
    backtracker_free(backtracker);
}

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerInitialize(const int *count, char ***arguments) {
    (void)count;
    (void)arguments;
    setlocale(LC_CTYPE, "C.UTF-8");
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    RegexOptions options = {.utf8 = data[0] & 1, .ignore_case = data[0] & 2, .posix = data[0] & 4};
    Text input = {(const char *)data + 1, size - 1};
    const char *newline = memchr(input.bytes, '\n', input.length);
    Text pattern = text_slice(input, 0, newline ? (size_t)(newline - input.bytes) : input.length);

    RegexTree tree;
    if (!regex_parse(&tree, pattern, options) && tree.root->size <= LARGEST_SEARCHED) {
        Matcher *matcher = matcher_new(pattern, options);
        compare_searches(
            matcher,
            arena_copy_text(&tree.arena, text_slice(input, newline ? pattern.length + 1 : 0, input.length)));
        matcher_free(matcher);
    }
    arena_free(&tree.arena);
    return 0;
}
