// What --header, --keep-header and --jsonl remember while a program runs.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/memory.h"
#include "runtime/base/source.h"
#include "runtime/json/path.h"
#include "runtime/value/value.h"

typedef struct Reader Reader;
typedef struct Record Record;

// Under --header, a row that getline reads from another file has its columns named by that file's first row.
typedef struct OtherRows {
    Buffer last, last_layout; // what getline last read, and the first row of its file
    bool was_read;
    bool in_record;   // such a row became $0, though the main input may since have replaced it
    Buffer layout;    // the first row of its file
    Buffer displaced; // the main input's row that was $0 before, which the program may put back
} OtherRows;

// How a program uses a constant name, @"name".
typedef enum ColumnUse {
    COLUMN_EXPECTED = 1 << 0, // the input should have it
    COLUMN_ASSIGNED = 1 << 1,
} ColumnUse;

typedef struct ConstantName {
    Text name;    // borrowed from the program
    unsigned use; // ColumnUse flags
} ConstantName;

typedef VECTOR(String *) Names; // owned

// The names of the current file's columns, under --header.
typedef struct Header {
    VECTOR(ConstantName) constants; // the names that the program uses
    Buffer above;                   // the byte-order mark and title rows of the current file
    Buffer row;                     // as the current file has it; empty if that has none
    size_t width;                   // how many cells that row has
    Names names;                    // those cells, and then the columns that --keep-header adds
    Array *columns;                 // owned: from a name, as the program spells it, to its column
    VECTOR(int64_t) sites;          // the column of each constant name in this file, or 0 until it is used
    Buffer room[2];                 // for comparing names
    bool told_of_title;
    OtherRows other;
} Header;

// The header that --keep-header writes.
typedef struct Kept {
    bool due;             // the next print to standard output must first write it, or find that it clashes
    bool in_place;        // that output is the new contents of the current file
    Names written;        // none until it has been
    Buffer row;           // as its file has it
    Buffer above;         // Header.above of that file
    char separator;       // of that file
    VECTOR(size_t) order; // for each written column, the current file's; empty if they are the same
    bool reshapes;        // each row of the current file is widened or put in that order
} Kept;

// The kinds of likely misreading. A run warns once of each.
typedef enum DataWarning {
    WARNING_NUMBER = 1 << 0,
    WARNING_WIDE_ROW = 1 << 1,
    WARNING_SPACES = 1 << 2,
    WARNING_HEADER = 1 << 3,
    WARNING_TOTAL = 1 << 4,
    WARNING_MISSING = 1 << 5,
    WARNING_TABS = 1 << 6,
    WARNING_QUOTES = 1 << 7,
} DataWarning;

// A formatted number or missing value that was copied out of a field, and may yet be used as a number.
typedef struct WatchedCopy {
    String *string; // owned
    DataWarning kind;
    Position position;
} WatchedCopy;

// What the warnings of table/warnings.h remember.
typedef struct DataWarnings {
    unsigned given;                 // DataWarning flags: the kinds already warned of
    bool at_first_row;              // of a file; it has not been reviewed yet
    bool in_worker;                 // a worker sees only a block, and leaves some rows to the main thread
    VECTOR(WatchedCopy) copies;     // those made of one record
    VECTOR(uint8_t) missing_copies; // for each column, how many of its missing values have been watched
    int64_t copied_record;          // its NR
} DataWarnings;

// The members of the record under --jsonl.
typedef struct Members {
    JsonQuery query;
    bool started;                   // it has been given the constant names
    VECTOR(const JsonPath *) sites; // the path of each constant name, or NULL until it is used
    Text line;                      // the $0 that `query` was last run on
    uint64_t generation;            // and the record's at that time
    Buffer room;                    // for decoding a string
} Members;

typedef struct Table {
    Reader *reader; // of the main input's file, while that is open
    Header header;
    Kept kept;
    DataWarnings warnings;
    Members members;

    Context *cx;
    Record *record;
} Table;
