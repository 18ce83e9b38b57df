#include "runtime/array/tuple.h"

#include "runtime/value/convert.h"
#include "runtime/value/number.h"

// What must stay free after a part of any length: room for the words that are added without a check, and
// for the key's padding.
enum { SPARE_WORDS = TUPLE_ROOM + TEXT_PADDING / WORD_BYTES };

static NOINLINE void grow(TupleBuilder *builder, size_t words) {
    builder->capacity = 2 * (builder->count + words + SPARE_WORDS);
    builder->items = memory_resize(builder->items, builder->capacity, WORD_BYTES);
}

void tuple_builder_start(TupleBuilder *builder) {
    *builder = (TupleBuilder){0};
    grow(builder, 1);
    tuple_add_word(builder, TUPLE_MARK);
}

void tuple_add_key(TupleBuilder *builder, Text tuple) {
    size_t count = tuple_word_count(tuple);
    if (UNLIKELY(builder->count + count + SPARE_WORDS > builder->capacity))
        grow(builder, count);
    text_copy_padded((char *)(builder->items + builder->count),
                     text_slice(tuple, TUPLE_MARK_BYTES, tuple.length));
    builder->count += count;
}

void tuple_add_part(TupleBuilder *builder, Text part) {
    size_t most_words = part.length / (WORD_BYTES / 2) + 1;
    if (UNLIKELY(builder->count + most_words + SPARE_WORDS > builder->capacity))
        grow(builder, most_words);
    int64_t integer = 0;
    if (integer_recognize(part, &integer)) {
        tuple_add_integer(builder, integer);
        return;
    }
    uint64_t *out = builder->items + builder->count;
    for (; part.length > TUPLE_WORD_TEXT; part = text_slice(part, TUPLE_WORD_TEXT, part.length))
        *out++ = word_load(part.bytes) << 8 | TUPLE_CONTINUES;
    *out++ = tuple_word_of_last_bytes(part);
    builder->count = (size_t)(out - builder->items);
}

// The quick way for a part that fits in a word, which there is room for.
static ALWAYS_INLINE void add_short_part(TupleBuilder *builder, Text part) {
    int64_t integer = 0;
    tuple_add_word(builder, integer_recognize(part, &integer) ? tuple_word_of_integer(integer)
                                                              : tuple_word_of_last_bytes(part));
}

static void add_parts(TupleBuilder *builder, Text text) {
    for (;;) {
        Text part = text_slice(text, 0, text_find_subsep(text));
        if (part.length <= TUPLE_WORD_TEXT && LIKELY(builder->count + SPARE_WORDS < builder->capacity))
            add_short_part(builder, part);
        else
            tuple_add_part(builder, part);
        if (part.length == text.length)
            return;
        text = text_slice(text, part.length + 1, text.length);
    }
}

Text tuple_parse(ParsedTuple *last, Text text) {
    if (!texts_identical(buffer_text(&last->text), text)) {
        if (UNLIKELY(!last->builder.items))
            tuple_builder_start(&last->builder);
        buffer_append(buffer_clear(&last->text), text);
        add_parts(&last->builder, text);
        last->key = tuple_take(&last->builder);
    }
    return last->key;
}

void tuple_add_text(Context *cx, Text text) {
    if (text_is_tuple_word(text))
        tuple_add_word(&cx->tuple, tuple_word_of_last_bytes(text));
    else if (LIKELY(cx->usual_subsep))
        add_parts(&cx->tuple, text);
    else
        tuple_add_part(&cx->tuple, text);
}

static NOINLINE void add_spelled(Context *cx, Value value) {
    value_append(cx, buffer_clear(&cx->digits), value, SPECIAL_CONVFMT);
    tuple_add_text(cx, buffer_text(&cx->digits));
}

void tuple_add_any_value(Context *cx, Value value) {
    if (value_holds_string(value))
        tuple_add_text(cx, string_text(value_as_string(value)));
    else
        add_spelled(cx, value);
}

size_t tuple_spell_part(Buffer *buffer, Text tuple, size_t index) {
    for (;;) {
        uint64_t word = tuple_word(tuple, index++);
        if (tuple_word_is_integer(word)) {
            integer_append(buffer, tuple_word_integer(word));
            return index;
        }
        uint8_t tag = (uint8_t)word;
        word_store(buffer_reserve(buffer, WORD_BYTES), word >> 8);
        buffer->length += tag == TUPLE_CONTINUES ? TUPLE_WORD_TEXT : tag;
        if (tag != TUPLE_CONTINUES)
            return index;
    }
}

Text tuple_spell(Buffer *buffer, Text tuple, Text separator) {
    buffer_clear(buffer);
    for (size_t index = 0; index < tuple_word_count(tuple);) {
        if (index)
            buffer_append(buffer, separator);
        index = tuple_spell_part(buffer, tuple, index);
    }
    return buffer_text(buffer);
}
