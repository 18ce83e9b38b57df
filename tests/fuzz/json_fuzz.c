// A libFuzzer target for JSON Lines. The input is a path, a newline and a text. The scan must accept just
// what a plain recogniser does, whatever follows the text; both ways of finding the path must agree; and any
// text must come back from json_quote as one string.
#include "runtime/base/arena.h"
#include "runtime/base/utf8.h"
#include "runtime/json/path.h"
#include "runtime/json/string.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// The recogniser works on a NUL-terminated copy, a byte at a time.

static bool take(const char **at, const char *choices) {
    bool fits = **at && strchr(choices, **at);
    *at += fits;
    return fits;
}

static bool take_all(const char **at, const char *choices) {
    size_t count = strspn(*at, choices);
    *at += count;
    return count;
}

static bool take_mark(const char **at, const char *mark) {
    take_all(at, " \t\r\n");
    bool taken = take(at, mark);
    take_all(at, " \t\r\n");
    return taken;
}

static bool take_string(const char **at) {
    if (!take(at, "\""))
        return false;
    while (!take(at, "\"")) {
        if (take(at, "\\")) {
            if (!take(at, "\"\\/bfnrt") && (!take(at, "u") || strspn(*at, "0123456789abcdefABCDEF") < 4))
                return false;
        } else if ((unsigned char)*(*at)++ < ' ') {
            return false;
        }
    }
    return true;
}

static bool take_number(const char **at) {
    static const char digits[] = "0123456789";
    take(at, "-");
    if ((!take(at, "0") && !take_all(at, digits)) || (take(at, ".") && !take_all(at, digits)))
        return false;
    if (!take(at, "eE"))
        return true;
    take(at, "+-");
    return take_all(at, digits);
}

static bool take_value(const char **at, int depth) {
    static const char *const words[] = {"true", "false", "null"};
    bool is_object = take_mark(at, "{");
    if (is_object || take_mark(at, "[")) {
        const char *close = is_object ? "}" : "]";
        if (depth == JSON_MAX_DEPTH || take_mark(at, close))
            return depth < JSON_MAX_DEPTH;
        do {
            if ((is_object && !(take_string(at) && take_mark(at, ":"))) || !take_value(at, depth + 1))
                return false;
        } while (take_mark(at, ","));
        return take_mark(at, close);
    }
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strncmp(*at, words[i], strlen(words[i])) == 0) {
            *at += strlen(words[i]);
            return true;
        }
    }
    return **at == '"' ? take_string(at) : take_number(at);
}

static bool is_json(Text text) {
    const char *at = text.bytes;
    bool valid = json_is_blank(text) || take_value(&at, 0);
    take_all(&at, " \t\r\n");
    return valid && at == text_end(text);
}

static void require(bool condition) {
    if (!condition)
        abort();
}

static void check_paths(Text path, Text text, bool valid) {
    JsonQuery query = {0};
    const JsonPath *added = json_query_add(&query, path);
    char *copy = memory_allocate(text.length + TEXT_PADDING);
    memcpy(copy, text.bytes, text.length);
    for (const char *filler = "\"1a]} "; *filler; filler++) {
        memset(copy + text.length, *filler, TEXT_PADDING);
        JsonError error = json_query_run(&query, (Text){copy, text.length});
        require(!error.expected == valid && (valid || (error.at >= copy && error.at <= copy + text.length)));
        if (!valid)
            continue;
        Text known = json_path_value(added), sought = json_query_look_up(&query, path);
        require(known.length == sought.length && (!known.length || known.bytes == sought.bytes));
        if (known.length && known.bytes[0] == '"')
            require(json_unquote(known, &query.room).length < known.length);
    }
    free(copy);
    json_query_free(&query);
}

static void check_quoting(Text text) {
    Context cx = {0};
    context_start(&cx, (Settings){0});
    String *quoted = json_quote(&cx, text);
    JsonStep root = {0};
    require(!json_scan(string_text(quoted), &root, &cx.scratch).expected);
    Text back = json_unquote(root.value, &cx.scratch);
    require(utf8_count(back) == utf8_count(text) && (back.length > text.length || text_equal(back, text)));
    string_release(&cx.heap, quoted);
    context_free(&cx);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text input = {(const char *)data, size};
    const char *newline = memchr(data, '\n', size);
    if (!newline)
        return -1;
    Arena arena = {0};
    size_t length = (size_t)(newline - input.bytes);
    Text path = arena_copy_text(&arena, text_slice(input, 0, length));
    Text text = arena_copy_text(&arena, text_slice(input, length + 1, size));
    check_paths(path, text, is_json(text));
    check_quoting(text);
    arena_free(&arena);
    return 0;
}
