#include "runtime/regex/sieve.h"

#include "runtime/base/memory.h"

enum {
    PROBES = 3,                      // in a clue: more cost time and seldom turn more away
    MOST_CLUES = 6,                  // later stretches are ignored
    LONGEST_STRETCH = 32,            // and so are the later bytes of one
    TRIAL_TEXTS = 256,               // enough to rank the clues
    MOST_ADMITTED = TRIAL_TEXTS / 2, // a clue that is met more often than this costs more than it saves
};

// The bits that all the bytes allowed in some place have in common. That describes one byte exactly, and
// also a letter in either case; it describes the digits nearly.
typedef struct SharedBits {
    unsigned char mask, value;
} SharedBits;

typedef struct Stretch {
    SharedBits bytes[LONGEST_STRETCH];
    size_t length;
} Stretch;

typedef struct Clue {
    struct {
        ByteBlock mask, value;
        size_t offset;
    } probes[PROBES];
    size_t length;
    unsigned admitted; // during the trial
} Clue;

struct Sieve {
    Clue clues[MOST_CLUES];
    size_t clue_count; // at most one after the trial
    unsigned trials;
};

// Takes the most telling byte that is left: of equals the first or the last, so that probes lie far apart.
static size_t most_telling(const Stretch *stretch, bool prefer_last) {
    size_t best = 0;
    for (size_t i = 1; i < stretch->length; i++)
        if (__builtin_popcount(stretch->bytes[i].mask) + prefer_last >
            __builtin_popcount(stretch->bytes[best].mask))
            best = i;
    return best;
}

static void end_stretch(Sieve *sieve, Stretch *stretch) {
    if (stretch->length && sieve->clue_count < MOST_CLUES) {
        Clue *clue = &sieve->clues[sieve->clue_count++];
        clue->length = stretch->length;
        for (size_t i = 0; i < PROBES; i++) {
            size_t offset = clue->probes[i].offset = most_telling(stretch, i % 2);
            clue->probes[i].mask = (ByteBlock){0} + stretch->bytes[offset].mask;
            clue->probes[i].value = (ByteBlock){0} + stretch->bytes[offset].value;
            stretch->bytes[offset] = (SharedBits){0};
        }
    }
    stretch->length = 0;
}

static void add_byte(Stretch *stretch, unsigned mask, unsigned value) {
    if (stretch->length < LONGEST_STRETCH)
        stretch->bytes[stretch->length++] = (SharedBits){(unsigned char)mask, (unsigned char)(value & mask)};
}

// False if the set's members differ in width.
static bool add_character(Stretch *stretch, const CharSet *set) {
    if (set->options.utf8 && (set->negated || !char_set_lists_only_ascii(set))) {
        uint32_t code;
        char bytes[UTF8_MAX_BYTES];
        size_t length = char_set_is_single(set, &code) ? utf8_encode(code, bytes) : 0;
        for (size_t i = 0; i < length; i++)
            add_byte(stretch, UINT8_MAX, (unsigned char)bytes[i]);
        return length > 0;
    }
    unsigned in_all = UINT8_MAX;
    unsigned in_any = 0;
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        if (char_set_has(set, byte)) {
            in_all &= byte;
            in_any |= byte;
        }
    }
    add_byte(stretch, in_all | ~in_any, in_all);
    return true;
}

static void gather_clues(Sieve *sieve, Stretch *stretch, const Term *term) {
    switch (term->kind) {
    case TERM_CHARACTER:
        if (!add_character(stretch, term->set))
            end_stretch(sieve, stretch);
        break;
    case TERM_ASSERTION: break;
    case TERM_SEQUENCE:
    case TERM_GROUP:
        for (const Term *child = term->first; child; child = child->next)
            gather_clues(sieve, stretch, child);
        break;
    case TERM_CHOICE: end_stretch(sieve, stretch); break;
    case TERM_REPEAT:
        // The first turn ends one stretch, and the last begins the next.
        if (term->least && term->first->kind == TERM_CHARACTER)
            add_character(stretch, term->first->set);
        end_stretch(sieve, stretch);
        if (term->least && term->first->kind == TERM_CHARACTER)
            add_character(stretch, term->first->set);
        break;
    }
}

Sieve *sieve_new(const RegexTree *tree) {
    Sieve sieve = {0};
    Stretch stretch = {0};
    gather_clues(&sieve, &stretch, tree->root);
    end_stretch(&sieve, &stretch);
    return sieve.clue_count ? memcpy(memory_allocate(sizeof sieve), &sieve, sizeof sieve) : NULL;
}

static ALWAYS_INLINE bool holds_clue(Text text, const Clue *clue) {
    for (size_t at = 0; at + clue->length <= text.length; at += BYTE_BLOCK) {
        ByteBlock hits = ~(ByteBlock){0};
#pragma GCC unroll 3
        for (size_t i = 0; i < PROBES; i++) {
            ByteBlock block = byte_block_load(text.bytes + at + clue->probes[i].offset);
            hits &= (ByteBlock)((block & clue->probes[i].mask) == clue->probes[i].value);
        }
        unsigned mask = byte_block_mask(hits);
        if (mask)
            return at + (size_t)__builtin_ctz(mask) + clue->length <= text.length;
    }
    return false;
}

COLD static bool try_clues(Sieve *sieve, Text text) {
    bool admitted = true;
    const Clue *best = sieve->clues;
    for (Clue *clue = sieve->clues; clue < sieve->clues + sieve->clue_count; clue++) {
        bool held = holds_clue(text, clue);
        clue->admitted += held;
        admitted &= held;
        best = clue->admitted < best->admitted ? clue : best;
    }
    if (++sieve->trials == TRIAL_TEXTS) {
        sieve->clue_count = best->admitted <= MOST_ADMITTED;
        sieve->clues[0] = *best;
    }
    return admitted;
}

bool sieve_admits(Sieve *sieve, Text text) {
    if (UNLIKELY(sieve->trials < TRIAL_TEXTS))
        return try_clues(sieve, text);
    return !sieve->clue_count || holds_clue(text, &sieve->clues[0]);
}
