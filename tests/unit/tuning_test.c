// A regex must answer alike before and after it is tuned, which gives it a literal filter, accelerates its
// automaton's loops and may hand its groups to PCRE2's JIT. Each generated pattern is searched for both ways
// in every short text over its letters, since shortcuts go wrong at the ends, and in longer ones on both
// sides of the length at which PCRE2 is not asked.
//
//     tuning_test [PATTERNS [SEED]]
#include "runtime/base/buffer.h"
#include "runtime/regex/matcher.h"
#include "tests/unit/check.h"

#include <locale.h>
#include <stdlib.h>

enum {
    USUAL_PATTERNS = 3000,
    LETTERS = 4,       // in the texts for one pattern
    SHORT_TEXTS = 341, // all those of up to four letters, which also see the literal filter through its trial
    WARM_UP_TEXTS = 6, // before tuning, which accelerates only the moves that are known
    LONG_TEXTS = 12,
    MOST_LETTERS = 600, // in a long text
};

// Classes that overlap, so that a pattern often has several ways to match.
static const char *const atoms[] = {"A",    "B",     "-",        "1",    "[A-Z]", "[A-Z0-9]",
                                    "[AB]", "[^-]",  ".",        "a",    "[^A]",  "[0-9]",
                                    "\\w",  "[-AB]", "\303\251", "[Aa]", " ",     "[A\303\251]"};
static const char *const assertions[] = {"^", "$", "\\<", "\\>", "\\y", "\\B"};
static const char *const repeats[] = {"*", "+", "?", "{2}", "{1,3}", "{2,}", "{0,2}", "*?"};
static const char *const letters[] = {"A", "B", "-", "1", "a", " ", "\n", "\303\251", "\342"};

typedef struct Trial {
    Buffer pattern, text;
    RegexOptions options;
    const char *letters[LETTERS];
    Matcher *cold, *hot;
    size_t filtered, accelerated, handed_over; // patterns so far
} Trial;

// One of the first `common` items half of the time.
static const char *pick(const char *const *items, size_t count, size_t common) {
    return items[random_below(random_below(2) ? common : count)];
}

static void append(Buffer *buffer, const char *text) {
    buffer_append_bytes(buffer, text, strlen(text));
}

static void add_choice(Buffer *pattern, int depth);

static void add_piece(Buffer *pattern, int depth) {
    if (random_below(16) == 0) {
        append(pattern, pick(assertions, COUNT_OF(assertions), 2));
        return;
    }
    bool grouped = depth > 0 && random_below(3) == 0;
    append(pattern, grouped ? "(" : pick(atoms, COUNT_OF(atoms), 6));
    if (grouped) {
        add_choice(pattern, depth - 1);
        append(pattern, ")");
    }
    if (random_below(grouped ? 8 : 3) == 0)
        append(pattern, pick(repeats, COUNT_OF(repeats), 3));
}

static void add_choice(Buffer *pattern, int depth) {
    for (;;) {
        for (uint64_t pieces = 1 + random_below(depth ? 4 : 2); pieces; pieces--)
            add_piece(pattern, depth);
        if (random_below(depth ? 6 : 2))
            return;
        append(pattern, "|");
    }
}

static bool finds_alike(Trial *trial, Text text, size_t from) {
    Span cold, hot;
    bool found = matcher_find(trial->cold, text, from, &cold);
    if (found != matcher_find(trial->hot, text, from, &hot))
        return false;
    size_t size = (trial->cold->tree.group_count + 1) * sizeof(Span);
    return !found ||
           memcmp(matcher_groups(trial->cold, text, cold), matcher_groups(trial->hot, text, hot), size) == 0;
}

// `from` is where one of the text's letters starts.
static void check_text(Trial *trial, size_t from) {
    Text text = buffer_text(&trial->text);
    CHECK_THAT(matcher_matches(trial->cold, text) == matcher_matches(trial->hot, text) &&
                   finds_alike(trial, text, 0) && (!from || finds_alike(trial, text, from)),
               "/%.*s/ on \"%.*s\" from 0 or %zu, utf8 %d, ignore case %d",
               TEXT_ARGUMENTS(buffer_text(&trial->pattern)), TEXT_ARGUMENTS(text), from, trial->options.utf8,
               trial->options.ignore_case);
}

// Counting in a base with no zero digit goes through all texts, the shortest first.
static void check_short_text(Trial *trial, size_t number) {
    size_t last_letter = 0;
    for (buffer_clear(&trial->text); number; number = (number - 1) / LETTERS) {
        last_letter = trial->text.length;
        append(&trial->text, trial->letters[(number - 1) % LETTERS]);
    }
    check_text(trial, last_letter);
}

