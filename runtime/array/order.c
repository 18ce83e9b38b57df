#include "runtime/array/order.h"

#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/value/context.h"

#include <stdlib.h>

static const struct {
    char ascending[16], descending[16];
} order_names[ORDER_FUNCTION] = {
    [ORDER_UNSORTED] = {"@unsorted", "@unsorted"},
    [ORDER_KEY_TEXT] = {"@ind_str_asc", "@ind_str_desc"},
    [ORDER_KEY_NUMBER] = {"@ind_num_asc", "@ind_num_desc"},
    [ORDER_VALUE_TYPE] = {"@val_type_asc", "@val_type_desc"},
    [ORDER_VALUE_TEXT] = {"@val_str_asc", "@val_str_desc"},
    [ORDER_VALUE_NUMBER] = {"@val_num_asc", "@val_num_desc"},
};

Order order_named(Context *cx, Text how, OrderKind usual) {
    if (!how.length)
        return (Order){.kind = usual};
    for (OrderKind kind = ORDER_UNSORTED; kind < ORDER_FUNCTION; kind++) {
        if (text_is(how, order_names[kind].ascending))
            return (Order){.kind = kind};
        if (text_is(how, order_names[kind].descending))
            return (Order){.kind = kind, .descending = true};
    }
    int64_t function = cx->program.find_function(cx->program.runtime, how);
    if (function < 0)
        report_fatal(&cx->reporter, "cannot sort by `%.*s`: it is neither a built-in order nor a function",
                     TEXT_ARGUMENTS(how));
    return (Order){.kind = ORDER_FUNCTION, .function = function};
}

uint64_t number_rank(double number) {
    if (__builtin_isnan(number))
        return UINT64_MAX;
    uint64_t bits = value_of_number(number + 0.0).bits;
    return bits & RANK_SIGN ? ~bits : bits | RANK_SIGN;
}

double number_of_rank(uint64_t rank) {
    return value_as_number((Value){rank & RANK_SIGN ? rank ^ RANK_SIGN : ~rank});
}

static void describe_scalar(Context *cx, Item *item, OrderKind kind) {
    Value value = item->value;
    bool by_type = kind == ORDER_VALUE_TYPE;
    if (value_is_unset(value)) {
        item->group = GROUP_UNSET;
    } else if (kind == ORDER_VALUE_NUMBER || (by_type && value_is_numeric(value))) {
        item->group = GROUP_NUMBER;
        item->number = number_rank(value_to_number(cx, value));
    } else {
        item->group = GROUP_TEXT;
        item->text = value_to_string(cx, value);
    }
}

static void describe(Context *cx, Item *item, OrderKind kind) {
    switch (kind) {
    case ORDER_UNSORTED:
    case ORDER_FUNCTION: break;
    case ORDER_KEY_TEXT:
        item->group = GROUP_TEXT;
        item->text = string_retain(item->key);
        break;
    case ORDER_KEY_NUMBER:
        item->group = GROUP_NUMBER;
        item->number = number_rank(string_to_number(item->key));
        break;
    case ORDER_VALUE_TYPE:
    case ORDER_VALUE_TEXT:
    case ORDER_VALUE_NUMBER:
        if (value_is_array(item->value))
            item->group = GROUP_ARRAY;
        else
            describe_scalar(cx, item, kind);
        break;
    }
}

// The group, and as many leading bits of the number or text as fit after it.
static uint64_t rank_of(const Context *cx, const Item *item) {
    enum { GROUP_BITS = 2 };
    uint64_t detail = item->number;
    if (item->text && !cx->ignore_case)
        for (size_t i = 0; i < sizeof detail; i++)
            detail = detail << 8 | (i < item->text->length ? (unsigned char)string_bytes(item->text)[i] : 0U);
    return (uint64_t)item->group << (64 - GROUP_BITS) | detail >> GROUP_BITS;
}

typedef struct Comparison {
    Context *cx;
    Order order;
} Comparison;

// Under IGNORECASE, case still decides between strings that differ in nothing else.
static int compare_strings(Context *cx, const String *left, const String *right) {
    int order = cx->ignore_case ? text_order(cx, string_text(left), string_text(right)) : 0;
    return order ? order : text_compare(string_text(left), string_text(right));
}

// Equal numbers are spelled out only here, as few of them ever need it.
static int compare_spellings(Context *cx, Value left, Value right) {
    if (left.bits == right.bits)
        return 0;
    String *left_text = value_to_string(cx, left);
    String *right_text = value_to_string(cx, right);
    int order = compare_strings(cx, left_text, right_text);
    string_release(&cx->heap, left_text);
    string_release(&cx->heap, right_text);
    return order;
}

// The two have the same rank, and so the same group.
static int compare_built_in(void *context, const void *left_item, const void *right_item) {
    const Comparison *comparison = context;
    const Item *left = left_item;
    const Item *right = right_item;
    if (left->number != right->number)
        return left->number < right->number ? -1 : 1;
    int order = 0;
    if (left->group == GROUP_TEXT)
        order = compare_strings(comparison->cx, left->text, right->text);
    else if (left->group == GROUP_NUMBER && comparison->order.kind == ORDER_VALUE_NUMBER)
        order = compare_spellings(comparison->cx, left->value, right->value);
    return order ? order : compare_strings(comparison->cx, left->key, right->key);
}

static int compare_by_function(void *context, const void *left_item, const void *right_item) {
    const Comparison *comparison = context;
    Context *cx = comparison->cx;
    if (cx->unwinding)
        return 0;
    const Item *left = left_item;
    const Item *right = right_item;
    Value arguments[] = {value_of_string(left->key), left->value, value_of_string(right->key), right->value};
    Value result =
        cx->program.call(cx->program.runtime, comparison->order.function, arguments, COUNT_OF(arguments));
    double order = value_to_number(cx, result);
    value_release(&cx->heap, result);
    return (order > 0) - (order < 0);
}

static void reverse(Ranked *items, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        Ranked swapped = items[i];
        items[i] = items[count - 1 - i];
        items[count - 1 - i] = swapped;
    }
}

Listing listing_sorted(Context *cx, Array *array, Order order) {
    size_t count = array_length(array);
    Listing listing = {count, memory_resize(NULL, count, sizeof(Item)),
                       memory_resize(NULL, count, sizeof(Ranked))};
    Keys *keys = keys_of(&cx->heap, array);
    for (size_t i = 0; i < count; i++) {
        Item *item = &listing.items[i];
        String *key = keys_next(cx, keys);
        *item = (Item){.key = key, .value = value_retain(element_key_get(cx, array, keys))};
        describe(cx, item, order.kind);
        listing.sorted[i] = (Ranked){rank_of(cx, item), item};
    }
    keys_free(&cx->heap, keys);
    if (order.kind != ORDER_UNSORTED) {
        TieBreaker *compare = order.kind == ORDER_FUNCTION ? compare_by_function : compare_built_in;
        merge_sort(listing.sorted, count, compare, &(Comparison){cx, order});
    }
    if (order.descending)
        reverse(listing.sorted, count);
    return listing;
}

void listing_free(Context *cx, Listing *listing) {
    for (size_t i = 0; i < listing->count; i++) {
        const Item *item = &listing->items[i];
        string_release(&cx->heap, item->key);
        value_release(&cx->heap, item->value);
        if (item->text)
            string_release(&cx->heap, item->text);
    }
    free(listing->items);
    free(listing->sorted);
}
