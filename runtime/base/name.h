// What a variable or a function may be named. The command line, the parser and the runtime share these rules.
// No text here need be padded.
#pragma once

#include "runtime/base/ascii.h"
#include "runtime/base/text.h"

// Where the identifier that begins at `start` ends; `start` if none begins there.
static inline size_t identifier_end(Text text, size_t start) {
    if (start < text.length && ascii_is_digit(text.bytes[start]))
        return start;
    size_t end = start;
    while (end < text.length && ascii_is_word(text.bytes[end]))
        end++;
    return end;
}

static inline bool is_identifier(Text text) {
    return text.length && identifier_end(text, 0) == text.length;
}

// The length of the name in `name=value` or `space::name=value`, or 0 if the text has another form.
static inline size_t assignment_name_length(Text assignment) {
    size_t end = identifier_end(assignment, 0);
    if (end && text_starts_with(text_slice(assignment, end, assignment.length), "::")) {
        size_t start = end + strlen("::");
        end = identifier_end(assignment, start);
        if (end == start)
            return 0;
    }
    return end < assignment.length && assignment.bytes[end] == '=' ? end : 0;
}

// `awk::x` is another way to write `x`.
static inline Text name_without_default_namespace(Text name) {
    size_t prefix = sizeof "awk::" - 1;
    bool qualified = name.length > prefix && text_starts_with(name, "awk::");
    return qualified ? text_slice(name, prefix, name.length) : name;
}
