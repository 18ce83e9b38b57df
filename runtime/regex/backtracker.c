#include "runtime/regex/backtracker.h"

#include "runtime/base/buffer.h"
#include "runtime/base/byte_set.h"
#include "runtime/base/memory.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    // The time that backtracking takes grows with the text, so the length of the text is limited.
    LONGEST_SUBJECT = 512,
    // The ways to match from one position: enough for one `.*` and a few branches, but not for two.
    MOST_WAYS = 8 * LONGEST_SUBJECT,
    // Branches are tried in turn, and past this many that is slow.
    MOST_BRANCHES = 8,
    // Compiling must not take long.
    LARGEST_TREE = 1000,
    // PCRE2 gives up after this many retries from one position, and is then not asked again.
    MOST_RETRIES = 2 * LONGEST_SUBJECT,
};

struct Backtracker {
    pcre2_code *code;
    pcre2_match_data *data;
    pcre2_match_context *limits;
    const size_t *offsets; // in `data`
    uint32_t group_count;
    bool needs_ascii; // UTF-8 characters cannot be matched as bytes
    bool retired;
};

typedef struct Bytes {
    bool has[BYTE_VALUES];
} Bytes;

static bool can_start_with(const Term *term, const Bytes *bytes) {
    Bytes first = {0};
    term_mark_first_bytes(term, first.has);
    bool shared = false;
    for (size_t byte = 0; byte < BYTE_VALUES; byte++)
        shared |= first.has[byte] & bytes->has[byte];
    return shared;
}

// These give an upper bound on the ways through a term that PCRE2 may have to try, given the bytes that may
// follow the term. Ways that the next character tells apart count as one.
static double count_ways(const Term *term, const Bytes *following);

static double count_sequence_ways(const Term *term, const Bytes *following) {
    double ways = 1;
    Bytes rest = *following;
    for (const Term *part = term->last; part; part = part->previous) {
        ways *= count_ways(part, &rest);
        if (!part->nullable)
            rest = (Bytes){0};
        term_mark_first_bytes(part, rest.has);
    }
    return ways;
}

static double count_choice_ways(const Term *term, const Bytes *following) {
    double total = 0;
    double most = 0;
    bool undecided = term->nullable;
    unsigned branches = 0;
    Bytes earlier = {0};
    for (const Term *branch = term->first; branch; branch = branch->next, branches++) {
        double ways = count_ways(branch, following);
        total += ways;
        most = ways > most ? ways : most;
        undecided |= can_start_with(branch, &earlier);
        term_mark_first_bytes(branch, earlier.has);
    }
    if (branches > MOST_BRANCHES)
        return __builtin_inf();
    return undecided ? total : most;
}

static double count_repeat_ways(const Term *term, const Bytes *following) {
    const Term *body = term->first;
    Bytes rest = *following;
    if (term->most > 1)
        term_mark_first_bytes(body, rest.has);
    double ways = count_ways(body, &rest);
    // Ways multiply with each iteration. And PCRE2 has rules of its own for iterations that match nothing, or
    // are none.
    if ((ways > 1 && term->most > 1) || body->nullable || term->most == 0)
        return __builtin_inf();
    int optional_iterations = term->most - term->least;
    if (can_start_with(body, following))
        ways *= optional_iterations < LONGEST_SUBJECT ? optional_iterations + 1 : LONGEST_SUBJECT;
    return ways;
}

static double count_ways(const Term *term, const Bytes *following) {
    switch (term->kind) {
    case TERM_CHARACTER:
    case TERM_ASSERTION: return 1;
    case TERM_SEQUENCE: return count_sequence_ways(term, following);
    case TERM_CHOICE: return count_choice_ways(term, following);
    case TERM_REPEAT: return count_repeat_ways(term, following);
    case TERM_GROUP: return count_ways(term->first, following);
    }
    __builtin_unreachable();
}

static void print(Buffer *out, const char *syntax) {
    buffer_append_bytes(out, syntax, strlen(syntax));
}

static void print_set(Buffer *out, const CharSet *set) {
    Bytes members = {0};
    char_set_mark_first_bytes(set, members.has);
    if (!memchr(members.has, true, sizeof members.has)) {
        print(out, "[^\\x00-\\xff]");
        return;
    }
    print(out, "[");
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        if (!members.has[byte])
            continue;
        unsigned low = byte;
        while (byte + 1 < BYTE_VALUES && members.has[byte + 1])
            byte++;
        buffer_printf(out, low == byte ? "\\x%02x" : "\\x%02x-\\x%02x", low, byte);
    }
    print(out, "]");
}

static const char *assertion_syntax(Assertion assertion) {
    switch (assertion) {
    case ASSERT_START: return "\\A";
    case ASSERT_END: return "\\z";
    case ASSERT_WORD_START: return "\\b(?=\\w)";
    case ASSERT_WORD_END: return "\\b(?!\\w)";
    case ASSERT_BOUNDARY: return "\\b";
    case ASSERT_NO_BOUNDARY: return "\\B";
    }
    __builtin_unreachable();
}

static void print_term(Buffer *out, const Term *term);

