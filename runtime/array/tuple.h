// A tuple is a subscript with several parts, such as that of a[x, y, "z"], held as a row of words so that it
// need not be spelled out. The low byte of each word is a tag, and the other seven are the contents:
//
//     TUPLE_INTEGER    a part that spells an integer, as that integer
//     0 to 7           that many bytes, which are the whole of any other part, or its end
//     TUPLE_CONTINUES  seven bytes of a longer part
//
// The parts are what lies between the "\034" bytes of the subscript's text, however the program wrote it, so
// each subscript has exactly one row of words. As a key of a text table, the row follows a mark that begins
// with "\034". No other key holds that byte, so the two kinds of key are never confused.
#pragma once

#include "runtime/array/hash.h"
#include "runtime/base/byte_set.h"
#include "runtime/value/context.h"
#include "runtime/value/number.h"
#include "runtime/value/number_digits.h"

#define USUAL_SUBSEP '\034'
#define TUPLE_MARK ((uint64_t)USUAL_SUBSEP << 8 * (WORD_BYTES - TUPLE_MARK_BYTES)) // a builder's first word

enum {
    TUPLE_WORD_TEXT = WORD_BYTES - 1,
    TUPLE_CONTINUES = TUPLE_WORD_TEXT + 1,
    TUPLE_INTEGER = 0x70,
    TUPLE_MARK_BYTES = 4, // with an entry's length, this fills a word
    TUPLE_NEIGHBOURS = 4, // see tuple_hash_nearby
    TUPLE_ROOM = 32,      // words that a builder can always take without growing
};

static inline uint64_t tuple_word_of_integer(int64_t integer) {
    return (uint64_t)integer << 8 | TUPLE_INTEGER;
}

static inline bool tuple_word_is_integer(uint64_t word) {
    return (uint8_t)word == TUPLE_INTEGER;
}

static inline int64_t tuple_word_integer(uint64_t word) {
    return (int64_t)word >> 8;
}

static inline bool integer_is_within(int64_t integer, int64_t limit) {
    return -limit <= integer && integer <= limit;
}

// Whether the value is a whole number of at most that magnitude, which is then stored.
static inline bool value_is_whole_within(Value value, int64_t limit, int64_t *integer) {
    return number_to_integer(value_as_number(value), integer) && integer_is_within(*integer, limit);
}

// Building. The parts are added one by one, and then tuple_take empties the builder.

void tuple_builder_start(TupleBuilder *builder);

// These two do not look for room: a tuple has at most TUPLE_ROOM expressions or constant words. An integer is
// at most 2^53 in magnitude.
static inline void tuple_add_word(TupleBuilder *builder, uint64_t word) {
    builder->items[builder->count++] = word;
}

static inline void tuple_add_integer(TupleBuilder *builder, int64_t integer) {
    tuple_add_word(builder, tuple_word_of_integer(integer));
}

// Adds all the words of a key that tuple_take returned.
void tuple_add_key(TupleBuilder *builder, Text tuple);

// Adds padded text as one part.
void tuple_add_part(TupleBuilder *builder, Text part);

// These add one expression of a subscript to cx->tuple. Under an unusual SUBSEP it stays one part whatever it
// holds, since the tuple will be spelled with that SUBSEP between the expressions.
void tuple_add_text(Context *cx, Text text);
void tuple_add_any_value(Context *cx, Value value);

static inline size_t tuple_length(size_t words) {
    return TUPLE_MARK_BYTES + words * WORD_BYTES;
}

// These return the key, which is padded, and valid until the next part is added.
static inline Text tuple_so_far(const TupleBuilder *builder) {
    return (Text){(const char *)builder->items + WORD_BYTES - TUPLE_MARK_BYTES,
                  tuple_length(builder->count - 1)};
}

static inline Text tuple_take(TupleBuilder *builder) {
    Text key = tuple_so_far(builder);
    builder->count = 1;
    return key;
}

// The key of padded text that holds "\034", valid until the next is parsed. A program that keeps such text in
// a variable mostly uses it several times running, and then it is parsed once.
Text tuple_parse(ParsedTuple *last, Text text);

// Reading a key

static inline bool key_is_tuple(Text key) {
    return key.length && key.bytes[0] == USUAL_SUBSEP;
}

static inline size_t tuple_word_count(Text tuple) {
    return tuple.length / WORD_BYTES;
}

static inline uint64_t tuple_word(Text tuple, size_t index) {
    return word_load(tuple.bytes + TUPLE_MARK_BYTES + index * WORD_BYTES);
}

