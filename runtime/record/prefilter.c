#include "runtime/record/prefilter.h"

#include "runtime/base/size.h"
#include "runtime/regex/regex.h"
#include "runtime/value/convert.h"

enum {
    SAMPLE_BYTES = 8 << 10,
    // How many batches of lines pass before required literals are chosen: at first, so that a short input
    // skips the work, and again after required literals that let too much through.
    FIRST_REST = 16,
    LATER_REST = 4096,
    // In lines that go through the rules: what one search costs, and how far searching may fall behind.
    SEARCH_COST = 3,
    MOST_BALANCE = 1024,
};

void prefilter_add_need(Prefilter *filter, Context *cx, NeedKind kind, Value value) {
    // A field can equal a number in many spellings, so that gives no required literal, just as the empty text
    // gives none.
    bool by_number = kind == NEED_EQUAL && value_is_numeric(value);
    String *text = by_number ? string_retain(cx->heap.empty) : value_to_string(cx, value);
    filter->needs[filter->need_count++] = (Need){kind, text};
}

void prefilter_free(Prefilter *filter, Context *cx) {
    for (size_t i = 0; i < filter->need_count; i++)
        string_release(&cx->heap, filter->needs[i].text);
}

// Choosing what to search for.

typedef struct Sample {
    Text text;
    size_t counts[BYTE_VALUES];
    const Scanner *scanner;
} Sample;

// A candidate search, which stops at every match, and how many times it stops in the sample.
typedef struct Choice {
    Search search;
    size_t stops;
} Choice;

static const size_t IMPOSSIBLE = SIZE_MAX;

static size_t count_like(const Sample *sample, char mask, char value) {
    size_t count = 0;
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++)
        count += (char)(byte & (unsigned char)mask) == value ? sample->counts[byte] + 1 : 0;
    return count;
}

static Sought with_rarest_probes(const Sample *sample, const RequiredLiteral *literal) {
    Sought sought = {.literal = *literal};
    size_t counts[LONGEST_REQUIRED];
    for (size_t at = 0; at < literal->length; at++)
        counts[at] = count_like(sample, literal->masks[at], literal->values[at]);
    for (size_t i = 0; i < LITERAL_PROBES; i++) {
        size_t rarest = 0;
        for (size_t at = 1; at < literal->length; at++)
            rarest = counts[at] < counts[rarest] ? at : rarest;
        sought.probes[i] =
            (Probe){(uint8_t)rarest, (uint8_t)literal->masks[rarest], (uint8_t)literal->values[rarest]};
        counts[rarest] = SIZE_MAX;
    }
    return sought;
}

static Choice choose_literal(const Sample *sample, const RequiredLiteral *literal) {
    if (!literal->length)
        return (Choice){.stops = IMPOSSIBLE};
    Choice choice = {.search = {.items = {with_rarest_probes(sample, literal)}, .count = 1}};
    int64_t lines = 0;
    for (Text rest = sample->text; rest.length > SCAN_WINDOW; choice.stops++)
        rest = text_slice(rest, sample->scanner->search(&choice.search, '\n', rest, &lines) + 1, rest.length);
    return choice;
}

// Makes `either` stop for `other` too.
static void add_alternative(Choice *either, const Choice *other) {
    if (either->stops == IMPOSSIBLE || other->stops == IMPOSSIBLE ||
        either->search.count + other->search.count > MOST_SOUGHT) {
        either->stops = IMPOSSIBLE;
        return;
    }
    for (size_t i = 0; i < other->search.count; i++)
        either->search.items[either->search.count++] = other->search.items[i];
    either->stops += other->stops;
}

// Of two that the sample cannot tell apart, the longer required literal is likely to be the rarer.
static void keep_better(Choice *best, const Choice *other) {
    if (other->stops < best->stops ||
        (other->stops == best->stops &&
         other->search.items[0].literal.length > best->search.items[0].literal.length))
        *best = *other;
}

static void choose_in_term(const Sample *sample, const Term *term, Choice *best);

// Tries each choice among alternatives that every match of the term goes through.
static void choose_in_alternatives(const Sample *sample, const Term *term, Choice *best) {
    if (term->kind == TERM_SEQUENCE || term->kind == TERM_GROUP)
        for (const Term *child = term->first; child; child = child->next)
            choose_in_alternatives(sample, child, best);
    if (term->kind != TERM_CHOICE)
        return;
    Choice either = {0};
    for (const Term *child = term->first; child && either.stops != IMPOSSIBLE; child = child->next) {
        Choice one = {.stops = IMPOSSIBLE};
        choose_in_term(sample, child, &one);
        add_alternative(&either, &one);
    }
    keep_better(best, &either);
}

static void choose_in_term(const Sample *sample, const Term *term, Choice *best) {
    RequiredLiterals literals = required_literals_of(term);
    for (size_t i = 0; i < literals.count; i++) {
        Choice choice = choose_literal(sample, &literals.items[i]);
        keep_better(best, &choice);
    }
    choose_in_alternatives(sample, term, best);
}

static Choice choose_for_need(const Sample *sample, const Context *cx, Need need) {
    enum { LONGEST_PATTERN = 1000 }; // a longer one could take more time to choose from than a rest lasts
    Text text = string_text(need.text);
    Choice best = {.stops = IMPOSSIBLE};
    if (need.kind == NEED_MATCH && text.length <= LONGEST_PATTERN) {
        RegexTree tree;
        if (!regex_parse(&tree, text, regex_options(cx)))
            choose_in_term(sample, tree.root, &best);
        arena_free(&tree.arena);
    } else if (need.kind != NEED_MATCH && !cx->ignore_case) {
        RequiredLiteral literal = required_literal_from(text);
        best = choose_literal(sample, &literal);
    }
    return best;
}

COLD static void choose_search(Prefilter *filter, const Context *cx, const Scanner *scanner, Text text) {
    size_t start =
        text.length - smaller(text.length, SAMPLE_BYTES); // a worker's block starts with spare room
    Sample sample = {.text = text_slice(text, start, text.length), .scanner = scanner};
    for (size_t at = 0; at < sample.text.length; at++)
        sample.counts[(unsigned char)text.bytes[at]]++;
    Choice any = {0};
    for (size_t i = 0; i < filter->need_count; i++) {
        Choice one = choose_for_need(&sample, cx, filter->needs[i]);
        add_alternative(&any, &one);
    }
    filter->search = any.search;
    filter->searching = any.stops != IMPOSSIBLE;
    filter->ignore_case = cx->ignore_case;
    filter->balance = MOST_BALANCE;
}

// Searching.

bool prefilter_is_ready(Prefilter *filter, Context *cx, const Scanner *scanner, Text sample) {
    filter->searching &= filter->balance >= 0 && filter->ignore_case == cx->ignore_case;
    if (!filter->searching && ++filter->refusals % LATER_REST == FIRST_REST)
        choose_search(filter, cx, scanner, sample);
    return filter->searching;
}

Skipped prefilter_skip(Prefilter *filter, const Scanner *scanner, char terminator, Text text) {
    Skipped skipped = {0};
    size_t stop = scanner->search(&filter->search, terminator, text, &skipped.lines);
    if (skipped.lines)
        skipped.bytes = (size_t)((const char *)memrchr(text.bytes, terminator, stop) - text.bytes) + 1;
    filter->balance += skipped.lines - SEARCH_COST;
    filter->balance = filter->balance < MOST_BALANCE ? filter->balance : MOST_BALANCE;
    return skipped;
}
