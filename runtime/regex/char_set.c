#include "runtime/regex/char_set.h"

#include "runtime/base/ascii.h"

#include <ctype.h>
#include <wchar.h>
#include <wctype.h>

static const struct {
    const char *name;
    const char *ascii_ranges; // pairs of a first and a last member
    int (*has_wide)(wint_t);  // NULL if the class is ASCII in every locale
} named_classes[] = {
    {"alnum", "09AZaz", iswalnum},   {"alpha", "AZaz", iswalpha},
    {"blank", "\t\t  ", iswblank},   {"cntrl", "\0\37\177\177", iswcntrl},
    {"digit", "09", NULL},           {"graph", "!~", iswgraph},
    {"lower", "az", iswlower},       {"print", " ~", iswprint},
    {"punct", "!/:@[`{~", iswpunct}, {"space", "\t\r  ", iswspace},
    {"upper", "AZ", iswupper},       {"xdigit", "09AFaf", NULL},
};

static void add_ascii_range(CharSet *set, uint32_t low, uint32_t high) {
    for (uint32_t code = low; code <= high && code < ASCII_CODES; code++) {
        set->ascii[code / 64] |= 1ULL << code % 64;
        if (set->options.ignore_case && ascii_is_letter((int)code))
            set->ascii[code / 64] |= 1ULL << (code ^ CASE_BIT) % 64;
    }
}

static void add_wide_range(CharSet *set, Arena *arena, uint32_t low, uint32_t high) {
    CodeRange *range = ARENA_NEW(arena, CodeRange);
    *range = (CodeRange){low, high, set->wide_ranges};
    set->wide_ranges = range;
}

static bool folds_wide_case(const CharSet *set) {
    return set->options.ignore_case && set->options.utf8;
}

static void add_other_case_of_bytes(CharSet *set, Arena *arena, uint32_t low, uint32_t high) {
    for (int byte = (int)low; byte <= (int)high; byte++) {
        uint32_t other = (uint32_t)(isupper(byte) ? tolower(byte) : toupper(byte));
        if (other >= ASCII_CODES && (other < low || other > high))
            add_wide_range(set, arena, other, other);
    }
}

void char_set_add_range(CharSet *set, Arena *arena, uint32_t low, uint32_t high) {
    add_ascii_range(set, low, high);
    if (high < ASCII_CODES)
        return;
    add_wide_range(set, arena, low < ASCII_CODES ? ASCII_CODES : low, high);
    if (set->options.ignore_case && set->options.eight_bit)
        add_other_case_of_bytes(set, arena, low < ASCII_CODES ? ASCII_CODES : low, high);

    // Small letters that share a capital, as the two sigmas do, find each other through it.
    if (low == high && folds_wide_case(set) && towupper(low) >= ASCII_CODES)
        add_wide_range(set, arena, towupper(low), towupper(low));
}

// An eight-bit locale has so few members beyond ASCII that they are simply listed.
static void add_bytes_of_class(CharSet *set, Arena *arena, int (*has_wide)(wint_t)) {
    for (uint32_t low = ASCII_CODES, end = low; low < BYTE_VALUES; low = ++end) {
        while (end < BYTE_VALUES && has_wide(btowc((int)end)))
            end++;
        if (end > low)
            char_set_add_range(set, arena, low, end - 1);
    }
}

bool char_set_add_class(CharSet *set, Arena *arena, Text name) {
    for (size_t i = 0; i < COUNT_OF(named_classes); i++) {
        if (!text_is(name, named_classes[i].name))
            continue;
        const char *pair = named_classes[i].ascii_ranges;
        do {
            add_ascii_range(set, (uint32_t)pair[0], (uint32_t)pair[1]);
            pair += 2;
        } while (*pair);
        if (set->options.utf8 && named_classes[i].has_wide)
            set->wide_classes |= (uint16_t)(1U << i);
        if (set->options.eight_bit && named_classes[i].has_wide)
            add_bytes_of_class(set, arena, named_classes[i].has_wide);
        return true;
    }
    return false;
}

static bool lists_in_this_case(const CharSet *set, uint32_t code) {
    for (const CodeRange *range = set->wide_ranges; range; range = range->next)
        if (code >= range->low && code <= range->high)
            return true;
    for (unsigned classes = set->wide_classes; classes; classes &= classes - 1)
        if (named_classes[__builtin_ctz(classes)].has_wide(code))
            return true;
    return false;
}

bool char_set_lists_wide(const CharSet *set, uint32_t code) {
    if (char_set_lists_only_ascii(set))
        return false;
    return lists_in_this_case(set, code) ||
           (folds_wide_case(set) &&
            (lists_in_this_case(set, towlower(code)) || lists_in_this_case(set, towupper(code))));
}

bool char_set_is_single(const CharSet *set, uint32_t *code) {
    if (set->negated || set->wide_classes)
        return false;
    int ascii_members = __builtin_popcountll(set->ascii[0]) + __builtin_popcountll(set->ascii[1]);
    const CodeRange *range = set->wide_ranges;
    if (range) {
        *code = range->low;
        return !ascii_members && !range->next && range->low == range->high && !folds_wide_case(set);
    }
    if (ascii_members != 1)
        return false;
    *code = (uint32_t)(set->ascii[0] ? __builtin_ctzll(set->ascii[0]) : 64 + __builtin_ctzll(set->ascii[1]));
    return true;
}

static int compare_numbers(uint64_t left, uint64_t right) {
    return (left > right) - (left < right);
}

int char_set_compare(const CharSet *left, const CharSet *right) {
    int order = memcmp(left->ascii, right->ascii, sizeof left->ascii);
    if (!order)
        order = compare_numbers(2U * left->wide_classes + left->negated,
                                2U * right->wide_classes + right->negated);
    const CodeRange *one = left->wide_ranges;
    const CodeRange *other = right->wide_ranges;
    for (; !order && one && other; one = one->next, other = other->next)
        order =
            compare_numbers((uint64_t)one->low << 32 | one->high, (uint64_t)other->low << 32 | other->high);
    return order ? order : (one != NULL) - (other != NULL);
}

void char_set_mark_first_bytes(const CharSet *set, bool bytes[BYTE_VALUES]) {
    for (size_t word = 0; word < COUNT_OF(set->ascii); word++)
        for (uint64_t bits = set->negated ? ~set->ascii[word] : set->ascii[word]; bits; bits &= bits - 1)
            bytes[word * 64 + (size_t)__builtin_ctzll(bits)] = true;
    if (set->negated || !char_set_lists_only_ascii(set))
        for (uint32_t byte = ASCII_CODES; byte < BYTE_VALUES; byte++)
            bytes[byte] |= set->options.utf8 || char_set_has(set, byte);
}

bool character_is_word(uint32_t code, bool utf8) {
    if (code >= ASCII_CODES)
        return utf8 ? iswalnum(code) : isalnum((int)code);
    return ascii_is_word((int)code);
}

Utf8Character character_before(Text text, size_t offset, bool utf8) {
    Text before = text_slice(text, 0, offset);
    if (utf8 && (unsigned char)text.bytes[offset - 1] >= ASCII_CODES) {
        for (size_t length = 2; length <= UTF8_MAX_BYTES && length <= offset; length++) {
            Utf8Character character = character_at(before, offset - length, utf8);
            if (character.length == length)
                return character;
        }
    }
    return character_at(before, offset - 1, utf8);
}
