#include "runtime/handover.h"

#include "runtime/value/convert.h"

#include <stdlib.h>

// What a copy must keep of a string's flags. With its number, they are all that tells an unassigned variable,
// a boolean or a number with a spelling of its own from other input.
enum {
    LASTING_FLAGS = STRING_CONVERTED | STRING_NUMERIC | STRING_BOOLEAN | STRING_SINGLE_BYTE,
    IS_THE_EMPTY_STRING = 1 << 16, // which typeof() tells from other empty input
};

void handover_free(Runtime *rt) {
    handover_release_held(rt);
    free(rt->handover.held.items);
    free(rt->handover.loans.items);
    buffer_free(&rt->handover.log);
}

Value handover_hold(Runtime *rt, Value value) {
    if (value_is_counted(value)) {
        VECTOR_PUSH(rt->handover.held, value);
        rt->handover.held_bytes += sizeof(String) + value_as_string(value)->length;
    }
    return value;
}

void handover_release_held(Runtime *rt) {
    while (rt->handover.held.count)
        value_release(&rt->cx.heap, rt->handover.held.items[--rt->handover.held.count]);
    rt->handover.held_bytes = 0;
}

bool handover_should_end(const Runtime *rt) {
    return rt->handover.stopped || handover_is_cancelled(&rt->handover) || handover_is_full(rt);
}

// Copying strings between heaps

static Tag tag_of(Value value) {
    return (Tag)(value.bits >> TAG_SHIFT);
}

// A value with the same tag, and flags in place of the pointer.
static Value header_of(const Heap *heap, Value value) {
    const String *string = value_as_string(value);
    uintptr_t flags = string == heap->empty ? IS_THE_EMPTY_STRING : string->flags & LASTING_FLAGS;
    return value_of_pointer(tag_of(value), (void *)flags);
}

static Value rebuild(Heap *heap, Value header, double number, Text text) {
    uintptr_t flags = (uintptr_t)value_as_pointer(header);
    if (flags == IS_THE_EMPTY_STRING)
        return value_of_pointer(tag_of(header), string_retain(heap->empty));
    String *string = string_from_bytes(heap, text.bytes, text.length);
    string->flags |= (uint16_t)flags;
    string->number = number;
    return value_of_pointer(tag_of(header), string);
}

static double known_number(const String *string) {
    return string->flags & STRING_CONVERTED ? string->number : 0;
}

Value handover_copy_value(Heap *heap, const Heap *source, Value value) {
    if (!value_holds_string(value))
        return value;
    const String *string = value_as_string(value);
    return rebuild(heap, header_of(source, value), known_number(string), string_text(string));
}

// Input is converted here, so that the main thread need not do it.
void handover_send_counted(Runtime *rt, Value value) {
    if (value_is_array(value)) {
        handover_stop(rt);
        return;
    }
    String *string = value_as_string(value);
    if (value_has_tag(value, TAG_INPUT))
        string_to_number(string);
    handover_send_word(&rt->handover, header_of(&rt->cx.heap, value).bits);
    handover_send_word(&rt->handover, value_of_number(known_number(string)).bits);
    handover_send_text(&rt->handover, string_text(string));
}

Value handover_receive_counted(Runtime *rt, Value header) {
    double number = handover_receive_number(&rt->handover);
    return rebuild(&rt->cx.heap, header, number, handover_receive_text(&rt->handover));
}

// The main thread may be changing the string's count, its flags and its number, but not its text.
Value handover_copy_element(Runtime *rt, Value shared) {
    if (value_is_absent(shared) || value_is_array(shared)) {
        handover_stop(rt);
        return VALUE_UNSET;
    }
    if (!value_is_counted(shared))
        return shared;
    Text text = string_text(value_as_string(shared));
    return handover_hold(
        rt, value_of_pointer(tag_of(shared), string_from_bytes(&rt->cx.heap, text.bytes, text.length)));
}

// Globals

void handover_import(Runtime *rt, size_t slot, Storage storage) {
    Handover *handover = &rt->handover;
    Heap *heap = &rt->cx.heap;
    Slot *own = &handover->globals[slot];
    Slot source = handover->source_globals[slot];
    if (storage == STORAGE_ARRAY) {
        VECTOR_PUSH(handover->loans, (Loan){&own->array, own->array});
        own->array = source.array;
    } else if (storage == STORAGE_STRING) {
        string_release(heap, own->string);
        own->string =
            value_as_string(handover_copy_value(heap, handover->source_heap, value_of_string(source.string)));
    } else if (storage != STORAGE_VALUE) {
        *own = source;
    } else if (value_is_array(source.value)) {
        handover_stop(rt);
    } else {
        value_store(heap, &own->value, handover_copy_value(heap, handover->source_heap, source.value));
    }
}

void handover_return_arrays(Runtime *rt) {
    while (rt->handover.loans.count) {
        Loan loan = rt->handover.loans.items[--rt->handover.loans.count];
        *loan.variable = loan.own;
    }
}
