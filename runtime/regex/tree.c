#include "runtime/regex/tree.h"

#include "runtime/base/ascii.h"
#include "runtime/base/escape.h"

typedef struct RegexParser {
    RegexTree *tree;
    Text text;
    size_t at;
    unsigned open_groups;
    const char *error;
} RegexParser;

static const char TOO_LARGE[] = "the regex is too large";
static const char TOO_DEEP[] = "the regex is nested too deeply";
static const char OPEN_BRACKET[] = "'[' has no matching ']'";

// Keeps the first error, and skips to the end so that every rule returns.
static void fail(RegexParser *p, const char *error) {
    if (!p->error)
        p->error = error;
    p->at = p->text.length;
}

static bool at_end(const RegexParser *p) {
    return p->at == p->text.length;
}

static bool sees(const RegexParser *p, size_t ahead, char byte) {
    return p->at + ahead < p->text.length && p->text.bytes[p->at + ahead] == byte;
}

static bool accept(RegexParser *p, char byte) {
    bool seen = sees(p, 0, byte);
    p->at += seen;
    return seen;
}

static uint32_t take_character(RegexParser *p) {
    Utf8Character character = character_at(p->text, p->at, p->tree->options.utf8);
    p->at += character.length;
    return character.code;
}

static Term *new_term(RegexParser *p, TermKind kind) {
    Term *term = ARENA_NEW(&p->tree->arena, Term);
    term->kind = kind;
    term->nullable = kind == TERM_ASSERTION || kind == TERM_SEQUENCE;
    term->size = 1;
    return term;
}

static void set_size(RegexParser *p, Term *term, uint64_t size) {
    if (size > REGEX_MAX_SIZE)
        fail(p, TOO_LARGE);
    else
        term->size = (uint32_t)size;
}

static void add_child(RegexParser *p, Term *parent, Term *child) {
    child->previous = parent->last;
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->nullable = parent->kind == TERM_SEQUENCE ? parent->nullable && child->nullable
                                                     : parent->nullable || child->nullable;
    if (parent->height < child->height)
        parent->height = child->height;
    set_size(p, parent, (uint64_t)parent->size + child->size + (parent->kind != TERM_SEQUENCE));
}

static Term *wrap(RegexParser *p, TermKind kind, Term *child) {
    Term *term = new_term(p, kind);
    add_child(p, term, child);
    if (++term->height > REGEX_MAX_NESTING)
        fail(p, TOO_DEEP);
    return term;
}

static Term *repeat_term(RegexParser *p, Term *body, unsigned least, unsigned most) {
    Term *term = wrap(p, TERM_REPEAT, body);
    term->least = (uint16_t)least;
    term->most = (uint16_t)most;
    term->nullable |= least == 0;
    uint64_t copies = most == REPEAT_UNBOUNDED ? least + (least == 0) : most;
    set_size(p, term, copies * body->size + (copies - least) + 1);
    return term;
}

// A sequence or choice of one thing is that thing.
static Term *simplify(Term *list) {
    return list->first && list->first == list->last ? list->first : list;
}

static CharSet *new_set(RegexParser *p, bool negated) {
    CharSet *set = ARENA_NEW(&p->tree->arena, CharSet);
    *set = (CharSet){.negated = negated, .options = p->tree->options, .next = p->tree->sets};
    p->tree->sets = set;
    return set;
}

static Term *set_term(RegexParser *p, const CharSet *set) {
    Term *term = new_term(p, TERM_CHARACTER);
    term->set = set;
    return term;
}

static Term *literal_term(RegexParser *p, uint32_t code) {
    CharSet *set = new_set(p, false);
    char_set_add_range(set, &p->tree->arena, code, code);
    return set_term(p, set);
}

static Term *space_term(RegexParser *p, bool negated) {
    CharSet *set = new_set(p, negated);
    char_set_add_class(set, &p->tree->arena, text_of("space"));
    return set_term(p, set);
}

static Term *word_term(RegexParser *p, bool negated) {
    CharSet *set = new_set(p, negated);
    char_set_add_class(set, &p->tree->arena, text_of("alnum"));
    char_set_add_range(set, &p->tree->arena, '_', '_');
    return set_term(p, set);
}

static Term *assertion_term(RegexParser *p, Assertion assertion) {
    Term *term = new_term(p, TERM_ASSERTION);
    term->assertion = assertion;
    p->tree->sees_words |= assertion != ASSERT_START && assertion != ASSERT_END;
    return term;
}

