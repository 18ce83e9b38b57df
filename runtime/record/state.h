// The current record, and how input is cut into records and fields.
//
// Nothing is copied on the way in: $0 is a view of the reader's block, and the fields are views of $0.
// Assigning a field leaves those views alone and notes the value in `edits`; $0 is then stale, and is
// joined again, in a buffer of its own, when it is next read.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/record/prefilter.h"
#include "runtime/record/splitter.h"
#include "runtime/regex/state.h"
#include "runtime/value/context.h"

typedef enum RecordEnding {
    ENDING_BYTE,
    ENDING_PARAGRAPH,
    ENDING_REGEX,
    ENDING_CSV, // the rows of rows.h: of TSV and JSON Lines too
} RecordEnding;

// What RS means now.
typedef struct RecordRule {
    RecordEnding ending;
    char byte;
    Regex *regex;     // owned
    uint64_t edition; // counts changes from 1, so that readers can drop line ends found before one
} RecordRule;

// What was assigned to a field. The value and the spelling are owned.
typedef struct FieldEdit {
    Value value;      // absent if the field's view says all there is to it
    String *spelling; // of a number, once it has been read as text
    bool is_string;   // if the value is absent: the field is a string, and not input
} FieldEdit;

typedef struct CsvState {
    char separator;  // of the row last read
    Buffer unquoted; // fields of the record that held doubled quotes, each at its offset in the record
    bool warned_of_separator;
} CsvState;

typedef struct Reader Reader;
typedef struct Table Table;

// The calls by which runtime/table/, a layer above this one, follows the input under --header and --jsonl.
typedef struct RecordHooks {
    // For a Reader of a table.
    bool (*skips_row)(Table *table, const Reader *reader, Text row); // whether the row is no record
    void (*review_row)(Table *table, const Reader *reader);          // the row has just become $0
    bool (*needs_batch)(Table *table,
                        const Reader *reader); // whether those two must see the rest of the batch

    void (*replacing)(Table *table, Text text); // a copy of the text is about to become $0

    // For a field of the input that is not a number.
    void (*used_as_number)(Table *table, int64_t index, Text field);
    void (*compared_with_number)(Table *table, int64_t index, Text field);
    void (*copied)(Table *table, int64_t index, String *copy);
} RecordHooks;

struct Record {
    int64_t nr, fnr;
    Text text;           // $0, as last read or joined
    uint64_t generation; // changes whenever `text` does, except to a part of itself

    size_t plain; // fields up to this one can be read straight from `fields`
    SplitProgress split;
    Texts fields;  // $1 is items[0]
    size_t wanted; // how far to split in one go: the highest field asked for so far

    bool assigned;           // $0 or a field was assigned, so `text` is not input
    bool edited;             // a field or NF was assigned, so the record is fully split, from `source`
    bool stale;              // `text` has yet to be joined from the fields
    Text source;             // if edited: what `text` was before
    Value whole;             // owned: what was assigned to $0 if that was no plain string, else absent
    VECTOR(FieldEdit) edits; // by field, as far as the last one assigned

    // Owned, or NULL: the string that was made of each long field, from $0, for whatever next needs one.
    VECTOR(String *) copies;
    uint64_t copied_generation; // they are of this one

    Buffer storage;       // holds the text that was split, unless a reader's block does
    bool adopted;         // `storage` was a reader's block
    Buffer assigned_text; // holds the short strings that were assigned to fields; it never grows
    Buffer joined;        // holds $0 once it has been joined from the fields

    const Scanner *scanner;
    Splitter splitter; // its regex is owned
    Special split_by;  // FS, FPAT or FIELDWIDTHS, whichever was assigned last
    Widths widths;
    ByteSet space_or_tab;    // separates fields under -W posix_space
    ByteSet byte_or_newline; // separates fields in paragraphs
    RecordRule rule;
    Value terminator; // RT, owned

    Texts pieces;       // for split()
    Buffer pieces_text; // likewise
    CsvState csv;
    Prefilter prefilter;

    const RecordHooks *hooks; // or NULL
    Table *table;             // their first argument
    bool watch_every_number;  // of this record: `used_as_number` hears of fields that are numbers, too

    Context *cx;
    RegexCache *regexes;
};
