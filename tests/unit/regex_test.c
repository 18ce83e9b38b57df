// Regexes: every way of searching against the model, then syntax, limits and the built-in functions.
#include "runtime/array/array.h"
#include "runtime/array/element.h"
#include "runtime/lifecycle.h"
#include "runtime/regex/cache.h"
#include "runtime/regex/matcher.h"
#include "runtime/regex/substitute.h"
#include "runtime/special.h"
#include "runtime/value/convert.h"
#include "tests/unit/regex_model.h"

#include <locale.h>
#include <stdlib.h>

enum { PATTERNS = 4000, SUBJECTS = 12 };

// One pattern, with each way of searching for it.
typedef struct Trial {
    Model model;
    Runtime *rt;
    Regex *regex;
    Matcher *matcher;
    Automaton roomy, cramped;
    Backtracker *backtracker;
    GroupFinder *finder;
    ShortestFinder *shortest; // which finds the longest match too, if no repetition asks otherwise
    size_t strategies[STRATEGY_ENGINE + 1], backtracked;
} Trial;

#define CHECK_TRIAL(trial, condition)                                                                   \
    CHECK_THAT(condition, "%s: /%.*s/ on \"%.*s\", utf8 %d, ignore case %d", #condition,                \
               TEXT_ARGUMENTS(buffer_text(&(trial)->model.pattern)), TEXT_ARGUMENTS(subject_of(trial)), \
               (trial)->model.utf8, (trial)->model.ignore_case)

static const Span NOWHERE = {NO_OFFSET, NO_OFFSET};

static Text subject_of(const Trial *trial) {
    return buffer_text(&trial->model.subject);
}

static bool same_span(Span left, Span right) {
    return left.start == right.start && left.end == right.end;
}

static bool agrees(bool found, const Span *match, Span expected) {
    return same_span(found ? *match : NOWHERE, expected);
}

static Span expected_match(const Model *model, size_t from, bool nonempty) {
    Span match;
    return model_find(model, from, nonempty, &match) ? model_in_bytes(model, match) : NOWHERE;
}

static void check_find(Trial *trial, size_t letter) {
    Text subject = subject_of(trial);
    size_t from = trial->model.offsets[letter];
    Span expected = expected_match(&trial->model, letter, false);
    Span match;
    CHECK_TRIAL(trial,
                agrees(regex_find(&trial->rt->cx, trial->regex, subject, from, &match), &match, expected));
    CHECK_TRIAL(trial, agrees(automaton_find(&trial->roomy, subject, from, &match), &match, expected));
    CHECK_TRIAL(trial, agrees(automaton_find(&trial->cramped, subject, from, &match), &match, expected));
    CHECK_TRIAL(trial, agrees(shortest_find(trial->shortest, subject, from, &match), &match, expected));
    CHECK_TRIAL(trial, automaton_matches(&trial->roomy, subject, from) == (expected.end != NO_OFFSET));
    if (from == 0)
        CHECK_TRIAL(trial,
                    regex_matches(&trial->rt->cx, trial->regex, subject) == (expected.end != NO_OFFSET));
}

// Feeds the subject a few bytes at a time, going on from wherever each answer says.
static void check_partial(Trial *trial, size_t letter, Span expected) {
    Text subject = subject_of(trial);
    size_t from = trial->model.offsets[letter];
    Span match;
    RegexOutcome outcome = REGEX_NEEDS_MORE;
    for (size_t end = from; outcome == REGEX_NEEDS_MORE; end += 1 + random_below(random_below(4) ? 2 : 30)) {
        bool at_end = end > subject.length;
        Text part = text_slice(subject, 0, at_end ? subject.length : end);
        outcome = regex_find_partial(&trial->rt->cx, trial->regex, part, from, true, at_end, &match);
        if (!CHECK_TRIAL(trial, outcome != (at_end ? REGEX_NEEDS_MORE : REGEX_NONE)))
            return;
        from = outcome == REGEX_NEEDS_MORE ? match.start : from;
    }
    CHECK_TRIAL(trial, agrees(outcome == REGEX_FOUND, &match, expected));
}

