#include "runtime/regex/sieve.h"

#include "runtime/base/memory.h"
#include "runtime/regex/clue.h"

enum {
    TRIAL_TEXTS = 256,               // enough to rank the clues
    MOST_ADMITTED = TRIAL_TEXTS / 2, // a clue that is met more often than this costs more than it saves
};

// A few bytes of a clue, ready for comparing.
typedef struct Mesh {
    struct {
        ByteBlock mask, value;
        size_t offset;
    } probes[CLUE_PROBES];
    size_t length;
    unsigned admitted; // during the trial
} Mesh;

struct Sieve {
    Mesh meshes[MOST_CLUES];
    size_t mesh_count; // at most one after the trial
    unsigned trials;
};

// The place in the clue that fixes the most bits. A tie goes to the first or the last, so
// that probes lie far apart.
static size_t most_telling(const Clue *clue, bool prefer_last) {
    size_t best = 0;
    for (size_t i = 1; i < clue->length; i++)
        if (__builtin_popcount((unsigned char)clue->masks[i]) + prefer_last >
            __builtin_popcount((unsigned char)clue->masks[best]))
            best = i;
    return best;
}

static Mesh mesh_of(Clue clue) {
    Mesh mesh = {.length = clue.length};
    for (size_t i = 0; i < CLUE_PROBES; i++) {
        size_t offset = mesh.probes[i].offset = most_telling(&clue, i % 2);
        mesh.probes[i].mask = (ByteBlock){0} + (unsigned char)clue.masks[offset];
        mesh.probes[i].value = (ByteBlock){0} + (unsigned char)clue.values[offset];
        clue.masks[offset] = clue.values[offset] = 0;
    }
    return mesh;
}

Sieve *sieve_new(const RegexTree *tree) {
    Clues clues = clues_of_term(tree->root);
    if (!clues.count)
        return NULL;
    Sieve *sieve = memory_allocate_zeroed(1, sizeof *sieve);
    for (; sieve->mesh_count < clues.count; sieve->mesh_count++)
        sieve->meshes[sieve->mesh_count] = mesh_of(clues.items[sieve->mesh_count]);
    return sieve;
}

static ALWAYS_INLINE bool passes(Text text, const Mesh *mesh) {
    for (size_t at = 0; at + mesh->length <= text.length; at += BYTE_BLOCK) {
        ByteBlock hits = ~(ByteBlock){0};
#pragma GCC unroll 3
        for (size_t i = 0; i < CLUE_PROBES; i++) {
            ByteBlock block = byte_block_load(text.bytes + at + mesh->probes[i].offset);
            hits &= (ByteBlock)((block & mesh->probes[i].mask) == mesh->probes[i].value);
        }
        if (byte_block_mask(hits) & byte_block_lanes(text.length - mesh->length - at + 1))
            return true;
    }
    return false;
}

COLD static bool try_meshes(Sieve *sieve, Text text) {
    bool admitted = true;
    const Mesh *best = sieve->meshes;
    for (Mesh *mesh = sieve->meshes; mesh < sieve->meshes + sieve->mesh_count; mesh++) {
        bool held = passes(text, mesh);
        mesh->admitted += held;
        admitted &= held;
        best = mesh->admitted < best->admitted ? mesh : best;
    }
    if (++sieve->trials == TRIAL_TEXTS) {
        sieve->mesh_count = best->admitted <= MOST_ADMITTED;
        sieve->meshes[0] = *best;
    }
    return admitted;
}

bool sieve_admits(Sieve *sieve, Text text) {
    if (UNLIKELY(sieve->trials < TRIAL_TEXTS))
        return try_meshes(sieve, text);
    return !sieve->mesh_count || passes(text, &sieve->meshes[0]);
}
