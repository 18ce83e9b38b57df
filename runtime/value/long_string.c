#include "runtime/value/long_string.h"

#include "runtime/base/memory.h"
#include "runtime/value/string.h"

#include <stdlib.h>

enum {
    // A string that outgrows its block gets one with this fraction of its length to spare at each end:
    // little at first, since most are joined only once, and more at an end where it has grown before.
    FIRST_ROOM = 16,
    LATER_ROOM = 2,

    // A substring shares a block if it is at least this fraction of it, so a small string does not keep a
    // huge one alive. Smaller ones are copied, until the copies add up to this many times the block: the
    // program is then taking `substr(s, i)` for one i after another, and copying would be quadratic.
    SMALLEST_SHARE = 4,
    MOST_COPIED = 4,
};

static void set_view(String *string, StringBlock *block, Text text) {
    string->length = text.length;
    *(StringView *)string->inside = (StringView){(char *)text.bytes, block};
}

static String *new_view(Heap *heap, StringBlock *block, Text text) {
    String *string = string_allocate_short(heap, sizeof(StringView));
    string->size_class = STRING_UNPOOLED;
    set_view(string, block, text);
    block->references++;
    return string;
}

static String *allocate_with_room(Heap *heap, size_t before, size_t length, size_t after) {
    size_t capacity = before + length + after;
    StringBlock *block = memory_allocate(sizeof *block + capacity + TEXT_PADDING);
    *block = (StringBlock){.capacity = capacity, .used = {block->bytes + before, length}};
    character_index_reset(&block->index, block->bytes);
    return new_view(heap, block, block->used);
}

String *long_string_allocate(Heap *heap, size_t length) {
    return allocate_with_room(heap, 0, length, 0);
}

String *long_string_borrow(Heap *heap, Text text) {
    StringBlock *block = memory_allocate(sizeof *block);
    *block = (StringBlock){.used = text};
    character_index_reset(&block->index, text.bytes);
    return new_view(heap, block, text);
}

void long_string_release_block(const String *string) {
    StringBlock *block = string_block(string);
    if (--block->references)
        return;
    character_index_free(&block->index);
    free(block);
}

String *long_string_part(Heap *heap, const String *whole, Text part) {
    StringBlock *block = string_block(whole);
    bool shares =
        part.length >= block->capacity / SMALLEST_SHARE || block->copied >= MOST_COPIED * block->capacity;
    block->copied += shares ? 0 : part.length;
    String *string = shares ? new_view(heap, block, part) : string_from_text(heap, part);
    string->flags |= whole->flags & STRING_SINGLE_BYTE;
    return string;
}

// Adds to the bytes in use, if those on each side of `text`, which is a view of the block, are free.
static ALWAYS_INLINE bool claim_room(StringBlock *block, Text text, size_t front, size_t back) {
    if (!block->capacity)
        return false;
    if (block->references == 1 && block->used.length != text.length) { // the other views have gone
        block->used = text;
        character_index_trim(&block->index, text);
    }
    Text used = block->used;
    size_t before = text.bytes == used.bytes ? (size_t)(used.bytes - block->bytes) : 0;
    size_t after =
        text_end(text) == text_end(used) ? (size_t)(block->bytes + block->capacity - text_end(used)) : 0;
    if (front > before || back > after)
        return false;
    block->used = (Text){used.bytes - front, front + used.length + back};
    return true;
}

static NOINLINE String *copy_with_room(Heap *heap, String *string, Text front, Text back) {
    Text text = string_text(string);
    bool grew_at_front = string_is_long(string) && string_block(string)->grew_at_front;
    bool grew_at_back = string_is_long(string) && string_block(string)->grew_at_back;
    size_t length = front.length + text.length + back.length;
    String *copy = allocate_with_room(heap, length / (grew_at_front ? LATER_ROOM : FIRST_ROOM), length,
                                      length / (grew_at_back ? LATER_ROOM : FIRST_ROOM));
    string_block(copy)->grew_at_front = grew_at_front || front.length;
    string_block(copy)->grew_at_back = grew_at_back || back.length;
    char *bytes = string_bytes(copy);
    memcpy(bytes, front.bytes, front.length);
    memcpy(bytes + front.length, text.bytes, text.length);
    memcpy(bytes + front.length + text.length, back.bytes, back.length);
    string_release(heap, string);
    return copy;
}

static ALWAYS_INLINE String *extend(Heap *heap, String *string, Text front, Text back) {
    Text text = string_text(string);
    if (!string_is_long(string) || !claim_room(string_block(string), text, front.length, back.length))
        return copy_with_room(heap, string, front, back);

    char *bytes = string_bytes(string);
    if (front.length)
        memcpy(bytes - front.length, front.bytes, front.length);
    if (back.length)
        text_copy_padded(bytes + text.length, back);
    Text extended = {bytes - front.length, front.length + text.length + back.length};
    if (string->references > 1) {
        string->references--;
        return new_view(heap, string_block(string), extended);
    }
    string->flags = heap->strings.initial_flags;
    set_view(string, string_block(string), extended);
    return string;
}

String *long_string_extend(Heap *heap, String *string, Text front, Text back) {
    return extend(heap, string, front, back);
}

String *long_string_append(Heap *heap, String *string, Text back) {
    return extend(heap, string, TEXT_LITERAL(""), back);
}
