#include "runtime/regex/literal_filter.h"

#include "runtime/base/memory.h"
#include "runtime/base/size.h"
#include "runtime/regex/required_literal.h"

enum {
    TRIAL_TEXTS = 256, // enough to rank the literals

    // Costs are counted in steps of the automaton. It skips to each byte that a match could start with.
    SEARCH_COST = 24,   // of calling it at all
    START_COST = 8,     // of each such byte
    FILTER_COST = 12,   // of calling the filter
    BYTES_PER_STEP = 8, // that the filter reads
};

// A few bytes of a required literal, ready for comparing.
typedef struct ProbedLiteral {
    struct {
        ByteBlock mask, value;
        size_t offset;
    } probes[LITERAL_PROBES];
    size_t length;
    bool before[BYTE_VALUES];
    bool skips;               // going back over those bytes is likely to stop short of where the search began
    size_t saved, spent;      // during the trial
    size_t skipped, retraced; // likewise, in the texts that had the literal
} ProbedLiteral;

struct LiteralFilter {
    ProbedLiteral candidates[MOST_REQUIRED];
    size_t candidate_count; // at most one after the trial
    unsigned trials;
    bool first_bytes[BYTE_VALUES]; // of a match
};

// The place in the required literal that fixes the most bits. A tie goes to the first or the last, so
// that probes lie far apart.
static size_t most_telling(const RequiredLiteral *literal, bool prefer_last) {
    size_t best = 0;
    for (size_t i = 1; i < literal->length; i++)
        if (__builtin_popcount((unsigned char)literal->masks[i]) + prefer_last >
            __builtin_popcount((unsigned char)literal->masks[best]))
            best = i;
    return best;
}

static ProbedLiteral candidate_of(RequiredLiteral literal) {
    ProbedLiteral candidate = {.length = literal.length};
    for (size_t i = 0; i < LITERAL_PROBES; i++) {
        size_t offset = candidate.probes[i].offset = most_telling(&literal, i % 2);
        candidate.probes[i].mask = (ByteBlock){0} + (unsigned char)literal.masks[offset];
        candidate.probes[i].value = (ByteBlock){0} + (unsigned char)literal.values[offset];
        literal.masks[offset] = literal.values[offset] = 0;
    }
    return candidate;
}

LiteralFilter *literal_filter_new(const RegexTree *tree, bool has_prefix) {
    RequiredLiterals literals = required_literals_of(tree->root);
    if (literals.count <= has_prefix)
        return NULL;
    LiteralFilter *filter = memory_allocate_zeroed(1, sizeof *filter);
    term_mark_first_bytes(tree->root, filter->first_bytes);
    filter->candidate_count = literals.count;
    for (size_t i = 0; i < literals.count; i++) {
        filter->candidates[i] = candidate_of(literals.items[i]);
        memcpy(filter->candidates[i].before, literals.before[i], sizeof literals.before[i]);
    }
    return filter;
}

// The first offset at which all the probes hold, or NO_OFFSET.
static ALWAYS_INLINE size_t find_candidate(const ProbedLiteral *candidate, Text text, size_t from) {
    for (size_t at = from; at + candidate->length <= text.length; at += BYTE_BLOCK) {
        ByteBlock hits = ~(ByteBlock){0};
#pragma GCC unroll 3
        for (size_t i = 0; i < LITERAL_PROBES; i++) {
            ByteBlock block = byte_block_load(text.bytes + at + candidate->probes[i].offset);
            hits &= (ByteBlock)((block & candidate->probes[i].mask) == candidate->probes[i].value);
        }
        unsigned mask = byte_block_mask(hits) & byte_block_lanes(text.length - candidate->length - at + 1);
        if (mask)
            return at + (size_t)__builtin_ctz(mask);
    }
    return NO_OFFSET;
}

static size_t earliest_start(const ProbedLiteral *candidate, Text text, size_t from, size_t found) {
    while (found > from && candidate->before[(unsigned char)text.bytes[found - 1]])
        found--;
    return found;
}

// An estimate of what the automaton would spend on text that holds no match.
static size_t cost_of_reading(const LiteralFilter *filter, Text text) {
    size_t starts = 0;
    for (size_t at = 0; at < text.length; at++)
        starts += filter->first_bytes[(unsigned char)text.bytes[at]];
    return smaller(starts * START_COST + text.length / BYTES_PER_STEP, text.length);
}

COLD static size_t try_candidates(LiteralFilter *filter, Text text, size_t from) {
    size_t furthest = from;
    ProbedLiteral *best = filter->candidates;
    for (ProbedLiteral *candidate = best; candidate < filter->candidates + filter->candidate_count;
         candidate++) {
        size_t found = find_candidate(candidate, text, from);
        size_t start = found == NO_OFFSET ? NO_OFFSET : earliest_start(candidate, text, from, found);
        candidate->saved += cost_of_reading(filter, text_slice(text, from, smaller(start, text.length)));
        candidate->saved += found == NO_OFFSET ? SEARCH_COST : 0;
        candidate->spent += FILTER_COST + (smaller(found, text.length) - from) / BYTES_PER_STEP;
        candidate->skipped += found == NO_OFFSET ? 0 : start - from;
        candidate->retraced += found - start;
        furthest = larger(furthest, start);
        best = candidate->saved + best->spent > best->saved + candidate->spent ? candidate : best;
    }
    if (++filter->trials == TRIAL_TEXTS) {
        best->skips = best->skipped >= best->retraced;
        filter->candidate_count = best->saved > best->spent;
        filter->candidates[0] = *best;
    }
    return furthest;
}

size_t literal_filter_skip(LiteralFilter *filter, Text text, size_t from) {
    if (UNLIKELY(filter->trials < TRIAL_TEXTS))
        return try_candidates(filter, text, from);
    if (!filter->candidate_count)
        return from;
    const ProbedLiteral *candidate = &filter->candidates[0];
    size_t found = find_candidate(candidate, text, from);
    if (found == NO_OFFSET)
        return NO_OFFSET;
    return candidate->skips ? earliest_start(candidate, text, from, found) : from;
}