// A backslash before punctuation is a harmless precaution. One before a letter or digit was meant to do
// something, so it is noted for a warning.
static uint32_t note_unknown_escape(RegexParser *p, uint32_t code) {
    if (!p->tree->unknown_escape && code < ASCII_CODES && code != '_' && ascii_is_word((int)code))
        p->tree->unknown_escape = (char)code;
    return code;
}

static bool sees_name(const RegexParser *p, char mark) {
    return sees(p, 0, '[') && sees(p, 1, mark);
}

// name: '[' mark text mark ']'
static Text parse_name(RegexParser *p) {
    char mark = p->text.bytes[p->at + 1];
    size_t start = p->at + 2;
    for (p->at = start; !at_end(p); p->at++) {
        if (sees(p, 0, mark) && sees(p, 1, ']')) {
            p->at += 2;
            return text_slice(p->text, start, p->at - 2);
        }
    }
    fail(p, OPEN_BRACKET);
    return text_of("");
}

// endpoint: '[.' character '.]' | '[=' character '=]' | '\'? character
static uint32_t parse_endpoint(RegexParser *p) {
    if (sees_name(p, '.') || sees_name(p, '=')) {
        Text name = parse_name(p);
        if (name.length && character_at(name, 0, p->tree->options.utf8).length == name.length)
            return character_at(name, 0, p->tree->options.utf8).code;
        fail(p, "a collating element must be one character");
        return 0;
    }
    bool is_escaped = accept(p, '\\');
    if (!at_end(p))
        return is_escaped ? note_unknown_escape(p, take_character(p)) : take_character(p);
    fail(p, OPEN_BRACKET);
    return 0;
}

// item: '[:' class ':]' | endpoint ('-' endpoint)?
static void parse_item(RegexParser *p, CharSet *set) {
    if (sees_name(p, ':')) {
        if (!char_set_add_class(set, &p->tree->arena, parse_name(p)))
            fail(p, "there is no character class of that name");
        return;
    }
    uint32_t low = parse_endpoint(p);
    uint32_t high = low;
    if (!sees(p, 1, ']') && accept(p, '-')) {
        if (sees_name(p, ':'))
            fail(p, "a range cannot end with a character class");
        high = parse_endpoint(p);
    }
    if (high == '-' && high < low && sees(p, 0, '-')) // GNU reads the likes of `[s---t]` as `[-t]`
        low = high;
    if (high < low)
        fail(p, "a range ends before it starts");
    else
        char_set_add_range(set, &p->tree->arena, low, high);
}

// bracket: '[' '^'? item+ ']'
static Term *parse_bracket(RegexParser *p) {
    CharSet *set = new_set(p, accept(p, '^'));
    do
        parse_item(p, set);
    while (!p->error && !accept(p, ']'));
    return set_term(p, set);
}

// escape: '\' character
static Term *parse_escape(RegexParser *p) {
    if (at_end(p)) {
        fail(p, "the regex ends with a backslash");
        return literal_term(p, '\\');
    }
    uint32_t code = take_character(p);
    if (p->tree->options.posix)
        return literal_term(p, note_unknown_escape(p, code));
    switch (code) {
    case 's':
    case 'S': return space_term(p, code == 'S');
    case 'w':
    case 'W': return word_term(p, code == 'W');
    case '`': return assertion_term(p, ASSERT_START);
    case '\'': return assertion_term(p, ASSERT_END);
    case '<': return assertion_term(p, ASSERT_WORD_START);
    case '>': return assertion_term(p, ASSERT_WORD_END);
    case 'y': return assertion_term(p, ASSERT_BOUNDARY);
    case 'B': return assertion_term(p, ASSERT_NO_BOUNDARY);
    default: return literal_term(p, note_unknown_escape(p, code));
    }
}

static Term *parse_choice(RegexParser *p);

// group: '(' choice ')'
static Term *parse_group(RegexParser *p) {
    uint32_t number = ++p->tree->group_count;
    if (++p->open_groups > REGEX_MAX_NESTING)
        fail(p, TOO_DEEP);
    Term *group = wrap(p, TERM_GROUP, parse_choice(p));
    group->group = number;
    p->open_groups--;
    if (!accept(p, ')'))
        fail(p, "'(' has no matching ')'");
    return group;
}

// atom: group | bracket | escape | '.' | '^' | '$' | character
// An operator with nothing to act on is an ordinary character.
static Term *parse_atom(RegexParser *p) {
    uint32_t code = take_character(p);
    switch (code) {
    case '(': return parse_group(p);
    case '[': return parse_bracket(p);
    case '\\': return parse_escape(p);
    case '.': return set_term(p, new_set(p, true));
    case '^': return assertion_term(p, ASSERT_START);
    case '$': return assertion_term(p, ASSERT_END);
    default: return literal_term(p, code);
    }
}

