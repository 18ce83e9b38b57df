// Passes over the records that no rule can want, without cutting them out of the input.
//
// In `/zebra/ { ... }` or `$9 == "503" { ... }`, a record that lacks certain bytes has no effect but on NR
// and FNR. If that holds for every rule, the program declares what each *needs*, and a whole block of input
// is searched at once. The prefilter only ever skips: the rules still test each record that it lets through.
//
// Which bytes are rare depends on the data, so they are chosen from a sample. If too many records get through
// to repay the search, the prefilter rests for a while and then chooses again.
#pragma once

#include "runtime/record/scan.h"
#include "runtime/value/context.h"

typedef enum NeedKind {
    NEED_MATCH, // `$n ~ value`
    NEED_PART,  // `index($n, value)`
    NEED_EQUAL, // `$n == value`
} NeedKind;

typedef struct Need {
    NeedKind kind;
    String *text; // owned
} Need;

// All zeroes has no needs, and so skips every record. It belongs to one thread.
typedef struct Prefilter {
    Need needs[MOST_SOUGHT];
    size_t need_count;

    Search search;
    bool searching;   // otherwise it is resting
    bool ignore_case; // when `search` was chosen
    int64_t balance;  // lines skipped lately, less the cost of the searches
    size_t refusals;  // how often it has declined to search
} Prefilter;

// At most MOST_SOUGHT times. The value is a scalar, but not a fraction.
void prefilter_add_need(Prefilter *filter, Context *cx, NeedKind kind, Value value);
void prefilter_free(Prefilter *filter, Context *cx);

// Whether a search is worth trying now. Ask before each batch of lines.
bool prefilter_is_ready(Prefilter *filter, Context *cx, const Scanner *scanner, Text sample);

typedef struct Skipped {
    size_t bytes;
    int64_t lines;
} Skipped;

// The whole lines that no rule needs, at the start of padded text that starts a line. They are never all of
// the text, so the last record of the input is always read, and END finds it in $0.
Skipped prefilter_skip(Prefilter *filter, const Scanner *scanner, char terminator, Text text);
