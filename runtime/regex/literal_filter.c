#include "runtime/regex/literal_filter.h"

#include "runtime/base/memory.h"
#include "runtime/regex/required_literal.h"

enum {
    TRIAL_TEXTS = 256, // enough to rank the required literals
    MOST_ADMITTED =
        TRIAL_TEXTS / 2, // a required literal that is met more often than this costs more than it saves
};

// A few bytes of a required literal, ready for comparing.
typedef struct Candidate {
    struct {
        ByteBlock mask, value;
        size_t offset;
    } probes[LITERAL_PROBES];
    size_t length;
    unsigned admitted; // during the trial
} Candidate;

struct LiteralFilter {
    Candidate candidates[MOST_REQUIRED];
    size_t candidate_count; // at most one after the trial
    unsigned trials;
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

static Candidate candidate_of(RequiredLiteral literal) {
    Candidate candidate = {.length = literal.length};
    for (size_t i = 0; i < LITERAL_PROBES; i++) {
        size_t offset = candidate.probes[i].offset = most_telling(&literal, i % 2);
        candidate.probes[i].mask = (ByteBlock){0} + (unsigned char)literal.masks[offset];
        candidate.probes[i].value = (ByteBlock){0} + (unsigned char)literal.values[offset];
        literal.masks[offset] = literal.values[offset] = 0;
    }
    return candidate;
}

LiteralFilter *literal_filter_new(const RegexTree *tree) {
    RequiredLiterals literals = required_literals_of(tree->root);
    if (!literals.count)
        return NULL;
    LiteralFilter *filter = memory_allocate_zeroed(1, sizeof *filter);
    for (; filter->candidate_count < literals.count; filter->candidate_count++)
        filter->candidates[filter->candidate_count] = candidate_of(literals.items[filter->candidate_count]);
    return filter;
}

static ALWAYS_INLINE bool passes(Text text, const Candidate *candidate) {
    for (size_t at = 0; at + candidate->length <= text.length; at += BYTE_BLOCK) {
        ByteBlock hits = ~(ByteBlock){0};
#pragma GCC unroll 3
        for (size_t i = 0; i < LITERAL_PROBES; i++) {
            ByteBlock block = byte_block_load(text.bytes + at + candidate->probes[i].offset);
            hits &= (ByteBlock)((block & candidate->probes[i].mask) == candidate->probes[i].value);
        }
        if (byte_block_mask(hits) & byte_block_lanes(text.length - candidate->length - at + 1))
            return true;
    }
    return false;
}

COLD static bool try_candidates(LiteralFilter *filter, Text text) {
    bool admitted = true;
    const Candidate *best = filter->candidates;
    for (Candidate *candidate = filter->candidates; candidate < filter->candidates + filter->candidate_count;
         candidate++) {
        bool held = passes(text, candidate);
        candidate->admitted += held;
        admitted &= held;
        best = candidate->admitted < best->admitted ? candidate : best;
    }
    if (++filter->trials == TRIAL_TEXTS) {
        filter->candidate_count = best->admitted <= MOST_ADMITTED;
        filter->candidates[0] = *best;
    }
    return admitted;
}

bool literal_filter_admits(LiteralFilter *filter, Text text) {
    if (UNLIKELY(filter->trials < TRIAL_TEXTS))
        return try_candidates(filter, text);
    return !filter->candidate_count || passes(text, &filter->candidates[0]);
}
