#include "runtime/regex/required_literal.h"

typedef struct Gathering {
    RequiredLiterals literals;
    RequiredLiteral stretch;  // the one that is growing
    bool passed[BYTE_VALUES]; // the bytes of all the terms so far
} Gathering;

static void end_stretch(Gathering *gathering) {
    RequiredLiterals *literals = &gathering->literals;
    if (gathering->stretch.length && literals->count < MOST_REQUIRED)
        literals->items[literals->count++] = gathering->stretch;
    gathering->stretch = (RequiredLiteral){0};
    if (literals->count < MOST_REQUIRED)
        memcpy(literals->before[literals->count], gathering->passed, sizeof gathering->passed);
}

static void add_byte(RequiredLiteral *stretch, unsigned mask, unsigned value) {
    if (stretch->length == LONGEST_REQUIRED)
        return;
    stretch->masks[stretch->length] = (char)mask;
    stretch->values[stretch->length++] = (char)(value & mask);
}

// False if the set's members differ in width.
static bool add_character(RequiredLiteral *stretch, const CharSet *set) {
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

static void mark_bytes(const Term *term, bool bytes[BYTE_VALUES]) {
    if (term->kind == TERM_CHARACTER)
        char_set_mark_first_bytes(term->set, bytes);
    for (const Term *child = term->first; child; child = child->next)
        mark_bytes(child, bytes);
}

static void gather_literals(Gathering *gathering, const Term *term) {
    if (term->kind == TERM_SEQUENCE || term->kind == TERM_GROUP) {
        for (const Term *child = term->first; child; child = child->next)
            gather_literals(gathering, child);
        return;
    }
    if (term->kind == TERM_ASSERTION || gathering->literals.count == MOST_REQUIRED)
        return;
    mark_bytes(term, gathering->passed);
    if (term->kind == TERM_CHARACTER && add_character(&gathering->stretch, term->set))
        return;
    // The first iteration of a repetition ends one stretch, and the last begins the next.
    bool repeats_character = term->kind == TERM_REPEAT && term->least && term->first->kind == TERM_CHARACTER;
    if (repeats_character)
        add_character(&gathering->stretch, term->first->set);
    end_stretch(gathering);
    if (repeats_character)
        add_character(&gathering->stretch, term->first->set);
}

RequiredLiterals required_literals_of(const Term *term) {
    Gathering gathering = {0};
    gather_literals(&gathering, term);
    end_stretch(&gathering);
    return gathering.literals;
}

RequiredLiteral required_literal_from(Text text) {
    RequiredLiteral literal = {0};
    for (size_t at = 0; at < text.length && at < LONGEST_REQUIRED; at++)
        add_byte(&literal, UINT8_MAX, (unsigned char)text.bytes[at]);
    return literal;
}