static void check_groups(Trial *trial) {
    const Model *model = &trial->model;
    Span match;
    if (!model->group_count || !model_find(model, 0, false, &match))
        return;
    Span groups[MOST_NODES] = {model_in_bytes(model, match)};
    Span expected[MOST_NODES] = {groups[0]};
    group_finder_run(trial->finder, subject_of(trial), groups);
    for (size_t i = 1; i <= model->group_count; i++) {
        expected[i] = NOWHERE;
        CHECK_TRIAL(trial, same_span(groups[i], NOWHERE) ||
                               (groups[0].start <= groups[i].start && groups[i].start <= groups[i].end &&
                                groups[i].end <= groups[0].end));
    }
    size_t size = (model->group_count + 1) * sizeof(Span);
    if (!model->has_empty_iterations) {
        model_walk(model, model->root, match.start, 1ULL << match.end, expected);
        CHECK_TRIAL(trial, memcmp(groups, expected, size) == 0);
    }
    if (trial->backtracker && backtracker_find_groups(trial->backtracker, subject_of(trial), expected)) {
        trial->backtracked++;
        CHECK_TRIAL(trial, memcmp(groups, expected, size) == 0);
    }
}

// gsub with "#", as POSIX describes it.
static void check_gsub(Trial *trial) {
    const Model *model = &trial->model;
    Buffer expected = {0};
    int64_t count = 0;
    for (size_t at = 0, last_end = NO_OFFSET; at <= model->length;) {
        Span match;
        if (model_find(model, at, false, &match) && match.start == at && match.end != last_end) {
            buffer_append_byte(&expected, '#');
            count++;
            last_end = at = match.end;
        } else if (at++ < model->length) {
            buffer_append(&expected,
                          text_slice(subject_of(trial), model->offsets[at - 1], model->offsets[at]));
        }
    }
    CHECK_TRIAL(trial, regex_substitute(&trial->rt->cx, trial->regex, subject_of(trial), TEXT_LITERAL("#"),
                                        true) == count);
    CHECK_TRIAL(trial, !count || text_equal(buffer_text(&trial->rt->cx.scratch), buffer_text(&expected)));
    buffer_free(&expected);
}

static void check_pattern(Trial *trial) {
    trial->regex = regex_new(&trial->rt->cx, buffer_text(&trial->model.pattern));
    trial->matcher = regex_matcher(&trial->rt->cx, trial->regex);
    trial->strategies[trial->matcher->strategy]++;
    const RegexTree *tree = &trial->matcher->tree;
    trial->roomy = (Automaton){.tree = tree, .memory_limit = 1 << 20};
    trial->cramped = (Automaton){.tree = tree, .memory_limit = 200};
    trial->backtracker = backtracker_new(tree);
    trial->finder = group_finder_new(tree);
    trial->shortest = shortest_finder_new(tree);

    for (int i = 0; i < SUBJECTS; i++) {
        if (i == SUBJECTS / 2)
            matcher_tune(trial->matcher);
        model_choose_subject(&trial->model);
        check_find(trial, 0);
        check_find(trial, random_below(trial->model.length + 1));
        size_t letter = random_below(trial->model.length / 2 + 1);
        check_partial(trial, letter, expected_match(&trial->model, letter, true));
        check_groups(trial);
        check_gsub(trial);
    }
    automaton_free(&trial->roomy);
    automaton_free(&trial->cramped);
    backtracker_free(trial->backtracker);
    group_finder_free(trial->finder);
    shortest_finder_free(trial->shortest);
    regex_release(trial->regex);
}

static bool pcre2_makes_code(Runtime *rt) {
    Backtracker *backtracker =
        backtracker_new(&regex_matcher(&rt->cx, regex_cached(&rt->regexes, TEXT_LITERAL("ab*")))->tree);
    bool made = backtracker != NULL;
    backtracker_free(backtracker);
    return made;
}

static void test_against_model(Runtime *rt) {
    Trial trial = {.rt = rt, .model.utf8 = rt->cx.settings.utf8};
    for (int i = 0; i < PATTERNS; i++) {
        rt->cx.ignore_case = trial.model.ignore_case = random_below(5) == 0;
        model_choose_pattern(&trial.model);
        check_pattern(&trial);
    }
    rt->cx.ignore_case = false;
    for (Strategy strategy = 0; strategy <= STRATEGY_ENGINE; strategy++)
        CHECK(trial.strategies[strategy] > 20 || strategy == STRATEGY_SHORTEST ||
              (strategy == STRATEGY_WIDE_CLASS && !rt->cx.settings.utf8));
    CHECK(trial.backtracked > 1000 || !pcre2_makes_code(rt));
    buffer_free(&trial.model.pattern);
    buffer_free(&trial.model.subject);
}