// Stores a count, if there is one. Any count past the limit is stored as more than REPEAT_UNBOUNDED.
static bool parse_count(RegexParser *p, unsigned *count) {
    size_t start = p->at;
    for (unsigned value = 0; !at_end(p) && ascii_is_digit(p->text.bytes[p->at]); p->at++) {
        value = value * 10 + (unsigned)(p->text.bytes[p->at] - '0');
        *count = value = value > REGEX_MAX_REPETITION ? REPEAT_UNBOUNDED + 1 : value;
    }
    return p->at > start;
}

// interval: '{' count '}' | '{' count? ',' count? '}'
// Braces that form no interval are left to be read as characters.
static bool parse_interval(RegexParser *p, unsigned *least, unsigned *most) {
    size_t start = p->at;
    if (!accept(p, '{'))
        return false;
    bool counted = parse_count(p, least);
    bool ranged = accept(p, ',');
    if (ranged)
        parse_count(p, most);
    else
        *most = *least;
    if (!(counted || ranged) || !accept(p, '}')) {
        p->at = start;
        return false;
    }
    if (*least > REPEAT_UNBOUNDED || *most > REPEAT_UNBOUNDED)
        fail(p, "a count in an interval is too large");
    else if (*most < *least)
        fail(p, "an interval ends before it starts");
    return !p->error;
}

// piece: atom (('*' | '+' | '?' | interval) '?'?)*
static Term *parse_piece(RegexParser *p) {
    Term *term = parse_atom(p);
    while (term->kind != TERM_ASSERTION) {
        unsigned least = 0;
        unsigned most = REPEAT_UNBOUNDED;
        if (accept(p, '+'))
            least = 1;
        else if (accept(p, '?'))
            most = 1;
        else if (!accept(p, '*') && !parse_interval(p, &least, &most))
            break;
        term = repeat_term(p, term, least, most);
        term->shortest = accept(p, '?');
        p->tree->has_shortest |= term->shortest;
    }
    return term;
}

// sequence: piece*
static Term *parse_sequence(RegexParser *p) {
    Term *sequence = new_term(p, TERM_SEQUENCE);
    while (!at_end(p) && !sees(p, 0, '|') && !(p->open_groups && sees(p, 0, ')')))
        add_child(p, sequence, parse_piece(p));
    return simplify(sequence);
}

// choice: sequence ('|' sequence)*
// An empty branch makes the others optional, and so is the last that a group prefers, as in gawk.
static Term *parse_choice(RegexParser *p) {
    Term *choice = new_term(p, TERM_CHOICE);
    Term *empty = NULL;
    do {
        Term *branch = parse_sequence(p);
        if (branch->kind == TERM_SEQUENCE && !branch->first)
            empty = branch;
        else
            add_child(p, choice, branch);
    } while (accept(p, '|'));
    if (!choice->first)
        return empty;
    return empty ? repeat_term(p, simplify(choice), 0, 1) : simplify(choice);
}

// As in gawk, awk's escapes are replaced before the regex is read: `\303\251` is one UTF-8 character, and
// `\52` is the operator `*`.
static Text replace_escapes(Arena *arena, Text pattern) {
    if (!memchr(pattern.bytes, '\\', pattern.length))
        return pattern;
    char *bytes = arena_allocate(arena, pattern.length);
    size_t length = 0;
    for (size_t at = 0; at < pattern.length;) {
        bytes[length++] = pattern.bytes[at];
        if (pattern.bytes[at++] != '\\' || at == pattern.length)
            continue;
        Escape escape = escape_decode(text_slice(pattern, at, pattern.length));
        if (!escape.length || pattern.bytes[at] == '\\') {
            bytes[length++] = pattern.bytes[at++];
        } else {
            memcpy(bytes + length - 1, escape.bytes, escape.size); // never longer than its spelling
            length += escape.size - 1;
            at += escape.length;
        }
    }
    return (Text){bytes, length};
}

const char *regex_parse(RegexTree *tree, Text pattern, RegexOptions options) {
    *tree = (RegexTree){.options = options};
    if (pattern.length > REGEX_MAX_SIZE)
        return TOO_LARGE;
    RegexParser parser = {.tree = tree, .text = replace_escapes(&tree->arena, pattern)};
    tree->root = parse_choice(&parser);
    return parser.error;
}

