// A rule for cutting text into fields, which records and split() share. Fields are views of the text, and
// are produced a few at a time, so that a record is split only as far as the program looks.
#pragma once

#include "runtime/base/memory.h"
#include "runtime/record/scan.h"
#include "runtime/value/value.h"

typedef struct Record Record;

typedef enum SplitKind {
    SPLIT_BLANKS,     // the default FS
    SPLIT_BYTES,      // one byte, or a class of them
    SPLIT_RUNS,       // a run of bytes of a class
    SPLIT_CSV,        // the fields keep their quotes: see csv_unquote
    SPLIT_CHARACTERS, // an empty FS
    SPLIT_REGEX,      // the regex matches what lies between the fields
    SPLIT_PATTERN,    // the regex matches the fields: FPAT
    SPLIT_WIDTHS,     // FIELDWIDTHS
} SplitKind;

typedef struct Width {
    size_t skip, take; // in characters
} Width;

typedef VECTOR(Width) Widths;
typedef VECTOR(Text) Texts;

void texts_reserve(Texts *texts, size_t count);

// The rule itself. It borrows what it points to.
typedef struct Splitter {
    SplitKind kind;
    FieldKernel *kernel; // if the scanner does all the work, else NULL
    Delimiter delimiter;
    Regex *regex;
    const Widths *widths;
} Splitter;

// How far a text has been split. All zeroes is the start.
typedef struct SplitProgress {
    size_t count;  // fields found
    size_t offset; // SCAN_FINISHED when there are no more
} SplitProgress;

// For a string with FS's rules, or a typed regex. The regex, if any, comes from regex_cached.
Splitter splitter_for_separator(Record *record, Text separator, bool is_regex);
Splitter splitter_for_regex(Record *record, Regex *regex);
Splitter splitter_for_class(const Record *record, const ByteSet *set);
Splitter splitter_for_csv(const Record *record, char separator);

// Goes on until `wanted` fields are in `fields->items`, which grows as needed, or there are no more.
// `fields->count` is left alone.
void splitter_continue(Record *record, const Splitter *splitter, Text text, SplitProgress *progress,
                       Texts *fields, size_t wanted);

// Replaces the contents of `fields` with all the fields of the text.
void splitter_split(Record *record, const Splitter *splitter, Text text, Texts *fields);