// A shortest match starts where the longest does. The automaton, where it is chosen, and a search in pieces
// must end it where the simulation of the NFA does.
static void check_shortest(Trial *trial) {
    Text subject = subject_of(trial);
    Span longest = expected_match(&trial->model, 0, false);
    Span expected, match;
    if (!shortest_find(trial->shortest, subject, 0, &expected))
        expected = NOWHERE;
    CHECK_TRIAL(trial, expected.start == longest.start && expected.end <= longest.end);
    CHECK_TRIAL(trial,
                agrees(regex_find(&trial->rt->cx, trial->regex, subject, 0, &match), &match, expected));
    CHECK_TRIAL(trial, regex_matches(&trial->rt->cx, trial->regex, subject) == (longest.end != NO_OFFSET));
    bool found = shortest_find_partial(trial->shortest, subject, 0, true, true, &expected) == REGEX_FOUND;
    check_partial(trial, 0, found ? expected : NOWHERE);
}

static void test_shortest(bool utf8) {
    Runtime *rt = runtime_new((Settings){.utf8 = utf8});
    Trial trial = {.rt = rt, .model = {.utf8 = rt->cx.settings.utf8, .asks_for_shortest = true}};
    for (int i = 0; i < PATTERNS; i++) {
        model_choose_pattern(&trial.model);
        Text pattern = buffer_text(&trial.model.pattern);
        RegexTree tree;
        regex_parse(&tree, pattern, regex_options(&rt->cx));
        trial.regex = regex_cached(&rt->regexes, pattern);
        trial.shortest = shortest_finder_new(&tree);
        trial.strategies[regex_matcher(&rt->cx, trial.regex)->strategy] += tree.has_shortest;
        for (int subject = 0; tree.has_shortest && subject < SUBJECTS; subject++) {
            model_choose_subject(&trial.model);
            check_shortest(&trial);
        }
        shortest_finder_free(trial.shortest);
        arena_free(&tree.arena);
    }
    CHECK(trial.strategies[STRATEGY_SHORTEST] > 200 && trial.strategies[STRATEGY_ENGINE] > 200);
    CHECK(runtime_free(rt) == 0);
    buffer_free(&trial.model.pattern);
    buffer_free(&trial.model.subject);
}

// Padded copies of C strings, which last until the end.
static Arena texts;

static Text padded(const char *string) {
    return arena_copy_text(&texts, text_of(string));
}

static Text repeated(const char *head, const char *part, size_t count, const char *tail) {
    Buffer buffer = {0};
    buffer_append(&buffer, padded(head));
    for (size_t i = 0; i < count; i++)
        buffer_append_bytes(&buffer, part, strlen(part));
    buffer_append(&buffer, padded(tail));
    Text text = arena_copy_text(&texts, buffer_text(&buffer));
    buffer_free(&buffer);
    return text;
}

static Regex *regex_of(Runtime *rt, const char *pattern) {
    return regex_cached(&rt->regexes, padded(pattern));
}

static bool finds(Runtime *rt, const char *pattern, Text subject, Span expected) {
    Span match;
    return agrees(regex_find(&rt->cx, regex_of(rt, pattern), subject, 0, &match), &match, expected);
}

