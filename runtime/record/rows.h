// Reading the rows of a CSV, TSV or JSON Lines file as people save them: with a byte-order mark, in UTF-16,
// with any line ends, with a first line that names the separator. Only CSV has quotes that can hide a line
// end.
#pragma once

#include "runtime/record/reader.h"

// The separators that a header row may reveal. Of two that occur equally often the earlier wins, since
// names hold commas more often than semicolons or tabs.
#define CSV_USUAL_SEPARATORS "\t;,"

#define UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"

// A row that has been looked at and is still unread. Offsets count from the first unread byte.
typedef struct Glimpse {
    size_t start, end; // of its text
    size_t next;       // where the next row starts; equal to `start` at the end of the file
    char separator; // under --csv: the file's, or, while that is only a guess, the one that this row suggests
} Glimpse;

// Each of the next three functions returns false when a read has failed.

// Names the cause if the file is compressed or is a workbook: an error under --header or --jsonl, else a
// warning.
bool rows_check_signature(Record *record, Reader *reader);

// Settles the encoding, the line end and the separator, unless that has been done. What it passes over is
// appended to `skipped`, if that is not NULL.
bool csv_open(Record *record, Reader *reader, Buffer *skipped);

// Looks at the row at `start` without consuming it.
bool csv_glimpse(Record *record, Reader *reader, size_t start, Glimpse *glimpse);

// reader_next under --csv. The row keeps its quotes and loses its line end. A quote left open is fatal.
ReadResult csv_next_row(Record *record, Reader *reader, Text *row);

// The line of the file, from 1, of a byte that is in the reader's block and has been scanned.
uint64_t csv_line_of(const Reader *reader, const char *byte);