static void print_repeat(Buffer *out, const Term *term) {
    bool is_atom = term->first->kind == TERM_CHARACTER || term->first->kind == TERM_GROUP;
    print(out, is_atom ? "" : "(?:");
    print_term(out, term->first);
    print(out, is_atom ? "" : ")");
    buffer_printf(out, term->most == REPEAT_UNBOUNDED ? "{%d,}" : "{%d,%d}", term->least, term->most);
}

// A choice is never part of a sequence, except within a group, so it needs no brackets of its own.
static void print_term(Buffer *out, const Term *term) {
    switch (term->kind) {
    case TERM_CHARACTER: print_set(out, term->set); break;
    case TERM_ASSERTION: print(out, assertion_syntax(term->assertion)); break;
    case TERM_SEQUENCE:
    case TERM_CHOICE:
        for (const Term *child = term->first; child; child = child->next) {
            print_term(out, child);
            print(out, term->kind == TERM_CHOICE && child->next ? "|" : "");
        }
        break;
    case TERM_REPEAT: print_repeat(out, term); break;
    case TERM_GROUP:
        print(out, "(");
        print_term(out, term->first);
        print(out, ")");
        break;
    }
}

static pcre2_code *compile(const RegexTree *tree) {
    Buffer pattern = {0};
    print_term(&pattern, tree->root);
    int error;
    size_t error_offset;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)buffer_c_string(&pattern), PCRE2_ZERO_TERMINATED,
                                     PCRE2_ANCHORED | PCRE2_NO_START_OPTIMIZE, &error, &error_offset, NULL);
    buffer_free(&pattern);
    if (code && pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0)
        return code;
    pcre2_code_free(code);
    return NULL;
}

static bool needs_ascii(const RegexTree *tree) {
    bool sees_wide = tree->sees_words;
    for (const CharSet *set = tree->sets; set; set = set->next)
        sees_wide |= set->negated || !char_set_lists_only_ascii(set);
    return tree->options.utf8 ? sees_wide : tree->options.eight_bit && tree->sees_words;
}

Backtracker *backtracker_new(const RegexTree *tree) {
    double ways = tree->root->size <= LARGEST_TREE && !tree->has_shortest
                      ? count_ways(tree->root, &(Bytes){0})
                      : __builtin_inf();
    pcre2_code *code = ways <= (double)MOST_WAYS ? compile(tree) : NULL;
    if (!code)
        return NULL;
    Backtracker *backtracker = memory_allocate(sizeof *backtracker);
    *backtracker = (Backtracker){
        .code = code,
        .data = pcre2_match_data_create_from_pattern(code, NULL),
        .limits = pcre2_match_context_create(NULL),
        .group_count = tree->group_count,
        .needs_ascii = needs_ascii(tree),
    };
    if (!backtracker->data || !backtracker->limits)
        memory_exhausted();
    pcre2_set_match_limit(backtracker->limits, MOST_RETRIES);
    backtracker->offsets = pcre2_get_ovector_pointer(backtracker->data);
    return backtracker;
}

void backtracker_free(Backtracker *backtracker) {
    if (!backtracker)
        return;
    pcre2_match_context_free(backtracker->limits);
    pcre2_match_data_free(backtracker->data);
    pcre2_code_free(backtracker->code);
    free(backtracker);
}

// Whether the padded text is ASCII from the character before `from` on.
static bool is_ascii_around(Text text, size_t from) {
    size_t at = from - (from > 0);
    ByteBlock seen = {0};
    for (; at + BYTE_BLOCK <= text.length; at += BYTE_BLOCK)
        seen |= byte_block_load(text.bytes + at);
    unsigned tail = byte_block_mask((ByteBlock)(byte_block_load(text.bytes + at) >= ASCII_CODES));
    return !(byte_block_mask((ByteBlock)(seen >= ASCII_CODES)) | (tail & byte_block_lanes(text.length - at)));
}

// How many groups, the whole match among them, are in backtracker->offsets; 0 if it declines.
static int search(Backtracker *backtracker, Text subject, size_t from) {
    if (subject.length - from > LONGEST_SUBJECT || backtracker->retired ||
        (backtracker->needs_ascii && !is_ascii_around(subject, from)))
        return 0;
    int result = pcre2_jit_match(backtracker->code, (PCRE2_SPTR)subject.bytes, subject.length, from, 0,
                                 backtracker->data, backtracker->limits);
    if (LIKELY(result > 0 || result == PCRE2_ERROR_NOMATCH))
        return result;
    backtracker->retired = true;
    return 0;
}

// PCRE2 prefers the same ways as the group finder, so its groups serve whenever its match is the right one.
bool backtracker_find_groups(Backtracker *backtracker, Text subject, Span *groups) {
    int found = search(backtracker, subject, groups[0].start);
    const size_t *offsets = backtracker->offsets;
    if (found <= 0 || offsets[1] != groups[0].end)
        return false;
    for (size_t group = 1; group <= backtracker->group_count; group++) {
        bool took_part = group < (size_t)found && offsets[2 * group] != PCRE2_UNSET;
        groups[group] =
            took_part ? (Span){offsets[2 * group], offsets[2 * group + 1]} : (Span){NO_OFFSET, NO_OFFSET};
    }
    return true;
}