static void test_syntax(Runtime *rt) {
    // A pattern, a subject, and what it finds there, if anything.
    static const char *const cases[][3] = {
        {"*a", "x*a", "*a"},
        {"(+a)", "x+a", "+a"},
        {"b|?a", "x?a", "?a"},
        {"^*", "**", "*"},
        {"{1}a", "x{1}a", "{1}a"},
        {"a{1", "a{1", "a{1"},
        {"a{1,x}", "a{1,x}", "a{1,x}"},
        {"a{}", "a{}", "a{}"},
        {"{{who}}", "{{who}}", "{{who}}"},
        {"a{,}", "aaa", "aaa"},
        {"a)", "a)", "a)"},
        {"a^b", "a^b", NULL},
        {"[]a]+", "b]a", "]a"},
        {"[^]a]", "]b", "b"},
        {"[a\\]]", "\\]", "]"},
        {"[a\\-z]+", "b-z", "-z"},
        {"[a-]+", "b-a", "-a"},
        {"[--/]", "a.", "."},
        {"[[.-.][=a=]]+", "b-a", "-a"},
        {"[[:digit:]-_]+", "a1-_", "1-_"},
        {"[[a]", "[", "["},
        {"[\\t]", "t\t", "\t"},
        {"[\\\\t]+", "\t\\t", "\\t"},
        {"\\/\\\"\\.", "/\"x/\".", "/\"."},
        {"a\\52", "aa*", "aa"},
        {"\\x414", "A4", "A4"},
        {"\\d\\8", "1d8", "d8"},
        {"a\\b", "a\b", "a\b"},
        {"\\`a|b\\'", "bab", "b"},
        {"a.b$", "a\nb", "a\nb"},
        {"a$", "a\n", NULL},
        {"^b", "a\nb", NULL},
        {"[[:punct:]]+", "a!/:@[`{~0", "!/:@[`{~"},
        {"[[:cntrl:]]+", " \1\177", "\1\177"},
        {"[[:xdigit:]]+", "gF0aG", "F0a"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Text subject = padded(cases[i][1]);
        Span match;
        bool found = regex_find(&rt->cx, regex_of(rt, cases[i][0]), subject, 0, &match);
        CHECK_THAT(found ? cases[i][2] && text_is(text_slice(subject, match.start, match.end), cases[i][2])
                         : !cases[i][2],
                   "/%s/", cases[i][0]);
    }
    CHECK(finds(rt, "a\\0+.", TEXT_LITERAL("ba\0\0\0"), (Span){1, 5}));

    static const char *const invalid[] = {"(a",
                                          "a\\",
                                          "[a",
                                          "[]",
                                          "[a-",
                                          "[[:alpha]",
                                          "[[:foo:]]",
                                          "[z-a]",
                                          "[[.ab.]]",
                                          "[a-[:digit:]]",
                                          "a{2,1}",
                                          "a{32768}",
                                          "a{1,99999999999}",
                                          "((a{999}){999}){999}"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        CHECK_THAT(regex_check_syntax(text_of(invalid[i]), false, false).error, "/%s/", invalid[i]);
    CHECK(regex_check_syntax(repeated("", "(", 1000000, ""), false, false).error);
    CHECK(regex_check_syntax(repeated("a", "*", 1000000, ""), false, false).error);
    CHECK(regex_check_syntax(repeated("", "a", REGEX_MAX_SIZE + 1, ""), false, false).error);
    const char *deepest =
        repeated("", "(", REGEX_MAX_NESTING, repeated("a|b", ")", REGEX_MAX_NESTING, "").bytes).bytes;
    CHECK(finds(rt, deepest, padded("cb"), (Span){1, 2}));
}

// Each of these would take minutes, were the cost quadratic.
static void test_long_subjects(Runtime *rt) {
    enum { COUNT = 500000 };
    Text pairs = repeated("!", "ab", COUNT, "c");
    CHECK(finds(rt, "(a|b)+c", pairs, (Span){1, pairs.length}));
    CHECK(finds(rt, "(a|b|ab)*d", pairs, NOWHERE));
    CHECK(finds(rt, "^!(a+b* *)*$", pairs, NOWHERE));
    CHECK(finds(rt, repeated("", "ab", COUNT / 10, "c").bytes, pairs,
                (Span){pairs.length - COUNT / 5 - 1, pairs.length}));
    CHECK(regex_substitute(&rt->cx, regex_of(rt, "a|ab"), pairs, padded("<&>"), true) == COUNT);
    CHECK(regex_substitute(&rt->cx, regex_of(rt, "x*"), pairs, padded("-"), true) == 2 * COUNT + 3);
    CHECK(regex_substitute(&rt->cx, regex_of(rt, "a.*?b"), pairs, padded("-"), true) == COUNT);
    CHECK(regex_substitute(&rt->cx, regex_of(rt, "a.*?b|c"), pairs, padded("-"), true) == COUNT + 1);
    CHECK(finds(rt, "(a|b)*?.*?b+d", pairs, NOWHERE));

    Regex *hot = regex_of(rt, "[a-z].*a[a-z]*b");
    Text near_miss = repeated("", "a", 500, "!b");
    for (int i = 0; i < 20000; i++)
        CHECK(!regex_matches(&rt->cx, hot, near_miss));
}

// Every number of five digits that 7 divides, as one list of branches.
static void test_word_list(Runtime *rt) {
    Buffer list = {0};
    for (int number = 10003; number < 100000; number += 7)
        buffer_printf(&list, list.length ? "|%d" : "%d", number);
    Regex *regex = regex_new(&rt->cx, buffer_text(&list));
    for (int number = 10000; number < 100000; number += 3) {
        Span match;
        bool found = regex_find(&rt->cx, regex, padded(arena_printf(&texts, "#%d#", number)), 0, &match);
        CHECK(agrees(found, &match, number % 7 ? NOWHERE : (Span){1, 6}));
    }
    regex_release(regex);
    buffer_free(&list);
}

// Once a regex is hot, one required literal filters the subjects. It is put at every distance from both their
// ends.
static void test_hot_regex(Runtime *rt) {
    Regex *regex = regex_of(rt, "(x|y)=.*id[0-9];");
    for (int i = 0; i < 6000; i++) {
        bool matches = random_below(8) == 0;
        size_t gap = random_below(50);
        const char *tail = repeated(matches           ? "id7;"
                                    : random_below(4) ? "id7"
                                                      : "id:;",
                                    " ", random_below(20), "")
                               .bytes;
        CHECK(regex_matches(&rt->cx, regex, repeated("y=", "-", gap, tail)) == matches);
    }
    CHECK(regex_matcher(&rt->cx, regex)->filter);
}

// A loop is accelerated while its runs are long, and no longer once they are short.
static void test_self_loops(Runtime *rt) {
    Regex *regex = regex_of(rt, "[<(][^>]*>");
    Span match;
    for (size_t i = 0; i < 5000; i++) {
        size_t length = i < 3000 ? random_below(70) : 2;
        bool found = regex_find(&rt->cx, regex, repeated("-<", "x", length, ">>"), 0, &match);
        CHECK(agrees(found, &match, (Span){1, length + 3}));
    }
    const Dfa *dfa = regex_matcher(&rt->cx, regex)->automaton.forward;
    CHECK(dfa->loops.count == 1 && dfa->loops.items[0].credit < 0 &&
          dfa->loops.items[0].credit >= -SKIP_COST);
}

// Runs that start and end on every side of the edges of replace_class's windows.
static void test_class_runs(Runtime *rt) {
    static const char *const twins[][2] = {
        {"[0-9]+", "[0-9][0-9]*"}, {"[0-9]", "[0-9]{1}"}, {"[13579ace]+", "[13579ace]+|$^x"}};
    for (int trial = 0; trial < 3000; trial++) {
        Buffer subject = {0};
        for (uint64_t runs = random_below(12); runs; runs--)
            buffer_append_repeated(&subject, "1b"[runs % 2], random_below(random_below(3) ? 8 : 140));
        Text replacement = repeated("", "#", random_below(2) ? 1 : random_below(40), "");
        const char *const *pair = twins[random_below(COUNT_OF(twins))];
        int64_t count =
            regex_substitute(&rt->cx, regex_of(rt, pair[0]), buffer_text(&subject), replacement, true);
        Text result = count ? arena_copy_text(&texts, regex_substitution(&rt->cx, buffer_text(&subject)))
                            : TEXT_LITERAL("");
        CHECK(regex_substitute(&rt->cx, regex_of(rt, pair[1]), buffer_text(&subject), replacement, true) ==
              count);
        CHECK(!count || text_equal(result, regex_substitution(&rt->cx, buffer_text(&subject))));
        buffer_free(&subject);
    }
}

static bool partly_finds(Runtime *rt, const char *pattern, const char *subject, RegexOutcome outcome,
                         size_t start) {
    Span match;
    return regex_find_partial(&rt->cx, regex_of(rt, pattern), padded(subject), 0, false, false, &match) ==
               outcome &&
           match.start == start;
}

static void test_live_input(Runtime *rt) {
    CHECK(partly_finds(rt, "\r?\n", "one\r\n", REGEX_FOUND, 3));
    CHECK(partly_finds(rt, "END", "oneEND", REGEX_FOUND, 3));
    CHECK(partly_finds(rt, "[;,]", "one;", REGEX_FOUND, 3));
    CHECK(partly_finds(rt, "^o|;", "one;", REGEX_FOUND, 3));
    CHECK(partly_finds(rt, "o?n|^on", "xone", REGEX_FOUND, 1));
    CHECK(partly_finds(rt, "\n+", "one\n", REGEX_NEEDS_MORE, 3));
    CHECK(partly_finds(rt, "e$", "one", REGEX_NEEDS_MORE, 2));
    CHECK(partly_finds(rt, "ne$|e", "one", REGEX_NEEDS_MORE, 1));
    CHECK(partly_finds(rt, "ab", "aaaa", REGEX_NEEDS_MORE, 3));
    CHECK(partly_finds(rt, "x[^y]*y", "aaaa", REGEX_NEEDS_MORE, 4));
}

static void test_cache(Runtime *rt) {
    Regex *kept = regex_retain(regex_of(rt, "a+b"));
    regex_of(rt, "other");
    CHECK(regex_of(rt, "a+b") == kept);
    for (int i = 0; i < 20000; i++) {
        const char *number = arena_printf(&texts, "%0*d", i < 10000 ? 5 : 300, i < 10000 ? i % 2000 : i);
        CHECK(finds(rt, number, padded(number), (Span){0, strlen(number)}));
    }
    CHECK(rt->regexes.cached_bytes < 300000U << rt->regexes.doublings);
    CHECK(regex_matches(&rt->cx, kept, padded("aab")) && !regex_matches(&rt->cx, kept, padded("AB")));
    rt->cx.ignore_case = true;
    CHECK(regex_matches(&rt->cx, kept, padded("AB")));
    rt->cx.ignore_case = false;
    regex_release(kept);
}

// A list of patterns that is tried again and again is soon all kept. Patterns that never return are not.
static void test_cache_growth(void) {
    enum { COUNT = 10000, ROUNDS = 6 };
    Runtime *rt = runtime_new((Settings){0});
    for (int i = 0; i < ROUNDS * COUNT; i++)
        regex_of(rt, arena_printf(&texts, "once %d", i));
    CHECK(rt->regexes.doublings == 0);
    size_t evictions = 0;
    for (int round = 0; round < ROUNDS; round++) {
        evictions = rt->regexes.evictions;
        for (int i = 0; i < COUNT; i++)
            CHECK(text_is(
                regex_pattern(regex_cached_between(&rt->regexes, 1, TEXT_LITERAL("^"),
                                                   padded(arena_printf(&texts, "%d", i)), TEXT_LITERAL("="))),
                arena_printf(&texts, "^%d=", i)));
    }
    CHECK(rt->regexes.evictions - evictions < COUNT / 50);
    CHECK(runtime_free(rt) == 0);
}

static bool gensub_gives(Runtime *rt, const char *pattern, const char *replacement, Value how,
                         const char *subject, const char *expected) {
    String *result = regex_gensub(&rt->cx, regex_of(rt, pattern), padded(replacement), how, padded(subject));
    bool same = text_is(string_text(result), expected);
    string_release(&rt->cx.heap, result);
    return same;
}

static void test_replacements(Runtime *rt) {
    // A replacement for "x", and the result by gawk's rules, by POSIX's, and in gensub.
    static const char *const cases[][4] = {
        {"<&&>", "<xx>", "<xx>", "<xx>"}, {"\\&", "&", "&", "&"},
        {"\\\\&", "\\x", "\\x", "\\x"},   {"\\\\\\&", "\\&", "\\&", "\\&"},
        {"\\\\", "\\\\", "\\", "\\"},     {"\\\\\\\\&", "\\\\x", "\\\\x", "\\\\x"},
        {"\\q", "\\q", "\\q", "q"},       {"\\\\\\q", "\\\\\\q", "\\\\q", "\\q"},
        {"a\\", "a\\", "a\\", "a\\"},     {"\\0\\1", "\\0\\1", "\\0\\1", "x"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK(regex_substitute(&rt->cx, regex_of(rt, "x"), padded("x"), padded(cases[i][0]), false) == 1);
        CHECK_THAT(text_is(buffer_text(&rt->cx.scratch), cases[i][1 + rt->cx.settings.posix]), "%s",
                   cases[i][0]);
        CHECK_THAT(gensub_gives(rt, "x", cases[i][0], value_of_number(1), "x", cases[i][3]), "%s",
                   cases[i][0]);
    }
    Value every = value_of_string(string_from_text(&rt->cx.heap, padded("global")));
    CHECK(gensub_gives(rt, "([a-z]+)=(x)?([0-9]+)", "\\3\\2:\\1", every, "a=1 bc=23", "1:a 23:bc"));
    CHECK(gensub_gives(rt, "(a|ab)(c|bcd)(d*)", "\\1,\\2,\\3", every, "abcd", "a,bcd,"));
    CHECK(gensub_gives(rt, "a", "b", value_of_number(2), "aaa", "aba"));
    CHECK(gensub_gives(rt, "a", "b", value_of_number(1e30), "aaa", "aaa"));
    CHECK(gensub_gives(rt, "b*", "X", value_of_number(3), "abc", "abXc"));
    CHECK(gensub_gives(rt, "\\w", "X", every, "aw", rt->cx.settings.posix ? "aX" : "XX"));
    value_release(&rt->cx.heap, every);
}

static double number_at(Runtime *rt, Array *array, const char *key) {
    return value_to_number(&rt->cx, *element_text(&rt->cx, array, padded(key)).value);
}

static void test_match(Runtime *rt) {
    int64_t width = rt->cx.settings.utf8 ? 1 : 2;
    Array *groups = array_new(&rt->cx.heap);
    String *subject = string_from_text(&rt->cx.heap, padded("\303\251 \303\251=42"));
    cell_assign(&rt->cx.heap, element_integer(&rt->cx, groups, 9), value_of_string(subject));
    CHECK(regex_match_groups(&rt->cx, string_text(subject), regex_of(rt, "([^ ]+)=(x)?([0-9]+)"), groups,
                             true) == width + 2);
    CHECK(value_as_number(special_get(rt, SPECIAL_RLENGTH)) == (double)width + 3);
    CHECK(array_length(groups) == 9);
    CHECK(number_at(rt, groups, "3") == 42);
    CHECK(number_at(rt, groups, "3\034start") == 2 * (double)width + 3);
    CHECK(number_at(rt, groups, "1\034length") == (double)width);
    CHECK(regex_match_groups(&rt->cx, padded("a"), regex_of(rt, "b"), groups, true) == 0 &&
          array_length(groups) == 0);
    CHECK(regex_match(&rt->cx, padded("a<<=b"), regex_of(rt, "<|<<|<<=")) == 2);
    CHECK(value_as_number(special_get(rt, SPECIAL_RLENGTH)) == 3);
    CHECK(regex_match(&rt->cx, padded("a"), regex_of(rt, "b")) == 0);
    CHECK(value_as_number(special_get(rt, SPECIAL_RLENGTH)) == -1);
    value_release(&rt->cx.heap, value_of_array(groups));
}

int main(void) {
    CHECK(setlocale(LC_CTYPE, "C.UTF-8"));
    for (int utf8 = 0; utf8 <= 1; utf8++) {
        Runtime *rt = runtime_new((Settings){.utf8 = utf8});
        test_against_model(rt);
        test_shortest(utf8);
        test_syntax(rt);
        test_long_subjects(rt);
        test_word_list(rt);
        test_hot_regex(rt);
        test_self_loops(rt);
        test_class_runs(rt);
        test_live_input(rt);
        test_cache(rt);
        test_replacements(rt);
        test_match(rt);
        CHECK(runtime_free(rt) == 0);
    }
    test_cache_growth();
    Runtime *rt = runtime_new((Settings){.posix = true});
    test_replacements(rt);
    CHECK(runtime_free(rt) == 0);
    arena_free(&texts);
    return checks_finish();
}
