// What --csv and --header remember while a program runs.
#pragma once

#include "runtime/base/buffer.h"
#include "runtime/base/memory.h"
#include "runtime/value/value.h"

typedef struct Reader Reader;

// Under --header, a row that getline reads from another file has its columns named by that file's first row.
typedef struct OtherRows {
    Buffer last, last_layout; // what getline last read, and the first row of its file
    bool was_read;
    bool in_record;   // such a row became $0, though the main input may since have replaced it
    Buffer layout;    // the first row of its file
    Buffer displaced; // the main input's row that was $0 before, which the program may put back
} OtherRows;

typedef struct Header {
    Buffer row;             // as the current file has it; empty if that has none
    VECTOR(String *) names; // owned
    Array *columns;         // owned: from a name, as the program spells it, to its column
    VECTOR(int64_t) sites;  // the column of each constant name in this file, or 0 until it is used
    Reader *reader;         // of the file that the names came from, while it is open
    OtherRows other;
} Header;

typedef struct CsvState {
    char separator;  // of the row last read
    Buffer unquoted; // fields of the record that held doubled quotes, each at its offset in the record
    bool warned_of_number, warned_of_separator;
    Header header;
} CsvState;