// Facts about a tree.

void term_mark_first_bytes(const Term *term, bool bytes[BYTE_VALUES]) {
    if (term->kind == TERM_CHARACTER)
        char_set_mark_first_bytes(term->set, bytes);
    for (const Term *child = term->first; child; child = child->next) {
        term_mark_first_bytes(child, bytes);
        if (term->kind == TERM_SEQUENCE && !child->nullable)
            break;
    }
}

bool term_is_anchored(const Term *term, Assertion edge) {
    if (term->kind == TERM_CHOICE) {
        for (const Term *child = term->first; child; child = child->next)
            if (!term_is_anchored(child, edge))
                return false;
        return true;
    }
    if (term->kind == TERM_SEQUENCE || term->kind == TERM_GROUP)
        return term->first && term_is_anchored(edge == ASSERT_START ? term->first : term->last, edge);
    return term->kind == TERM_ASSERTION && term->assertion == edge;
}

// How many parts of the term may vary in width. Any but a shortest-match repetition counts as several.
static size_t count_varying(const Term *term) {
    enum { SEVERAL = 2 };
    if (term->kind == TERM_CHOICE)
        return SEVERAL;
    if (term->kind == TERM_REPEAT && term->shortest)
        return 1;
    if (term->kind == TERM_REPEAT)
        return term->least != term->most || count_varying(term->first) ? SEVERAL : 0;
    size_t count = 0;
    for (const Term *child = term->first; child; child = child->next)
        count += count_varying(child);
    return count;
}

bool regex_takes_first_end(const RegexTree *tree) {
    return tree->has_shortest && count_varying(tree->root) == 1;
}

// Reading UTF-8 as bytes.

static Term *copy_set_term(RegexParser *p, const CharSet *old) {
    CharSet *set = new_set(p, old->negated);
    memcpy(set->ascii, old->ascii, sizeof set->ascii);
    return set_term(p, set);
}

static Term *character_as_bytes(RegexParser *p, const CharSet *set) {
    if (char_set_lists_only_ascii(set) && !set->negated)
        return copy_set_term(p, set);
    uint32_t code = 0;
    char bytes[UTF8_MAX_BYTES];
    size_t length = char_set_is_single(set, &code) && code < UTF8_INVALID_BASE ? utf8_encode(code, bytes) : 0;
    if (!length)
        fail(p, "a set needs whole characters");
    Term *sequence = new_term(p, TERM_SEQUENCE);
    for (size_t i = 0; i < length; i++)
        add_child(p, sequence, literal_term(p, (unsigned char)bytes[i]));
    return sequence;
}

// `.*` and `[^,]*` take every byte of a character, and what follows them cannot start inside one.
static bool takes_any_wide_run(const Term *repeat) {
    return repeat->least == 0 && repeat->most == REPEAT_UNBOUNDED && repeat->first->kind == TERM_CHARACTER &&
           char_set_lists_only_ascii(repeat->first->set);
}

static Term *term_as_bytes(RegexParser *p, const Term *term) {
    switch (term->kind) {
    case TERM_CHARACTER: return character_as_bytes(p, term->set);
    case TERM_ASSERTION: return assertion_term(p, term->assertion);
    case TERM_REPEAT: {
        Term *repeat = repeat_term(
            p, takes_any_wide_run(term) ? copy_set_term(p, term->first->set) : term_as_bytes(p, term->first),
            term->least, term->most);
        repeat->shortest = term->shortest;
        return repeat;
    }
    case TERM_GROUP: {
        Term *group = wrap(p, TERM_GROUP, term_as_bytes(p, term->first));
        group->group = term->group;
        return group;
    }
    case TERM_SEQUENCE:
    case TERM_CHOICE: break;
    }
    Term *list = new_term(p, term->kind);
    for (const Term *child = term->first; child && !p->error; child = child->next)
        add_child(p, list, term_as_bytes(p, child));
    return list;
}

void regex_prefer_bytes(RegexTree *tree) {
    // The shortest match of `.*?` that is not empty would be one byte.
    if (!tree->options.utf8 || tree->sees_words || (tree->has_shortest && tree->root->nullable))
        return;
    RegexTree bytes = {.group_count = tree->group_count,
                       .has_shortest = tree->has_shortest,
                       .options.posix = tree->options.posix};
    RegexParser parser = {.tree = &bytes};
    bytes.root = term_as_bytes(&parser, tree->root);
    arena_free(parser.error ? &bytes.arena : &tree->arena);
    if (!parser.error)
        *tree = bytes;
}
