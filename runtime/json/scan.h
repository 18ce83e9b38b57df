// Checks that a text is one JSON value, by RFC 8259, and notes on the way where the wanted parts of it lie.
//
// It builds nothing. The parts are named beforehand, as a tree of steps, and come back as views of the text,
// which is padded. Bytes that are not UTF-8 pass, as they do everywhere in awk.
#pragma once

#include "runtime/base/buffer.h"

#include <stdint.h>

#define JSON_MAX_DEPTH 1000 // of objects and arrays, since the scan is recursive

#define JSON_NO_INDEX SIZE_MAX

// What leads from an object to one of its members, or from an array to an element.
typedef struct JsonKey {
    Text name;    // decoded
    size_t index; // from 0; JSON_NO_INDEX for a member
} JsonKey;

typedef struct JsonStep {
    JsonKey key;
    Text value; // as it is written; empty if the text has none there
    struct JsonStep *first_child, *next_sibling;
} JsonStep;

typedef struct JsonError {
    const char *expected; // NULL if the text is JSON
    const char *at;
} JsonError;

// Sets the value of each step: the root's is the whole value. Of two members with one name the later counts.
// A blank text has no value, and is no error. `room` is for working in.
JsonError json_scan(Text text, JsonStep *root, Buffer *room);

// Takes the next item of an object or array that json_scan has accepted. `*rest` is at first the whole of it.
// `*name` keeps its quotes, and is empty for an element. False when there are no more.
bool json_next_item(Text *rest, bool is_object, Text *name, Text *value);

static inline bool json_is_space(char byte) {
    return (unsigned char)byte <= ' ' && (byte == ' ' || byte == '\t' || byte == '\r' || byte == '\n');
}

static inline bool json_is_blank(Text text) {
    for (size_t i = 0; i < text.length; i++)
        if (!json_is_space(text.bytes[i]))
            return false;
    return true;
}
