#include "runtime/parallel/handover.h"

#include "runtime/base/clock.h"
#include "runtime/base/size.h"
#include "runtime/value/convert.h"

#include <stdlib.h>

// What a copy must keep of a string's flags. With its number, they are all that tells an unassigned variable,
// a boolean or a number with a spelling of its own from other input.
enum {
    LASTING_FLAGS = STRING_CONVERTED | STRING_NUMERIC | STRING_BOOLEAN | STRING_SINGLE_BYTE,
    IS_THE_EMPTY_STRING = 1 << 16, // which typeof() tells from other empty input
    IS_MIRRORED = 1 << 17,         // the main thread's own String follows
};

// One record may make many lookups, so the main thread looks at least this far along the log.
enum { LOOK_AHEAD_BYTES = 128 };

void handover_free(Runtime *rt) {
    handover_release_held(rt);
    free(rt->handover.held.items);
    free(rt->handover.shared_arrays.items);
    buffer_free(&rt->handover.log);
}

// Takes `value`, and lends it until the next record.
static Value hold(Runtime *rt, Value value) {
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

// The processor's clock costs a system call, so it is read only when the coarse one has ticked.
static bool is_overdue(Handover *handover) {
    double now = clock_seconds(CLOCK_MONOTONIC_COARSE);
    if (now == handover->polled_at)
        return false;
    handover->polled_at = now;
    return clock_seconds(CLOCK_THREAD_CPUTIME_ID) > handover->deadline;
}

bool handover_should_end(Runtime *rt) {
    Handover *handover = &rt->handover;
    handover->iterations = 0;
    if (handover_is_futile(rt) || is_overdue(handover))
        handover_stop(rt);
    return handover->stopped;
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

static bool is_mirrored(Value value) {
    return value_holds_string(value) && value_as_string(value)->length >= SHORTEST_MIRRORED;
}

// Input is converted here, so that the main thread need not do it.
void handover_send_counted(Runtime *rt, Value value) {
    if (value_is_array(value)) {
        handover_stop(rt);
        return;
    }
    String *string = value_as_string(value);
    String *original = is_mirrored(value) ? mirror_original(&rt->handover.mirrors, string) : NULL;
    if (original) {
        handover_send_word(&rt->handover,
                           value_of_pointer(tag_of(value), (void *)(uintptr_t)IS_MIRRORED).bits);
        handover_send_word(&rt->handover, value_of_pointer(tag_of(value), original).bits);
        return;
    }
    if (string->length > handover_limit(&rt->handover)) {
        handover_stop(rt);
        return;
    }
    if (value_has_tag(value, TAG_INPUT))
        string_to_number(string);
    handover_send_word(&rt->handover, header_of(&rt->cx.heap, value).bits);
    handover_send_word(&rt->handover, value_of_number(known_number(string)).bits);
    handover_send_text(&rt->handover, string_text(string));
}

Value handover_receive_counted(Runtime *rt, Value header) {
    if ((uintptr_t)value_as_pointer(header) == IS_MIRRORED)
        return value_retain((Value){handover_receive_word(&rt->handover)});
    double number = value_as_number((Value){handover_receive_word(&rt->handover)});
    return rebuild(&rt->cx.heap, header, number, handover_receive_text(&rt->handover));
}

// The result is borrowed.
static Value mirror(Runtime *rt, Value value) {
    return value_of_pointer(tag_of(value),
                            mirror_of(&rt->handover.mirrors, &rt->cx.heap, value_as_string(value)));
}

// The main thread may be changing the string's count, its flags and its number, but not its text.
Value handover_copy_element(Runtime *rt, Value shared) {
    if (value_is_absent(shared) || value_is_array(shared)) {
        handover_stop(rt);
        return VALUE_UNSET;
    }
    if (!value_is_counted(shared))
        return shared;
    if (is_mirrored(shared))
        return mirror(rt, shared);
    Text text = string_text(value_as_string(shared));
    return hold(rt,
                value_of_pointer(tag_of(shared), string_from_bytes(&rt->cx.heap, text.bytes, text.length)));
}

// Notices

static void add_notice(Handover *handover, int64_t global, KeyPlace place) {
    VECTOR_PUSH(handover->notices, (Notice){(uint32_t)handover->log.length, (uint32_t)global, place});
}

void handover_notice_text(Handover *handover, int64_t global, Text key) {
    add_notice(handover, global, place_of_text(handover->source_heap->hash_seed, key));
}

void handover_notice_value(Handover *handover, int64_t global, Value key) {
    add_notice(handover, global, place_of_value(handover->source_heap->hash_seed, key));
}

void handover_send_tuple(Runtime *rt, int64_t global) {
    Handover *handover = &rt->handover;
    Text tuple = tuple_take(&rt->cx.tuple);
    if (global >= 0 && handover_gives_notice(handover))
        add_notice(handover, global, place_of_tuple(handover->source_heap->hash_seed, tuple));
    handover_send_text(handover, tuple);
}

void handover_open_log(Handover *handover, const char *log, Notices notices) {
    handover->next = handover->log_start = handover->next_look = log;
    handover->notices = notices;
    handover->notices_seen = 0;
    handover->notices_helped = false;
}

// Each look asks for the slots of one group, and for the entries of the group before. The next look is due
// when the lookups reach that earlier group.
void handover_look_ahead(Handover *handover) {
    enum { GROUP = 8 }; // about as many fetches as a processor can have under way
    const Notice *notices = handover->notices.items;
    size_t count = handover->notices.count;
    do {
        size_t at = handover->notices_seen;
        size_t earlier = at < GROUP ? 0 : at - GROUP;
        if (earlier >= count) {
            handover->next_look = handover->log_start + handover->complete.log + 1;
            return;
        }
        for (size_t i = at; i < smaller(at + GROUP, count); i++)
            handover->notices_helped |=
                prefetch_slot(handover->globals[notices[i].global].array, notices[i].place);
        for (size_t i = earlier; i < smaller(at, count); i++)
            prefetch_entry(handover->globals[notices[i].global].array, notices[i].place);
        handover->notices_seen += GROUP;
        handover->next_look = handover->log_start + notices[earlier].log;
    } while (handover->next_look <= handover->next + LOOK_AHEAD_BYTES);
}

// Globals

static Value import_value(Runtime *rt, Value value) {
    if (!is_mirrored(value))
        return handover_copy_value(&rt->cx.heap, rt->handover.source_heap, value);
    const String *original = value_as_string(value);
    Value own = value_retain(mirror(rt, value));
    value_as_string(own)->flags |= original->flags & LASTING_FLAGS;
    if (original->flags & STRING_CONVERTED)
        value_as_string(own)->number = original->number;
    return own;
}

void handover_import(Runtime *rt, size_t slot, Storage storage) {
    Handover *handover = &rt->handover;
    Heap *heap = &rt->cx.heap;
    Slot *own = &handover->globals[slot];
    Slot source = handover->source_globals[slot];
    if (storage == STORAGE_ARRAY) {
        VECTOR_PUSH(handover->shared_arrays, (SharedArray){&own->array, own->array});
        own->array = source.array;
    } else if (storage == STORAGE_STRING) {
        string_release(heap, own->string);
        own->string = value_as_string(import_value(rt, value_of_string(source.string)));
    } else if (storage != STORAGE_VALUE) {
        *own = source;
    } else if (value_is_array(source.value)) {
        handover_stop(rt);
    } else {
        value_store(heap, &own->value, import_value(rt, source.value));
    }
}

void handover_return_arrays(Runtime *rt) {
    while (rt->handover.shared_arrays.count) {
        SharedArray shared = rt->handover.shared_arrays.items[--rt->handover.shared_arrays.count];
        *shared.variable = shared.own;
    }
}
