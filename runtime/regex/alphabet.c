#include "runtime/regex/alphabet.h"

#include <stdlib.h>

enum { PAGE_COUNT = (UTF8_INVALID_BASE + BYTE_VALUES) / CODES_PER_PAGE };

void alphabet_free(Alphabet *alphabet) {
    for (size_t page = 0; alphabet->pages && page < PAGE_COUNT; page++)
        free(alphabet->pages[page]);
    free((void *)alphabet->pages);
    free(alphabet->samples.items);
}

static uint32_t digest_of(const RegexTree *tree, uint32_t code) {
    uint32_t digest = neighbour_of(tree, code);
    for (const CharSet *set = tree->sets; set; set = set->next)
        digest = digest * 3 + char_set_has(set, code);
    return digest;
}

static bool are_alike(const RegexTree *tree, uint32_t left, uint32_t right) {
    for (const CharSet *set = tree->sets; set; set = set->next)
        if (char_set_has(set, left) != char_set_has(set, right))
            return false;
    return neighbour_of(tree, left) == neighbour_of(tree, right);
}

// The column of a character that is like this one, or else COLUMN_UNKNOWN.
static uint32_t find_column(const Alphabet *alphabet, ColumnSample wanted) {
    const ColumnSample *samples = alphabet->samples.items;
    for (uint32_t index = 0; index < alphabet->samples.count; index++)
        if (samples[index].digest == wanted.digest &&
            are_alike(alphabet->tree, samples[index].code, wanted.code))
            return FIRST_CHARACTER_COLUMN + index;
    return COLUMN_UNKNOWN;
}

COLD static uint32_t choose_column(Alphabet *alphabet, uint32_t code) {
    ColumnSample sample = {code, digest_of(alphabet->tree, code)};
    uint32_t column = find_column(alphabet, sample);
    if (column != COLUMN_UNKNOWN)
        return column;
    VECTOR_PUSH(alphabet->samples, sample);
    return (uint32_t)alphabet_column_count(alphabet) - 1;
}

void alphabet_meet_similar_bytes(Alphabet *alphabet) {
    uint32_t count = alphabet->tree->options.utf8 ? ASCII_CODES : BYTE_VALUES;
    for (uint32_t code = 0; code < count; code++)
        if (alphabet->byte_columns[code] == COLUMN_UNKNOWN)
            alphabet->byte_columns[code] =
                find_column(alphabet, (ColumnSample){code, digest_of(alphabet->tree, code)});
}

static uint32_t *cell_of(Alphabet *alphabet, uint32_t code) {
    if (code < ASCII_CODES || !alphabet->tree->options.utf8)
        return &alphabet->byte_columns[code];
    if (UNLIKELY(!alphabet->pages))
        alphabet->pages = (uint32_t **)memory_allocate_zeroed(PAGE_COUNT, sizeof *alphabet->pages);
    uint32_t **page = &alphabet->pages[code / CODES_PER_PAGE];
    if (UNLIKELY(!*page))
        *page = memory_allocate_zeroed(CODES_PER_PAGE, sizeof **page);
    return &(*page)[code % CODES_PER_PAGE];
}

uint32_t alphabet_column(Alphabet *alphabet, uint32_t code) {
    uint32_t *cell = cell_of(alphabet, code);
    if (*cell == COLUMN_UNKNOWN)
        *cell = choose_column(alphabet, code);
    return *cell;
}
