// Paths into a JSON value, such as `user.tags[0]`, and a query that finds many of them in one pass.
//
//     path: (name | '[' digits ']') ('.' name | '[' digits ']')*
//
// A name may hold dots and brackets itself: at each object, a member whose name is all the rest of the path
// wins. The empty path is the whole value. A value is a view of the text, and is empty if there is none.
#pragma once

#include "runtime/base/arena.h"
#include "runtime/base/memory.h"
#include "runtime/json/scan.h"

typedef struct JsonPath {
    Text text;
    VECTOR(const JsonStep *) ends; // of each way to read the path; the first that has a value counts
    struct JsonPath *next;
} JsonPath;

// A part of the text, for paths that were not known in advance. Its items are listed when one is first
// sought, so that a loop over a long array takes linear time.
typedef struct JsonItem {
    Text name, value;  // as json_next_item gives them
    size_t first, end; // its own items, among JsonQuery.items; `end` is 0 until they are listed
} JsonItem;

// All zeroes is a query with no paths.
typedef struct JsonQuery {
    JsonStep root; // the paths share their common steps
    JsonPath *paths;
    VECTOR(JsonItem) items; // of the last text; the first is the whole
    Arena arena;
    Buffer room;
} JsonQuery;

// The text of the path is padded, and borrowed for as long as the query lives. One that was added before is
// found again.
const JsonPath *json_query_add(JsonQuery *query, Text text);

JsonError json_query_run(JsonQuery *query, Text text);

// After a run with no error: the value at a path that was added before it.
static inline Text json_path_value(const JsonPath *path) {
    size_t i = 0;
    while (i + 1 < path->ends.count && !path->ends.items[i]->value.length)
        i++;
    return path->ends.items[i]->value;
}

// Likewise, for any path at all.
Text json_query_look_up(JsonQuery *query, Text text);

void json_query_free(JsonQuery *query);
