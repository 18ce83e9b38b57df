#include "runtime/regex/regex.h"

#include "runtime/base/ascii.h"
#include "runtime/regex/matcher.h"

#include <stdlib.h>

enum { SHOWN_CHARACTERS = 80 }; // of a pattern, in a message

RegexSyntax regex_check_syntax(Text pattern, bool posix, bool utf8) {
    RegexTree tree;
    const char *error = regex_parse(&tree, pattern, (RegexOptions){.posix = posix, .utf8 = utf8});
    arena_free(&tree.arena);
    return (RegexSyntax){error, tree.unknown_escape};
}

const char *regex_escape_warning(EscapeWarnings *warnings, char escape) {
    uint64_t bit = 1ULL << (ascii_is_digit(escape) ? 0 : escape % 64);
    if (!escape || (warnings->given & bit))
        return NULL;
    warnings->given |= bit;
    const char *advice = "";
    if (escape == 'd' || escape == 'D')
        advice = escape == 'd' ? "; a digit is [0-9]" : "; anything but a digit is [^0-9]";
    snprintf(warnings->message, sizeof warnings->message,
             "`\\%c` means nothing here in an awk regex, and matches `%c`%s", escape, escape, advice);
    return warnings->message;
}

Regex *regex_new(Context *cx, Text pattern) {
    RegexSyntax syntax = regex_check_syntax(pattern, cx->settings.posix, cx->settings.utf8);
    const char *error = syntax.error;
    if (error) {
        Text shown = text_slice(pattern, 0, utf8_skip(pattern, SHOWN_CHARACTERS));
        report_fatal(&cx->reporter, "invalid regex /%.*s%s/: %s", TEXT_ARGUMENTS(shown),
                     shown.length < pattern.length ? "..." : "", error);
    }
    Regex *regex = memory_allocate(sizeof *regex + pattern.length + TEXT_PADDING);
    *regex = (Regex){.references = 1, .unknown_escape = syntax.unknown_escape, .length = pattern.length};
    memcpy(regex->pattern, pattern.bytes, pattern.length);
    return regex;
}

bool regex_is_empty(const Regex *regex) {
    return regex->length == 0;
}

Regex *regex_retain(Regex *regex) {
    regex->references++;
    return regex;
}

void regex_release(Regex *regex) {
    if (!regex || --regex->references)
        return;
    matcher_free(regex->matchers[false]);
    matcher_free(regex->matchers[true]);
    free(regex);
}

RegexOptions regex_options(const Context *cx) {
    return (RegexOptions){cx->settings.posix, cx->settings.utf8, cx->ignore_case, cx->settings.eight_bit};
}

bool regex_as_anchored_literal(Text pattern, bool posix, Arena *arena, LiteralPattern *literal) {
    if (!pattern.length || (pattern.bytes[0] != '^' && text_end(pattern)[-1] != '$'))
        return false;
    Matcher *matcher = matcher_new(pattern, (RegexOptions){.posix = posix});
    bool is_literal = matcher->strategy == STRATEGY_ANCHORED_LITERAL && utf8_is_ascii(matcher->literal.text);
    if (is_literal) {
        *literal = matcher->literal;
        literal->text = arena_copy_text(arena, literal->text);
    }
    matcher_free(matcher);
    return is_literal;
}

Matcher *regex_make_matcher(const Context *cx, Regex *regex) {
    Matcher *matcher = matcher_new(regex_pattern(regex), regex_options(cx));
    const Term *root = matcher->tree.root;
    if (!root->nullable && term_is_anchored(root, ASSERT_START)) {
        bool first_bytes[BYTE_VALUES] = {0};
        term_mark_first_bytes(root, first_bytes);
        for (size_t byte = 0; byte < BYTE_VALUES; byte++)
            regex->answers[cx->ignore_case][byte] = first_bytes[byte] ? ANSWER_UNKNOWN : ANSWER_NEVER;
    }
    return regex->matchers[cx->ignore_case] = matcher;
}

bool regex_learn_answer(Context *cx, Regex *regex, Text subject) {
    bool matches = regex_search(cx, regex, subject);
    if (!regex_rules_out(cx, regex, subject))
        regex->answers[cx->ignore_case][(unsigned char)subject.bytes[0]] = matches ? ANSWER_YES : ANSWER_NO;
    return matches;
}

bool regex_search(Context *cx, Regex *regex, Text subject) {
    return matcher_matches(regex_matcher(cx, regex), subject);
}

bool regex_find(Context *cx, Regex *regex, Text subject, size_t from, Span *match) {
    return matcher_find(regex_matcher(cx, regex), subject, from, match);
}

RegexOutcome regex_find_partial(Context *cx, Regex *regex, Text subject, size_t from, bool at_start,
                                bool at_end, Span *match) {
    return matcher_find_partial(regex_matcher(cx, regex), subject, from, at_start, at_end, match);
}

const ByteSet *regex_as_class(Context *cx, Regex *regex, bool *repeated) {
    const Matcher *matcher = regex_matcher(cx, regex);
    if (matcher->strategy != STRATEGY_BYTE_CLASS)
        return NULL;
    *repeated = matcher->class.repeated;
    return &matcher->class.bytes;
}
