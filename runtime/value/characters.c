// An ASCII String needs only its flag, and a text of a few words is walked. Any other gets a CharacterIndex,
// if something guarantees that its bytes stay the same: the block of a long string, the STRING_INDEXED flag
// of a short one, or the generation of the record.
#include "runtime/value/characters.h"

#include "runtime/base/byte_set.h"
#include "runtime/base/size.h"
#include "runtime/value/character_scan.h"
#include "runtime/value/long_string.h"

// Checking that this many bytes are ASCII costs no more than finding an index. It covers every short string.
enum { USUAL_TEXT = LONG_STRING };

// A quick test for text of a usual length. For any other, false proves nothing.
static inline bool is_plainly_ascii(Text padded) {
    enum { STEP = 2 * BYTE_BLOCK };
    // A short string has often just been written a word at a time, and a wider load would wait for that
    // store.
    if (padded.length <= WORD_BYTES)
        return !(word_load(padded.bytes) & ~word_after(padded.length) & EACH_BYTE(0x80));
    if (padded.length > USUAL_TEXT)
        return false;
    ByteBlock seen = {0};
    for (; padded.length > STEP; padded = text_slice(padded, STEP, padded.length))
        seen |= byte_block_load(padded.bytes) | byte_block_load(padded.bytes + BYTE_BLOCK);
    uint64_t last = byte_block_mask(byte_block_load(padded.bytes)) |
                    byte_block_mask(byte_block_load(padded.bytes + BYTE_BLOCK)) << BYTE_BLOCK;
    return !(byte_block_mask(seen) | (last & (((uint64_t)1 << padded.length) - 1)));
}

size_t characters_count(Text padded) {
    return is_plainly_ascii(padded) ? padded.length : characters_between(padded, 0, padded.length);
}

// The first look at any part of a record finds out whether all of it is ASCII, so that later calls take the
// inline path.
static inline bool text_proves_ascii(Context *cx, Text text) {
    CharacterIndexes *indexes = &cx->characters;
    Text record = *indexes->record;
    if (indexes->indexed_generation != *indexes->record_generation && text_lies_in(text, record)) {
        bool is_ascii = record.length > USUAL_TEXT ? utf8_is_ascii(record) : is_plainly_ascii(record);
        indexes->indexed_generation = *indexes->record_generation;
        indexes->ascii_record = text_slice(record, 0, is_ascii ? record.length : 0);
        character_index_reset(&indexes->of_record, record.bytes);
    }
    return text_is_single_byte(cx, text) || is_plainly_ascii(text);
}

// Each of these returns an index with the text selected, or NULL if the text is to be walked.

// After text_proves_ascii.
static inline CharacterIndex *text_find_index(Context *cx, Text text) {
    CharacterIndexes *indexes = &cx->characters;
    if (text.length < SHORTEST_INDEXED || !text_lies_in(text, *indexes->record))
        return NULL;
    character_index_select(&indexes->of_record, *indexes->record, text);
    return &indexes->of_record;
}

static CharacterIndex *assign_index(CharacterIndexes *indexes, String *string) {
    if (!(string->flags & STRING_INDEXED) ||
        indexes->of_strings[string->index_slot].origin != string->inside) {
        string->flags |= STRING_INDEXED;
        string->index_slot = (uint8_t)(indexes->given++ % SHORT_STRING_INDEXES);
        character_index_reset(&indexes->of_strings[string->index_slot], string->inside);
    }
    return &indexes->of_strings[string->index_slot];
}

static inline CharacterIndex *string_find_index(Context *cx, String *string) {
    Text text = string_text(string);
    if (string_is_long(string)) {
        StringBlock *block = string_block(string);
        character_index_select(&block->index, block->used, text);
        if (block->index.part_characters == text.length)
            string->flags |= STRING_SINGLE_BYTE;
        return &block->index;
    }
    if (text.length < SHORTEST_INDEXED)
        return NULL;
    CharacterIndex *index = assign_index(&cx->characters, string);
    character_index_select(index, text, text);
    return index;
}

// Whether a short string is ASCII, which its flags then say, so that later calls take the inline path.
static inline bool proves_ascii(String *string) {
    if (string_is_long(string) || (string->flags & STRING_INDEXED) || !is_plainly_ascii(string_text(string)))
        return false;
    string->flags |= STRING_SINGLE_BYTE;
    return true;
}

static inline int64_t count_with(const CharacterIndex *index, Text text) {
    return (int64_t)(index ? index->part_characters : characters_between(text, 0, text.length));
}

int64_t text_characters_slowly(Context *cx, Text text) {
    return text_proves_ascii(cx, text) ? (int64_t)text.length : count_with(text_find_index(cx, text), text);
}

int64_t string_characters_slowly(Context *cx, String *string) {
    if (proves_ascii(string))
        return (int64_t)string->length;
    return count_with(string_find_index(cx, string), string_text(string));
}

int64_t part_characters_slowly(const String *whole, Text part) {
    if (part.length < LONG_STRING)
        return (int64_t)characters_count(part);
    StringBlock *block = string_block(whole);
    character_index_select(&block->index, block->used, part);
    return (int64_t)block->index.part_characters;
}

// Characters counted from 0, with the end excluded. Either may lie past the text.
typedef struct CharacterRange {
    size_t start, end;
} CharacterRange;

static inline CharacterRange range_of(int64_t start, int64_t count) {
    size_t skipped = start > 1 ? (size_t)start - 1 : 0;
    return (CharacterRange){skipped, skipped + (count > 0 ? (size_t)count : 0)};
}

// A range that is near the start, or that starts there and runs to the end, is not worth an index.
static inline bool range_is_near(CharacterRange range, Text text) {
    return (range.end >= text.length ? range.start : range.end) < SHORTEST_INDEXED;
}

static inline Text slice_bytes(Text text, CharacterRange range) {
    return text_slice(text, smaller(range.start, text.length), smaller(range.end, text.length));
}

// `index` may be NULL.
static inline Text slice_characters(Text text, CharacterRange range, CharacterIndex *index) {
    if (index) {
        size_t start = character_index_seek(index, range.start);
        return text_slice(text, start, character_index_seek(index, range.end));
    }
    size_t start = characters_walk(text, 0, range.start);
    return text_slice(text, start,
                      range.end >= text.length ? text.length
                                               : characters_walk(text, start, range.end - range.start));
}

Text text_substring_slowly(Context *cx, Text text, int64_t start, int64_t count) {
    CharacterRange range = range_of(start, count);
    if (!cx->settings.utf8 || text_proves_ascii(cx, text))
        return slice_bytes(text, range);
    return slice_characters(text, range, range_is_near(range, text) ? NULL : text_find_index(cx, text));
}

Text string_substring_slowly(Context *cx, String *string, int64_t start, int64_t count) {
    CharacterRange range = range_of(start, count);
    Text text = string_text(string);
    if ((string->flags & STRING_SINGLE_BYTE) || proves_ascii(string))
        return slice_bytes(text, range);
    return slice_characters(text, range, range_is_near(range, text) ? NULL : string_find_index(cx, string));
}
