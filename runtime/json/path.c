#include "runtime/json/path.h"

#include "runtime/base/arena.h"
#include "runtime/base/ascii.h"
#include "runtime/json/string.h"

#include <stdlib.h>

// Reading a path

enum { MOST_INDEX_DIGITS = 18 }; // so that it fits

// What is left of a path.
typedef struct PathRest {
    Text text;
    bool at_name; // a name may come next: at the start, or after a dot
} PathRest;

// The length of the [digits] that the text starts with, if a step can follow them; otherwise 0.
static size_t index_length(Text text, size_t *index) {
    if (!text_starts_with(text, "["))
        return 0;
    size_t at = 1;
    for (*index = 0; at < text.length && at <= MOST_INDEX_DIGITS && ascii_is_digit(text.bytes[at]); at++)
        *index = *index * 10 + (size_t)(text.bytes[at] - '0');
    if (at == 1 || at == text.length || text.bytes[at++] != ']')
        return 0;
    return at == text.length || text.bytes[at] == '.' || text.bytes[at] == '[' ? at : 0;
}

// False when no step is left.
static bool take_key(PathRest *rest, JsonKey *key) {
    Text text = rest->text;
    if (!text.length)
        return false;
    size_t index = 0, length = index_length(text, &index);
    *key = (JsonKey){text_slice(text, 0, 0), index};
    if (!length) {
        while (length < text.length && text.bytes[length] != '.' &&
               !index_length(text_slice(text, length, text.length), &index))
            length++;
        *key = (JsonKey){text_slice(text, 0, length), JSON_NO_INDEX};
    }
    rest->at_name = length < text.length && text.bytes[length] == '.';
    rest->text = text_slice(text, length + rest->at_name, text.length);
    return true;
}

// Such a path ends in an empty name, and does not mean the object before the dot.
static bool ends_with_dot(Text path) {
    return path.length && path.bytes[path.length - 1] == '.';
}

static JsonKey key_for_all_of(PathRest rest) {
    return (JsonKey){rest.text, JSON_NO_INDEX};
}

// Paths that are known in advance

static JsonStep *step_from(JsonQuery *query, JsonStep *parent, JsonKey key) {
    JsonStep **link = &parent->first_child;
    while (*link && !((*link)->key.index == key.index && text_equal((*link)->key.name, key.name)))
        link = &(*link)->next_sibling;
    if (!*link) {
        *link = ARENA_NEW(&query->arena, JsonStep);
        (*link)->key = key;
    }
    return *link;
}

const JsonPath *json_query_add(JsonQuery *query, Text text) {
    for (const JsonPath *path = query->paths; path; path = path->next)
        if (text_equal(path->text, text))
            return path;
    JsonPath *path = ARENA_NEW(&query->arena, JsonPath);
    *path = (JsonPath){text, .next = query->paths};
    query->paths = path;

    JsonStep *step = &query->root;
    for (PathRest rest = {text, true};;) {
        if (rest.at_name)
            VECTOR_PUSH(path->ends, step_from(query, step, key_for_all_of(rest)));
        JsonKey key;
        if (!take_key(&rest, &key))
            break;
        step = step_from(query, step, key);
    }
    if (!ends_with_dot(text))
        VECTOR_PUSH(path->ends, step);
    return path;
}

JsonError json_query_run(JsonQuery *query, Text text) {
    query->items.count = 0;
    return json_scan(text, &query->root, &query->room);
}

// Other paths

#define NO_ITEM SIZE_MAX

static void list_items(JsonQuery *query, size_t parent) {
    Text rest = query->items.items[parent].value;
    bool is_object = rest.bytes[0] == '{';
    size_t first = query->items.count;
    for (JsonItem item = {0}; json_next_item(&rest, is_object, &item.name, &item.value);)
        VECTOR_PUSH(query->items, item);
    query->items.items[parent].first = first;
    query->items.items[parent].end = query->items.count;
}

static size_t find_item(JsonQuery *query, size_t parent, JsonKey key) {
    if (!text_starts_with(query->items.items[parent].value, key.index == JSON_NO_INDEX ? "{" : "["))
        return NO_ITEM;
    if (!query->items.items[parent].end)
        list_items(query, parent);
    const JsonItem *items = query->items.items;
    size_t first = items[parent].first, end = items[parent].end;
    if (key.index != JSON_NO_INDEX)
        return key.index < end - first ? first + key.index : NO_ITEM;
    while (end-- > first)
        if (items[end].name.length >= key.name.length + 2 &&
            text_equal(json_unquote(items[end].name, &query->room), key.name))
            return end;
    return NO_ITEM;
}

Text json_query_look_up(JsonQuery *query, Text text) {
    if (!query->items.count)
        VECTOR_PUSH(query->items, (JsonItem){.value = query->root.value});
    PathRest rest = {text, true};
    for (size_t item = 0; item != NO_ITEM;) {
        size_t whole = rest.at_name ? find_item(query, item, key_for_all_of(rest)) : NO_ITEM;
        if (whole != NO_ITEM)
            return query->items.items[whole].value;
        JsonKey key;
        if (!take_key(&rest, &key))
            return ends_with_dot(text) ? TEXT_LITERAL("") : query->items.items[item].value;
        item = find_item(query, item, key);
    }
    return TEXT_LITERAL("");
}

void json_query_free(JsonQuery *query) {
    for (JsonPath *path = query->paths; path; path = path->next)
        free((void *)path->ends.items);
    free(query->items.items);
    arena_free(&query->arena);
    buffer_free(&query->room);
}
