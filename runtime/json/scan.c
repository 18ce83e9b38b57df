#include "runtime/json/scan.h"

#include "runtime/base/ascii.h"
#include "runtime/base/word.h"
#include "runtime/json/string.h"

#define SPELL(number) #number
#define SPELL_VALUE(macro) SPELL(macro)

typedef struct JsonScan {
    const char *end;
    Buffer *room;
    bool met_escape; // in some string since this was last cleared
    JsonError error;
} JsonScan;

// Each scan_* function takes the place where its part starts, and returns the place after it, or NULL.

static COLD const char *fail(JsonScan *scan, const char *at, const char *expected) {
    scan->error = (JsonError){expected, at < scan->end ? at : scan->end};
    return NULL;
}

// NUL at the end, which is as wrong there as anywhere.
static ALWAYS_INLINE char peek(const JsonScan *scan, const char *at) {
    return (char)(at < scan->end ? *at : '\0');
}

static ALWAYS_INLINE const char *skip_space(const JsonScan *scan, const char *at) {
    while (json_is_space(peek(scan, at)))
        at++;
    return at;
}

// escape: '\' (["\/bfnrt] | 'u' hex hex hex hex)
static NOINLINE const char *scan_escape(JsonScan *scan, const char *at) {
    scan->met_escape = true;
    char letter = peek(scan, ++at);
    if (letter != 'u')
        return json_escaped_byte(letter) ? at + 1 : fail(scan, at, "one of \"\\/bfnrtu after a backslash");
    for (int i = 0; i < JSON_HEX_DIGITS; i++)
        if (json_hex_digit(peek(scan, ++at)) < 0)
            return fail(scan, at, "four hexadecimal digits after \\u");
    return at + 1;
}

// How many of the next WORD_BYTES come before a quote, a backslash, a control character or the end. A borrow
// may mark a byte wrongly, but only after the first that is rightly marked.
static ALWAYS_INLINE size_t count_ordinary_bytes(const JsonScan *scan, const char *at) {
    uint64_t word = word_load(at) & ~word_after((size_t)(scan->end - at));
    uint64_t below = ((word ^ EACH_BYTE('"')) - EACH_BYTE(1)) | ((word ^ EACH_BYTE('\\')) - EACH_BYTE(1)) |
                     (word - EACH_BYTE(' '));
    return word_first_set(below & ~word & EACH_BYTE(0x80));
}

// string: '"' (character | escape)* '"'
static ALWAYS_INLINE const char *scan_string(JsonScan *scan, const char *at) {
    for (at++;;) {
        size_t count = 0;
        while ((count = count_ordinary_bytes(scan, at)) == WORD_BYTES)
            at += WORD_BYTES;
        at += count;
        char byte = peek(scan, at);
        if (LIKELY(byte == '"'))
            return at + 1;
        if (byte != '\\')
            return fail(scan, at,
                        at < scan->end ? "an escape in place of a control character" : "a closing quote");
        at = scan_escape(scan, at);
        if (!at)
            return NULL;
    }
}

static ALWAYS_INLINE const char *scan_digits(JsonScan *scan, const char *at) {
    if (!ascii_is_digit(peek(scan, at)))
        return fail(scan, at, "a digit");
    while (ascii_is_digit(peek(scan, ++at)))
        ;
    return at;
}

// number: '-'? ('0' | digits) ('.' digits)? ([eE] [-+]? digits)?
static ALWAYS_INLINE const char *scan_number(JsonScan *scan, const char *at) {
    at += *at == '-';
    at = peek(scan, at) == '0' ? at + 1 : scan_digits(scan, at);
    if (at && peek(scan, at) == '.')
        at = scan_digits(scan, at + 1);
    if (at && (peek(scan, at) | CASE_BIT) == 'e')
        at = scan_digits(scan, at + 1 + (peek(scan, at + 1) == '-' || peek(scan, at + 1) == '+'));
    return at;
}

static ALWAYS_INLINE const char *scan_word(JsonScan *scan, const char *at, const char *word) {
    return text_starts_with((Text){at, (size_t)(scan->end - at)}, word) ? at + strlen(word)
                                                                        : fail(scan, at, "a value");
}

static const char *scan_object(JsonScan *scan, const char *at, JsonStep *wanted, int depth);
static const char *scan_array(JsonScan *scan, const char *at, JsonStep *wanted, int depth);

static void forget_values(JsonStep *steps) {
    for (JsonStep *step = steps; step; step = step->next_sibling) {
        if (step->value.length && step->first_child)
            forget_values(step->first_child);
        step->value.length = 0;
    }
}