// Mostly one letter, so that a match may be far from the start.
static void check_long_text(Trial *trial) {
    const char *filler = trial->letters[random_below(LETTERS)];
    size_t length = random_below(random_below(6) ? 70 : MOST_LETTERS);
    size_t middle = 0;
    buffer_clear(&trial->text);
    for (size_t i = 0; i < length; i++) {
        middle = i == length / 2 ? trial->text.length : middle;
        bool varies = i + LETTERS >= length || random_below(8) == 0;
        append(&trial->text, varies ? trial->letters[random_below(LETTERS)] : filler);
    }
    check_text(trial, middle);
}

// False if the pattern is so simple that it is never tuned.
static bool check_pattern(Trial *trial) {
    trial->cold = matcher_new(buffer_text(&trial->pattern), trial->options);
    trial->hot = matcher_new(buffer_text(&trial->pattern), trial->options);
    bool needs_engine = trial->hot->strategy == STRATEGY_ENGINE;
    if (needs_engine) {
        trial->cold->tuned = true; // so that it never is
        for (size_t i = 0; i < WARM_UP_TEXTS; i++)
            check_long_text(trial);
        matcher_tune(trial->hot);
        trial->accelerated += trial->hot->automaton.forward->loops.count > 0;
        trial->filtered += trial->hot->filter != NULL;
        trial->handed_over += trial->hot->backtracker != NULL;
        for (size_t number = 0; number < SHORT_TEXTS; number++) {
            check_short_text(trial, number);
            if (number % 16 == 0) // so that the filter may prove worth keeping
                check_long_text(trial);
        }
        for (size_t i = 0; i < LONG_TEXTS; i++)
            check_long_text(trial);
    }
    matcher_free(trial->cold);
    matcher_free(trial->hot);
    return needs_engine;
}

// A literal is searched for in one way up to some length, and in another beyond. The padding would match too.
static void test_literals(void) {
    enum { ROUNDS = 20000, LONGEST_LITERAL = 48, LONGEST_TEXT = 120 };
    char bytes[LONGEST_TEXT + LONGEST_LITERAL + TEXT_PADDING];
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = random_below(6) ? 'a' : 'b';
        Text text = {bytes, random_below(LONGEST_TEXT)};
        Text literal = {bytes + random_below(text.length + 1), 1 + random_below(LONGEST_LITERAL)};
        size_t from = random_below(text.length / 2 + 1);
        const char *wanted = memmem(bytes + from, text.length - from, literal.bytes, literal.length);
        Matcher *matcher = matcher_new(literal, (RegexOptions){0});
        Span match;
        CHECK(matcher_find(matcher, text, from, &match) ? bytes + match.start == wanted : !wanted);
        matcher_free(matcher);
    }
}

// PCRE2 gives up when its stack is full, and is not asked again.
static void test_pcre2_giving_up(void) {
    Trial trial = {0};
    append(&trial.pattern, "((((((A))))))+1");
    trial.cold = matcher_new(buffer_text(&trial.pattern), trial.options);
    trial.hot = matcher_new(buffer_text(&trial.pattern), trial.options);
    matcher_matches(trial.hot, TEXT_LITERAL(""));
    matcher_tune(trial.hot);
    for (size_t length = 1; length < MOST_LETTERS; length += 7) {
        buffer_append_repeated(buffer_clear(&trial.text), 'A', length);
        append(&trial.text, "1");
        check_text(&trial, 0);
    }
    matcher_free(trial.cold);
    matcher_free(trial.hot);
    buffer_free(&trial.pattern);
    buffer_free(&trial.text);
}

int main(int argc, char **argv) {
    size_t patterns = argc > 1 ? strtoull(argv[1], NULL, 10) : USUAL_PATTERNS;
    random_state += argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    CHECK(setlocale(LC_CTYPE, "C.UTF-8"));
    test_literals();
    test_pcre2_giving_up();
    Trial trial = {0};
    for (size_t done = 0; done < patterns; done += check_pattern(&trial)) {
        trial.options = (RegexOptions){.utf8 = random_below(2), .ignore_case = random_below(8) == 0};
        add_choice(buffer_clear(&trial.pattern), 1 + (random_below(4) == 0));
        for (size_t i = 0; i < LETTERS; i++)
            trial.letters[i] = random_below(4) ? letters[i] : letters[random_below(COUNT_OF(letters))];
    }
    printf("%zu patterns: %zu had a filter, and %zu went to PCRE2\n", patterns, trial.filtered,
           trial.handed_over);
    CHECK(trial.filtered > patterns / 4 && trial.accelerated > patterns / 8);
    buffer_free(&trial.pattern);
    buffer_free(&trial.text);
    return checks_finish();
}
