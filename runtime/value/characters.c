// Finding the nth character of UTF-8 means walking from the start, which would make a loop over a long
// text quadratic. So a long text gets an index, built in one pass: a mark every few characters serves any
// order of access, and a cursor makes the usual order quick. An ASCII String needs only its flag.
//
// An index knows its text by address, which is sound only while something vouches for the contents: a
// String's STRING_INDEXED flag, or the generation of the record.
#include "runtime/value/characters.h"

#include "runtime/base/size.h"
#include "runtime/base/utf8.h"
#include "runtime/base/word.h"

enum {
    SHORT_TEXT = 64,   // walking this many bytes costs no more than finding an index
    USUAL_TEXT = 512,  // nor does checking that this many are ASCII
    MARK_SPACING = 32, // characters: the longest walk, against a quarter of a byte of memory for each
};

// No record reaches this generation.
static const uint64_t STRING_GENERATION = UINT64_MAX;

// How many bytes at the start are ASCII, or at least `limit` if the first `limit` are.
static inline size_t ascii_prefix(Text padded, size_t limit) {
    size_t at = 0;
    for (; at < limit; at += WORD_BYTES) {
        uint64_t high = word_load(padded.bytes + at) & EACH_BYTE(0x80);
        if (high)
            return at + word_first_set(high);
    }
    return at;
}

// A quick test for text of a usual length. It looks at some padding too, so false proves nothing.
static inline bool is_plainly_ascii(Text padded) {
    typedef uint64_t Block __attribute__((vector_size(TEXT_PADDING / 2)));
    if (padded.length > USUAL_TEXT)
        return false;
    Block seen = {0};
    for (size_t at = 0; at < padded.length; at += TEXT_PADDING) {
        Block halves[2];
        memcpy(halves, padded.bytes + at, sizeof halves);
        seen |= halves[0] | halves[1];
    }
    return !((seen[0] | seen[1]) & EACH_BYTE(0x80));
}

static inline bool is_ascii(Text padded) {
    return is_plainly_ascii(padded) || ascii_prefix(padded, padded.length) >= padded.length;
}

// The offset `count` characters on from `at`, or the end.
static inline size_t walk(Text text, size_t at, size_t count) {
    for (; count && at < text.length; count--)
        at += utf8_decode(text.bytes + at, text.length - at).length;
    return at;
}

size_t characters_count(Text padded) {
    return is_ascii(padded) ? padded.length : utf8_count(padded);
}

static void index_build(CharacterIndex *index) {
    Text text = index->text;
    index->ascii = smaller(ascii_prefix(text, text.length), text.length);
    index->marks.count = 0;
    index->dropped_characters = index->dropped_bytes = 0;
    index->cursor_character = index->cursor_offset = 0;
    size_t count = 0;
    for (size_t at = index->ascii; at < text.length; at = walk(text, at, 1))
        if (count++ % MARK_SPACING == 0)
            VECTOR_PUSH(index->marks, at);
    index->characters = index->ascii + count;
}

// The text's index, built anew if there is none or it is `stale`, in place of the least recently used.
static CharacterIndex *index_find(Context *cx, Text text, uint64_t generation, bool stale) {
    CharacterIndex *chosen = cx->characters.indexes;
    bool found = false;
    for (CharacterIndex *index = chosen; !found && index < cx->characters.indexes + CHARACTER_INDEXES;
         index++) {
        found = index->text.bytes == text.bytes && index->text.length == text.length &&
                index->generation == generation;
        if (found || index->last_used < chosen->last_used)
            chosen = index;
    }
    chosen->last_used = ++cx->characters.clock;
    if (stale || !found) {
        chosen->text = text;
        chosen->generation = generation;
        index_build(chosen);
    }
    return chosen;
}