// value: string | number | object | array | 'true' | 'false' | 'null'
// `step` receives it, unless that is NULL.
static ALWAYS_INLINE const char *scan_value(JsonScan *scan, const char *start, JsonStep *step, int depth) {
    JsonStep *wanted = step ? step->first_child : NULL;
    if (wanted && step->value.length)
        forget_values(wanted);
    const char *at = NULL;
    char first = peek(scan, start);
    if (first == '"')
        at = scan_string(scan, start);
    else if (ascii_is_digit(first) || first == '-')
        at = scan_number(scan, start);
    else if ((first == '{' || first == '[') && depth == JSON_MAX_DEPTH)
        at = fail(scan, start, "at most " SPELL_VALUE(JSON_MAX_DEPTH) " levels of nesting");
    else if (first == '{')
        at = scan_object(scan, start, wanted, depth + 1);
    else if (first == '[')
        at = scan_array(scan, start, wanted, depth + 1);
    else if (first == 'f')
        at = scan_word(scan, start, "false");
    else
        at = first == 't' ? scan_word(scan, start, "true") : scan_word(scan, start, "null");
    if (step) // after an error too, so that the steps below it are forgotten next time
        step->value = (Text){start, at ? (size_t)(at - start) : 1};
    return at;
}

static ALWAYS_INLINE JsonStep *find_member(JsonScan *scan, JsonStep *wanted, Text quoted) {
    Text name = UNLIKELY(scan->met_escape) ? json_unquote(quoted, scan->room)
                                           : text_slice(quoted, 1, quoted.length - 1);
    while (wanted && !(text_equal(wanted->key.name, name) && wanted->key.index == JSON_NO_INDEX))
        wanted = wanted->next_sibling;
    return wanted;
}

// object: '{' (string ':' value (',' string ':' value)*)? '}'
static const char *scan_object(JsonScan *scan, const char *at, JsonStep *wanted, int depth) {
    at = skip_space(scan, at + 1);
    if (peek(scan, at) == '}')
        return at + 1;
    for (;; at = skip_space(scan, at + 1)) {
        const char *name = at;
        scan->met_escape = false;
        at = peek(scan, at) == '"' ? scan_string(scan, at)
                                   : fail(scan, at, "a member's name in double quotes");
        if (!at)
            return NULL;
        JsonStep *step = wanted ? find_member(scan, wanted, (Text){name, (size_t)(at - name)}) : NULL;
        at = skip_space(scan, at);
        if (peek(scan, at) != ':')
            return fail(scan, at, "`:`");
        at = scan_value(scan, skip_space(scan, at + 1), step, depth);
        if (!at)
            return NULL;
        at = skip_space(scan, at);
        if (peek(scan, at) != ',')
            return peek(scan, at) == '}' ? at + 1 : fail(scan, at, "`,` or `}`");
    }
}

// array: '[' (value (',' value)*)? ']'
static const char *scan_array(JsonScan *scan, const char *at, JsonStep *wanted, int depth) {
    at = skip_space(scan, at + 1);
    if (peek(scan, at) == ']')
        return at + 1;
    for (size_t index = 0;; index++, at = skip_space(scan, at + 1)) {
        JsonStep *step = wanted;
        while (step && step->key.index != index)
            step = step->next_sibling;
        at = scan_value(scan, at, step, depth);
        if (!at)
            return NULL;
        at = skip_space(scan, at);
        if (peek(scan, at) != ',')
            return peek(scan, at) == ']' ? at + 1 : fail(scan, at, "`,` or `]`");
    }
}

static const char *scan_outermost(JsonScan *scan, const char *at, JsonStep *step) {
    return scan_value(scan, at, step, 0);
}

JsonError json_scan(Text text, JsonStep *root, Buffer *room) {
    JsonScan scan = {text_end(text), room};
    forget_values(root);
    const char *at = skip_space(&scan, text.bytes);
    if (at != scan.end)
        at = scan_outermost(&scan, at, root);
    if (at && skip_space(&scan, at) != scan.end)
        fail(&scan, skip_space(&scan, at), "the end of the line");
    return scan.error;
}

// `*rest` starts at the bracket or comma before the item.
bool json_next_item(Text *rest, bool is_object, Text *name, Text *value) {
    JsonScan scan = {text_end(*rest)};
    const char *at = skip_space(&scan, rest->bytes + 1);
    if (scan.end - at <= 1)
        return false;
    JsonStep key = {.value = TEXT_LITERAL("")}, item = {0};
    if (is_object)
        at = skip_space(&scan, skip_space(&scan, scan_outermost(&scan, at, &key)) + 1);
    at = skip_space(&scan, scan_outermost(&scan, at, &item));
    *rest = (Text){at, (size_t)(scan.end - at)};
    *name = key.value;
    *value = item.value;
    return true;
}
