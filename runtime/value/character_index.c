// Whether a byte starts a character depends only on the three bytes on each side of it. So a mark that is
// clear of a text's ends is right for every text that holds those bytes, even where a join or a cut has
// made or broken a character, and only the bytes beyond the outermost marks have to be walked.
#include "runtime/value/character_index.h"

#include "runtime/base/memory.h"
#include "runtime/base/size.h"
#include "runtime/value/character_scan.h"

#include <stdlib.h>

// The numbers of the first and the last mark that are clear of a text's ends.
typedef struct Marks {
    size_t first, last;
} Marks;

static Marks marks_of(const CharacterIndex *index, Text text) {
    size_t start = (size_t)(text.bytes - index->origin);
    return (Marks){(start + UTF8_MAX_BYTES + MARK_SPACING - 1) / MARK_SPACING,
                   (start + text.length - UTF8_MAX_BYTES) / MARK_SPACING};
}

static size_t mark_offset(const CharacterIndex *index, size_t mark, Text text) {
    return (size_t)(index->origin + mark * MARK_SPACING - text.bytes);
}

static size_t next_start(Text text, size_t at) {
    while (utf8_splits_character(text, at))
        at++;
    return at;
}

// How many characters start from offset `from` up to, but not at, offset `to`.
static size_t count_starts(Text text, size_t from, size_t to) {
    return characters_between(text, next_start(text, from), to);
}

static size_t count_after_mark(const CharacterIndex *index, size_t mark, Text text) {
    size_t offset = mark_offset(index, mark, text);
    return count_starts(text, offset, offset + MARK_SPACING);
}

void character_index_reset(CharacterIndex *index, const char *origin) {
    index->origin = origin;
    index->covered = index->part = (Text){origin, 0};
    index->has_marks = false;
}

void character_index_free(CharacterIndex *index) {
    free(index->ranks);
}

void character_indexes_free(CharacterIndexes *indexes) {
    character_index_free(&indexes->of_record);
    for (size_t i = 0; i < SHORT_STRING_INDEXES; i++)
        character_index_free(&indexes->of_strings[i]);
}

void character_index_trim(CharacterIndex *index, Text kept) {
    const char *start = kept.bytes > index->covered.bytes ? kept.bytes : index->covered.bytes;
    const char *end = text_end(kept) < text_end(index->covered) ? text_end(kept) : text_end(index->covered);
    if (end - start < SHORTEST_INDEXED) {
        character_index_reset(index, index->origin);
        return;
    }
    index->covered = (Text){start, (size_t)(end - start)};
    index->part.length = 0;
}

static bool adds_only_ascii(Text old, Text whole) {
    if (!old.length)
        return utf8_is_ascii(whole);
    size_t start = (size_t)(old.bytes - whole.bytes);
    return utf8_is_ascii(text_slice(whole, 0, start)) &&
           utf8_is_ascii(text_slice(whole, start + old.length, whole.length));
}

static void cover(CharacterIndex *index, Text whole) {
    character_index_trim(index, whole);
    Text old = index->covered;
    index->covered = whole;
    if (!index->has_marks && adds_only_ascii(old, whole))
        return;

    Marks wanted = marks_of(index, whole);
    if (wanted.last >= index->capacity) {
        size_t capacity = larger(wanted.last + 1, 2 * index->capacity);
        index->ranks = memory_resize(index->ranks, capacity, sizeof *index->ranks);
        index->capacity = capacity;
    }
    Marks known = index->has_marks ? marks_of(index, old) : (Marks){wanted.first, wanted.first};
    if (!index->has_marks)
        index->ranks[known.first] = 0;
    index->has_marks = true;
    for (size_t mark = known.first; mark-- > wanted.first;)
        index->ranks[mark] = index->ranks[mark + 1] - count_after_mark(index, mark, whole);
    for (size_t mark = known.last; mark < wanted.last; mark++)
        index->ranks[mark + 1] = index->ranks[mark] + count_after_mark(index, mark, whole);
}

void character_index_measure(CharacterIndex *index, Text whole, Text part) {
    cover(index, whole);
    index->part = part;
    index->part_characters = part.length;
    index->cursor_character = index->cursor_offset = 0;
    if (index->has_marks) {
        Marks marks = marks_of(index, part);
        size_t before = count_starts(part, 0, mark_offset(index, marks.first, part));
        size_t after = count_starts(part, mark_offset(index, marks.last, part), part.length);
        index->part_rank = index->ranks[marks.first] - before;
        index->part_characters = index->ranks[marks.last] + after - index->part_rank;
    }
}

// Moves the cursor to the last mark that is not past the character, or else to the start.
static void move_to_mark(CharacterIndex *index, size_t character) {
    Marks marks = marks_of(index, index->part);
    size_t mark = marks.first;
    for (size_t count = marks.last - marks.first + 1; count > 1; count -= count / 2)
        mark += index->ranks[mark + count / 2] - index->part_rank <= character ? count / 2 : 0;
    size_t before = index->ranks[mark] - index->part_rank;
    index->cursor_character = before <= character ? before : 0;
    index->cursor_offset =
        before <= character ? next_start(index->part, mark_offset(index, mark, index->part)) : 0;
}

size_t character_index_seek(CharacterIndex *index, size_t character) {
    enum { NEAR = MARK_SPACING / UTF8_MAX_BYTES }; // characters that are quicker to walk than to search for
    Text part = index->part;
    if (character >= index->part_characters)
        return part.length;
    if (index->part_characters == part.length)
        return character;
    if (character + NEAR < index->cursor_character || character > index->cursor_character + NEAR)
        move_to_mark(index, character);

    size_t at = index->cursor_offset;
    for (; index->cursor_character > character; index->cursor_character--)
        for (at--; utf8_splits_character(part, at);)
            at--;
    index->cursor_offset = characters_walk(part, at, character - index->cursor_character);
    index->cursor_character = character;
    return index->cursor_offset;
}