// The offset of a character, counted from 0, or the end.
static size_t index_seek(CharacterIndex *index, size_t character) {
    if (character >= index->characters)
        return index->text.length;
    if (character + index->dropped_characters <= index->ascii)
        return character;
    size_t past_ascii = character + index->dropped_characters - index->ascii;
    size_t from_mark = past_ascii % MARK_SPACING;
    size_t from_cursor = character - index->cursor_character; // huge if the cursor is past it
    if (from_cursor < from_mark)
        index->cursor_offset = walk(index->text, index->cursor_offset, from_cursor);
    else if (character < from_mark) // the mark was dropped
        index->cursor_offset = walk(index->text, 0, character);
    else
        index->cursor_offset = walk(
            index->text, index->marks.items[past_ascii / MARK_SPACING] - index->dropped_bytes, from_mark);
    index->cursor_character = character;
    return index->cursor_offset;
}

// NULL for a text that is short, or that nothing vouches for.
static inline CharacterIndex *text_find_index(Context *cx, Text text) {
    Text record = *cx->characters.record;
    if (text.length <= SHORT_TEXT || (uintptr_t)text.bytes - (uintptr_t)record.bytes >= record.length)
        return NULL;
    return index_find(cx, text, *cx->characters.record_generation, false);
}

// NULL for a string that is short, or that is ASCII, which its flags then say.
static inline CharacterIndex *string_find_index(Context *cx, String *string) {
    bool stale = !(string->flags & STRING_INDEXED);
    if (stale && is_ascii(string_text(string))) {
        string->flags |= STRING_SINGLE_BYTE;
        return NULL;
    }
    if (string->length <= SHORT_TEXT)
        return NULL;
    string->flags |= STRING_INDEXED;
    return index_find(cx, string_text(string), STRING_GENERATION, stale);
}

int64_t text_characters_slowly(Context *cx, Text text) {
    if (is_plainly_ascii(text))
        return (int64_t)text.length;
    CharacterIndex *index = text_find_index(cx, text);
    return (int64_t)(index ? index->characters : characters_count(text));
}

int64_t string_characters_slowly(Context *cx, String *string) {
    CharacterIndex *index = string_find_index(cx, string);
    if (index)
        return (int64_t)index->characters;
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
    return (range.end >= text.length ? range.start : range.end) <= SHORT_TEXT;
}

static inline Text slice_bytes(Text text, Range range) {
    return text_slice(text, smaller(range.start, text.length), smaller(range.end, text.length));
}

// `index` may be NULL.
static inline Text slice_characters(Text text, Range range, CharacterIndex *index) {
    if (index) {
        size_t start = index_seek(index, range.start);
        return text_slice(text, start, index_seek(index, range.end));
    }
    bool to_end = range.end >= text.length;
    size_t reach = to_end ? smaller(range.start, text.length) : range.end;
    if (ascii_prefix(text, reach) >= reach)
        return slice_bytes(text, range);
    size_t start = walk(text, 0, range.start);
    return text_slice(text, start, to_end ? text.length : walk(text, start, range.end - range.start));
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
    bool examine =
        text.length <= SHORT_TEXT || (string->flags & STRING_INDEXED) || !range_is_near(range, text);
    return slice_characters(text, range, examine ? string_find_index(cx, string) : NULL);
}

// Hands the index over to `part`, which is that range of its text.
static void index_narrow(Context *cx, CharacterIndex *index, Range range, Text part) {
    index->characters = smaller(range.end, index->characters) - range.start;
    index->dropped_characters += range.start;
    index->dropped_bytes += (size_t)(part.bytes - index->text.bytes);
    index->cursor_character = index->cursor_offset = 0;
    // An index of some text that once lay there must not pass for this one.
    for (CharacterIndex *other = cx->characters.indexes; other < cx->characters.indexes + CHARACTER_INDEXES;
         other++)
        if (other != index && other->text.bytes == part.bytes)
            other->text = (Text){0};
    index->text = part;
}

String *string_narrow_large(Context *cx, String *string, int64_t start, int64_t count) {
    Text part = string_substring(cx, string, start, count);
    if (!string_can_shrink(string, part))
        return string_replace(&cx->heap, string, part);
    CharacterIndex *index = string->flags & STRING_INDEXED ? string_find_index(cx, string) : NULL;
    if (index)
        index_narrow(cx, index, range_of(start, count), part);
    return string_shrink(string, part);
}
