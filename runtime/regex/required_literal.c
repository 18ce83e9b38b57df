#include "runtime/regex/required_literal.h"

static void end_stretch(RequiredLiterals *literals, RequiredLiteral *stretch) {
    if (stretch->length && literals->count < MOST_REQUIRED)
        literals->items[literals->count++] = *stretch;
    *stretch = (RequiredLiteral){0};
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

static void gather_literals(RequiredLiterals *literals, RequiredLiteral *stretch, const Term *term) {
    switch (term->kind) {
    case TERM_CHARACTER:
        if (!add_character(stretch, term->set))
            end_stretch(literals, stretch);
        break;
    case TERM_ASSERTION: break;
    case TERM_SEQUENCE:
    case TERM_GROUP:
        for (const Term *child = term->first; child; child = child->next)
            gather_literals(literals, stretch, child);
        break;
    case TERM_CHOICE: end_stretch(literals, stretch); break;
    case TERM_REPEAT:
        // The first iteration ends one stretch, and the last begins the next.
        if (term->least && term->first->kind == TERM_CHARACTER)
            add_character(stretch, term->first->set);
        end_stretch(literals, stretch);
        if (term->least && term->first->kind == TERM_CHARACTER)
            add_character(stretch, term->first->set);
        break;
    }
}

RequiredLiterals required_literals_of(const Term *term) {
    RequiredLiterals literals = {0};
    RequiredLiteral stretch = {0};
    gather_literals(&literals, &stretch, term);
    end_stretch(&literals, &stretch);
    return literals;
}

RequiredLiteral required_literal_from(Text text) {
    RequiredLiteral literal = {0};
    for (size_t at = 0; at < text.length && at < LONGEST_REQUIRED; at++)
        add_byte(&literal, UINT8_MAX, (unsigned char)text.bytes[at]);
    return literal;
}