// The index of the last word that is an integer. There is one.
static inline size_t tuple_last_integer(Text tuple) {
    size_t index = tuple_word_count(tuple) - 1;
    while (!tuple_word_is_integer(tuple_word(tuple, index)))
        index--;
    return index;
}

// The word of the integer that is `step` greater.
static inline uint64_t tuple_word_plus(uint64_t word, size_t step) {
    return word + ((uint64_t)step << 8);
}

static ALWAYS_INLINE uint32_t tuple_hash(uint64_t seed, Text tuple) {
    size_t count = tuple_word_count(tuple);
    uint64_t hash = seed;
    for (size_t i = 0; i + 1 < count; i += 2)
        hash = hash_add_two(hash, seed, tuple_word(tuple, i), tuple_word(tuple, i + 1));
    return (uint32_t)hash_add(hash, count % 2 ? tuple_word(tuple, count - 1) : 0);
}

// A hash under which tuples whose last integers are neighbours take neighbouring slots, a few at a time.
// Programs mostly number their records, and visit them and their grids in order, so it saves a large table
// most of its cache misses. In a small one, it would only add collisions.
// `ahead`, a multiple of TUPLE_NEIGHBOURS, is added to that integer first.
static ALWAYS_INLINE uint32_t tuple_hash_nearby(uint64_t seed, Text tuple, int64_t ahead) {
    uint64_t hash = seed;
    uint64_t place = 0;
    bool placed = false;
#pragma GCC unroll 3
    for (size_t i = tuple_word_count(tuple); i-- > 0;) {
        uint64_t word = tuple_word(tuple, i);
        if (!placed && tuple_word_is_integer(word)) {
            placed = true;
            place = (uint64_t)tuple_word_integer(word) % TUPLE_NEIGHBOURS;
            word = tuple_word_of_integer(tuple_word_integer(word) - (int64_t)place + ahead);
        }
        hash = hash_add(hash, word);
    }
    return (uint32_t)(hash_finish(hash) + place);
}

// Whether `key`, which may be any key, is the tuple.
static ALWAYS_INLINE bool tuple_equals(Text tuple, Text key) {
    if (key.length != tuple.length || !key_is_tuple(key))
        return false;
    uint64_t difference = 0;
#pragma GCC unroll 3
    for (size_t i = 0; i < tuple_word_count(tuple); i++)
        difference |= tuple_word(tuple, i) ^ tuple_word(key, i);
    return !difference;
}

// Appends the text of the part that begins at word `index`, and returns the index of the next part.
size_t tuple_spell_part(Buffer *buffer, Text tuple, size_t index);

// The text of the whole tuple, in `buffer`, with `separator` between its parts.
Text tuple_spell(Buffer *buffer, Text tuple, Text separator);

// A bit for each "\034" among the first `count` bytes, of the BYTE_BLOCK at `bytes`.
static inline unsigned subsep_mask(const char *bytes, size_t count) {
    return byte_block_mask((ByteBlock)(byte_block_load(bytes) == USUAL_SUBSEP)) & byte_block_lanes(count);
}

// Where the first "\034" is in padded text, or else its length.
static inline size_t text_find_subsep(Text text) {
    size_t at = 0;
    for (; at + BYTE_BLOCK < text.length; at += BYTE_BLOCK)
        if (subsep_mask(text.bytes + at, BYTE_BLOCK))
            break;
    unsigned mask = subsep_mask(text.bytes + at, text.length - at);
    return mask ? at + (size_t)__builtin_ctz(mask) : text.length;
}

// Adding an expression of a subscript to cx->tuple, with no call for an integer or a short word

static ALWAYS_INLINE uint64_t tuple_word_of_last_bytes(Text bytes) {
    uint64_t mask = ((uint64_t)1 << 8 * bytes.length) - 1;
    return (word_load(bytes.bytes) & mask) << 8 | bytes.length;
}

// Whether padded text is plainly one word: it is short, holds no SUBSEP, and does not start like an integer.
static ALWAYS_INLINE bool text_is_tuple_word(Text text) {
    return text.length <= TUPLE_WORD_TEXT && !subsep_mask(text.bytes, text.length) &&
           (!text.length || (unsigned char)(text.bytes[0] - '-') > '9' - '-');
}

static ALWAYS_INLINE void tuple_add_value(Context *cx, Value value) {
    int64_t integer = 0;
    if (LIKELY(value_is_whole_within(value, EXACT_INTEGER_LIMIT, &integer)))
        tuple_add_integer(&cx->tuple, integer);
    else if (value_holds_string(value) && text_is_tuple_word(string_text(value_as_string(value))))
        tuple_add_word(&cx->tuple, tuple_word_of_last_bytes(string_text(value_as_string(value))));
    else
        tuple_add_any_value(cx, value);
}
