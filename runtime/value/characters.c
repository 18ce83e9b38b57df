// An ASCII String needs only its flag, and a text of a few words is walked. Any other gets a CharacterIndex,
// if something vouches that its bytes stay the same: the block of a long string, the STRING_INDEXED flag of a
// short one, or the generation of the record.
#include "runtime/value/characters.h"

#include "runtime/base/size.h"
#include "runtime/base/word.h"
#include "runtime/value/long_string.h"

enum { USUAL_TEXT = 512 }; // checking that this many bytes are ASCII costs no more than finding an index

// TEXT_PADDING bytes, of which the first `count` have their high bit set: a mask that leaves out padding.
static inline const char *high_bits(size_t count) {
    static const uint64_t ramp[2 * TEXT_PADDING / WORD_BYTES] = {EACH_BYTE(0x80), EACH_BYTE(0x80),
                                                                 EACH_BYTE(0x80), EACH_BYTE(0x80)};
    return (const char *)ramp + TEXT_PADDING - smaller(count, TEXT_PADDING);
}

// How many bytes at the start are ASCII, or at least `limit` if the first `limit` are.
static inline size_t ascii_prefix(Text padded, size_t limit) {
    size_t at = 0;
    for (; at < limit; at += WORD_BYTES) {
        uint64_t high = word_load(padded.bytes + at) & word_load(high_bits(limit - at));
        if (high)
            return at + word_first_set(high);
    }
    return at;
}

// A quick test for text of a usual length. For any other, false proves nothing.
static inline bool is_plainly_ascii(Text padded) {
    typedef uint64_t Block __attribute__((vector_size(TEXT_PADDING / 2)));
    if (padded.length > USUAL_TEXT)
        return false;
    Block seen = {0};
    for (size_t at = 0; at < padded.length; at += TEXT_PADDING) {
        Block halves[2], masks[2];
        memcpy(halves, padded.bytes + at, sizeof halves);
        memcpy(masks, high_bits(padded.length - at), sizeof masks);
        seen |= (halves[0] & masks[0]) | (halves[1] & masks[1]);
    }
    return !(seen[0] | seen[1]);
}

static inline bool is_ascii(Text padded) {
    return is_plainly_ascii(padded) || ascii_prefix(padded, padded.length) >= padded.length;
}

size_t characters_count(Text padded) {
    return is_ascii(padded) ? padded.length : utf8_count(padded);
}

// Each of these returns an index with the text selected, or NULL if the text is to be walked.

static inline CharacterIndex *text_find_index(Context *cx, Text text) {
    CharacterIndexes *indexes = &cx->characters;
    Text record = *indexes->record;
    if (text.length < SHORTEST_INDEXED || !text_lies_in(text, record))
        return NULL;
    if (indexes->indexed_generation != *indexes->record_generation) {
        indexes->indexed_generation = *indexes->record_generation;
        character_index_reset(&indexes->of_record, record.bytes);
    }
    character_index_select(&indexes->of_record, record, text);
    return &indexes->of_record;
}

static CharacterIndex *borrow_index(CharacterIndexes *indexes, String *string) {
    if (!(string->flags & STRING_INDEXED) ||
        indexes->of_strings[string->index_loan].origin != string->inside) {
        string->flags |= STRING_INDEXED;
        string->index_loan = (uint8_t)(indexes->loans++ % SHORT_STRING_INDEXES);
        character_index_reset(&indexes->of_strings[string->index_loan], string->inside);
    }
    return &indexes->of_strings[string->index_loan];
}

// It also notes in the flags if each character is one byte.
static inline CharacterIndex *string_find_index(Context *cx, String *string) {
    Text text = string_text(string);
    if (string_is_long(string)) {
        StringBlock *block = string_block(string);
        character_index_select(&block->index, block->used, text);
        if (block->index.part_characters == text.length)
            string->flags |= STRING_SINGLE_BYTE;
        return &block->index;
    }
    if (!(string->flags & STRING_INDEXED) && is_ascii(text)) {
        string->flags |= STRING_SINGLE_BYTE;
        return NULL;
    }
    if (text.length < SHORTEST_INDEXED)
        return NULL;
    CharacterIndex *index = borrow_index(&cx->characters, string);
    character_index_select(index, text, text);
    return index;
}

int64_t text_characters_slowly(Context *cx, Text text) {
    if (is_plainly_ascii(text))
        return (int64_t)text.length;
    CharacterIndex *index = text_find_index(cx, text);
    return (int64_t)(index ? index->part_characters : characters_count(text));
}

int64_t string_characters_slowly(Context *cx, String *string) {
    CharacterIndex *index = string_find_index(cx, string);
    if (index)
        return (int64_t)index->part_characters;
    return (int64_t)(string->flags & STRING_SINGLE_BYTE ? string->length : utf8_count(string_text(string)));
}

// Characters counted from 0, with the end excluded. Either may lie past the text.
typedef struct Range {
    size_t start, end;
} Range;

static inline Range range_of(int64_t start, int64_t count) {
    size_t skipped = start > 1 ? (size_t)start - 1 : 0;
    return (Range){skipped, skipped + (count > 0 ? (size_t)count : 0)};
}

// A range that is near the start, or that starts there and runs to the end, is not worth an index.
static inline bool range_is_near(Range range, Text text) {
    return (range.end >= text.length ? range.start : range.end) < SHORTEST_INDEXED;
}

static inline Text slice_bytes(Text text, Range range) {
    return text_slice(text, smaller(range.start, text.length), smaller(range.end, text.length));
}

// `index` may be NULL.
static inline Text slice_characters(Text text, Range range, CharacterIndex *index) {
    if (index) {
        size_t start = character_index_seek(index, range.start);
        return text_slice(text, start, character_index_seek(index, range.end));
    }
    bool to_end = range.end >= text.length;
    size_t reach = to_end ? smaller(range.start, text.length) : range.end;
    if (ascii_prefix(text, reach) >= reach)
        return slice_bytes(text, range);
    size_t start = characters_walk(text, 0, range.start);
    return text_slice(text, start,
                      to_end ? text.length : characters_walk(text, start, range.end - range.start));
}

Text text_substring_slowly(Context *cx, Text text, int64_t start, int64_t count) {
    Range range = range_of(start, count);
    if (!cx->settings.utf8 || is_plainly_ascii(text))
        return slice_bytes(text, range);
    return slice_characters(text, range, range_is_near(range, text) ? NULL : text_find_index(cx, text));
}

// A short string is examined whatever the range, so that later calls can take the inline path.
Text string_substring_slowly(Context *cx, String *string, int64_t start, int64_t count) {
    Range range = range_of(start, count);
    Text text = string_text(string);
    if (string->flags & STRING_SINGLE_BYTE)
        return slice_bytes(text, range);
    bool examine = !string_is_long(string) || !range_is_near(range, text);
    return slice_characters(text, range, examine ? string_find_index(cx, string) : NULL);
}
