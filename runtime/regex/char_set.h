// The characters that one position of a regex accepts: a letter, `.`, `\w` or a bracket expression.
//
// A character's code is its byte, or in UTF-8 what utf8_decode gives. Codes beyond ASCII are called wide.
// ASCII is settled in a bitmap, so only wide characters ever consult the locale.
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/byte_set.h"
#include "runtime/base/utf8.h"

enum { ASCII_CODES = 128 };

// What a pattern's meaning depends on, besides its text.
typedef struct RegexOptions {
    bool posix, utf8, ignore_case, eight_bit;
} RegexOptions;

typedef struct CodeRange {
    uint32_t low, high; // inclusive
    const struct CodeRange *next;
} CodeRange;

// All zeroes but for `options` is the empty set. The members are those listed, or with `negated` the rest.
typedef struct CharSet {
    uint64_t ascii[ASCII_CODES / 64];
    const CodeRange *wide_ranges;
    uint16_t wide_classes; // a bit for each named class
    bool negated;
    RegexOptions options;
    const struct CharSet *next; // in the list of a tree's sets
} CharSet;

void char_set_add_range(CharSet *set, Arena *arena, uint32_t low, uint32_t high);

// Adds a class such as "alpha". False if there is none of that name.
bool char_set_add_class(CharSet *set, Arena *arena, Text name);

bool char_set_lists_wide(const CharSet *set, uint32_t code);

static inline bool char_set_has(const CharSet *set, uint32_t code) {
    bool listed =
        code < ASCII_CODES ? set->ascii[code / 64] >> code % 64 & 1 : char_set_lists_wide(set, code);
    return listed != set->negated;
}

// Whether the set treats all wide characters alike: it holds them if it is negated, and otherwise does not.
static inline bool char_set_lists_only_ascii(const CharSet *set) {
    return !set->wide_ranges && !set->wide_classes;
}

// Whether the set is plainly one character, which is then stored.
bool char_set_is_single(const CharSet *set, uint32_t *code);

// An order in which sets that compare equal have the same members.
int char_set_compare(const CharSet *left, const CharSet *right);

// Marks at least every byte that a member starts with; in UTF-8, all the bytes beyond ASCII or none.
void char_set_mark_first_bytes(const CharSet *set, bool bytes[BYTE_VALUES]);

// A letter, a digit or an underscore.
bool character_is_word(uint32_t code, bool utf8);

static inline Utf8Character character_at(Text text, size_t offset, bool utf8) {
    return utf8 ? utf8_decode(text.bytes + offset, text.length - offset)
                : (Utf8Character){(unsigned char)text.bytes[offset], 1};
}

// The character that ends at `offset`, which is above 0.
Utf8Character character_before(Text text, size_t offset, bool utf8);
