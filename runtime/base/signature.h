// Recognises the kinds of file that are not text, such as gzip or a workbook, by their first bytes.
#pragma once

#include "runtime/base/text.h"

typedef enum FileKind {
    FILE_PLAIN,     // none of the others
    FILE_UNDECIDED, // the bytes so far could begin a signature
    FILE_GZIP,
    FILE_ZSTD,
    FILE_XZ,
    FILE_BZIP2,
    FILE_ARCHIVE,      // zip, which --decompress does not read
    FILE_BINARY_TABLE, // a workbook or the like
} FileKind;

enum { LONGEST_SIGNATURE = 10 };

typedef struct Signature {
    FileKind kind;
    const char *description; // completes "the file is ..."
    const char *remedy;
} Signature;

// `start` need not be padded. It is FILE_UNDECIDED only if `more` says that the file may go on. No signature
// holds a line end, so a whole line of text is always decided.
Signature signature_of(Text start, bool more);

// The same for an open file, whose position stays. Anything that cannot be read so, such as a pipe, is plain.
Signature signature_of_file(int descriptor);

// Whether it is a kind that --decompress reads.
static inline bool signature_is_compression(Signature signature) {
    return signature.kind >= FILE_GZIP && signature.kind <= FILE_BZIP2;
}
