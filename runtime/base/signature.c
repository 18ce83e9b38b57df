#include "runtime/base/signature.h"

#include <unistd.h>

static const struct {
    char bytes[LONGEST_SIGNATURE + 1]; // `?` stands for any printable character
    FileKind kind;
    char description[48], remedy[56];
} signatures[] = {
    {"\x1F\x8B\x08", FILE_GZIP, "compressed with gzip", "add --decompress"},
    {"\x28\xB5\x2F\xFD", FILE_ZSTD, "compressed with zstd", "add --decompress"},
    {"?\x2A\x4D\x18", FILE_ZSTD, "compressed with zstd", "add --decompress"}, // a skippable frame comes first
    {"\xFD\x37zXZ", FILE_XZ, "compressed with xz", "add --decompress"},
    {"BZh?1AY&SY", FILE_BZIP2, "compressed with bzip2", "add --decompress"},
    {"BZh?\x17rE8P\x90", FILE_BZIP2, "compressed with bzip2", "add --decompress"}, // of an empty file
    {"PK\x03\x04", FILE_ARCHIVE, "an xlsx or ods workbook, or another zip archive",
     "save the sheet as CSV, or unzip the archive"},
    {"\xD0\xCF\x11\xE0\xA1\xB1", FILE_BINARY_TABLE, "an xls workbook", "save the sheet as CSV"},
    {"PAR1\x15", FILE_BINARY_TABLE, "a Parquet table", "export it as CSV"},
};

static bool byte_fits(char byte, char pattern) {
    return pattern == '?' ? byte > ' ' && byte <= '~' : byte == pattern;
}

Signature signature_of(Text start, bool more) {
    bool undecided = false;
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        const char *pattern = signatures[i].bytes;
        size_t matched = 0;
        while (pattern[matched] && matched < start.length &&
               byte_fits(start.bytes[matched], pattern[matched]))
            matched++;
        if (!pattern[matched])
            return (Signature){signatures[i].kind, signatures[i].description, signatures[i].remedy};
        undecided |= more && matched == start.length;
    }
    return (Signature){undecided ? FILE_UNDECIDED : FILE_PLAIN};
}

Signature signature_of_file(int descriptor) {
    char start[LONGEST_SIGNATURE];
    ssize_t count = pread(descriptor, start, sizeof start, 0);
    return signature_of((Text){start, count > 0 ? (size_t)count : 0}, false);
}
