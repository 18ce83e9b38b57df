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

String *item_key(Context *cx, Item *item) {
    if (value_is_number(item->key))
        item->key = value_of_string(integer_to_string(cx, (int64_t)value_as_number(item->key)));
    return value_as_string(item->key);
}

// A built-in order compares elements by their group, then by a number or a text, and last of all by key. That
// is a total order, which compare_built_in defines. Most of the sorting is done by ranks, which are words
// that agree with it as far as they differ.

typedef enum Group { GROUP_UNSET, GROUP_NUMBER, GROUP_TEXT, GROUP_ARRAY } Group;

enum {
    GROUP_BITS = 2,
    MOST_RERANKINGS = 4, // each scans the whole tie again, and may separate only one item
    LEAST_RERANKED = 4,  // a smaller tie is left to compare_built_in
};

typedef struct Sorter {
    Context *cx;
    Order order;
} Sorter;

static ALWAYS_INLINE Group group_of(const Sorter *sorter, const Item *item) {
    OrderKind kind = sorter->order.kind;
    if (kind == ORDER_KEY_TEXT || kind == ORDER_KEY_NUMBER)
        return kind == ORDER_KEY_TEXT ? GROUP_TEXT : GROUP_NUMBER;
    if (kind != ORDER_VALUE_TEXT && !__builtin_isnan(value_known_number(item->value)))
        return GROUP_NUMBER;
    if (value_is_unset(item->value) || value_is_array(item->value))
        return value_is_unset(item->value) ? GROUP_UNSET : GROUP_ARRAY;
    bool is_number =
        kind == ORDER_VALUE_NUMBER || (kind == ORDER_VALUE_TYPE && value_is_numeric(item->value));
    return is_number ? GROUP_NUMBER : GROUP_TEXT;
}

static ALWAYS_INLINE Value sorted_by(const Sorter *sorter, const Item *item) {
    return sorter->order.kind == ORDER_KEY_NUMBER ? item->key : item->value;
}

// A word that orders as the item's number does, with every NaN last. The two zeroes rank alike.
static ALWAYS_INLINE uint64_t number_rank(const Sorter *sorter, const Item *item) {
    double number = value_to_number(sorter->cx, sorted_by(sorter, item));
    if (__builtin_isnan(number))
        return UINT64_MAX;
    uint64_t bits = value_of_number(number + 0.0).bits;
    return bits ^ (RANK_SIGN | (uint64_t)((int64_t)bits >> 63));
}

// The word of the text that starts at `offset`, which is not past its end.
static uint64_t text_rank(Text padded, size_t offset) {
    return __builtin_bswap64(word_load(padded.bytes + offset) & ~word_after(padded.length - offset));
}

// The item's text in GROUP_TEXT, or with `of_key` its key.
static Text text_of_item(const Sorter *sorter, Item *item, bool of_key) {
    if (of_key || sorter->order.kind == ORDER_KEY_TEXT)
        return string_text(item_key(sorter->cx, item));
    if (!item->text)
        item->text = value_to_string(sorter->cx, item->value);
    return string_text(item->text);
}

// The group, and as many leading bits of the number or text as fit after it.
static uint64_t first_rank(const Sorter *sorter, Item *item) {
    Group group = group_of(sorter, item);
    uint64_t detail = 0;
    if (group == GROUP_NUMBER)
        detail = number_rank(sorter, item);
    else if (group == GROUP_TEXT && !sorter->cx->ignore_case)
        detail = text_rank(text_of_item(sorter, item, false), 0);
    return (uint64_t)group << (64 - GROUP_BITS) | detail >> GROUP_BITS;
}

// Under IGNORECASE, case still decides between texts that differ in nothing else.
static int compare_texts(Context *cx, Text left, Text right) {
    int order = cx->ignore_case ? text_order(cx, left, right) : 0;
    return order ? order : text_compare(left, right);
}

// The two are of one group. Under ORDER_VALUE_NUMBER, equal numbers go by their spellings.
static int compare_but_for_keys(const Sorter *sorter, Item *left, Item *right) {
    OrderKind kind = sorter->order.kind;
    if (kind == ORDER_KEY_TEXT || (kind != ORDER_KEY_NUMBER && left->value.bits == right->value.bits))
        return 0;
    Group group = group_of(sorter, left);
    if (group == GROUP_NUMBER) {
        uint64_t first = number_rank(sorter, left);
        uint64_t second = number_rank(sorter, right);
        double order = (first > second) - (first < second);
        if (order == 0 && sorter->cx->bignums.state &&
            first != UINT64_MAX) // -M has numbers that share a double
            order = sorter->cx->bignums.order(sorter->cx, sorted_by(sorter, left), sorted_by(sorter, right));
        if (order != 0 || kind != ORDER_VALUE_NUMBER)
            return (order > 0) - (order < 0);
    }
    return group == GROUP_ARRAY ? 0
                                : compare_texts(sorter->cx, text_of_item(sorter, left, false),
                                                text_of_item(sorter, right, false));
}

static int compare_built_in(void *context, void *left, void *right) {
    const Sorter *sorter = context;
    int order = compare_but_for_keys(sorter, left, right);
    return order ? order
                 : compare_texts(sorter->cx, text_of_item(sorter, left, true),
                                 text_of_item(sorter, right, true));
}

// Ranks the items by their texts or keys, from the first byte in which those are not all alike.
static void rerank_by_text(const Sorter *sorter, Ranked *items, size_t count, bool of_keys) {
    Text first = text_of_item(sorter, items[0].subject, of_keys);
    size_t shared = first.length;
    for (size_t i = 1; i < count && shared; i++) {
        Text text = text_of_item(sorter, items[i].subject, of_keys);
        size_t most = smaller(shared, text.length);
        for (shared = 0; shared < most && text.bytes[shared] == first.bytes[shared];)
            shared++;
    }
    for (size_t i = 0; i < count; i++)
        items[i].rank = text_rank(text_of_item(sorter, items[i].subject, of_keys), shared);
}

static void sort_ranked(Sorter *sorter, Ranked *items, size_t count, int rerankings);

// Sorts items of equal rank, and so of one group.
static void break_tie(Sorter *sorter, Ranked *items, size_t count, int rerankings) {
    Item *first = items[0].subject;
    size_t alike = 1;
    while (alike < count && ((const Item *)items[alike].subject)->value.bits == first->value.bits)
        alike++;
    if (alike == count && sorter->order.hides_keys)
        return;
    if (count >= LEAST_RERANKED && rerankings < MOST_RERANKINGS && !sorter->cx->ignore_case) {
        for (alike = 1; alike < count && !compare_but_for_keys(sorter, first, items[alike].subject);)
            alike++;
        if (alike == count || group_of(sorter, first) == GROUP_TEXT) {
            rerank_by_text(sorter, items, count, alike == count);
            sort_ranked(sorter, items, count, rerankings + 1);
            return;
        }
    }
    merge_sort(items, count, compare_built_in, sorter);
}

static void sort_ranked(Sorter *sorter, Ranked *items, size_t count, int rerankings) {
    radix_sort(items, count);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && items[end].rank == items[start].rank)
            end++;
        if (end - start > 1)
            break_tie(sorter, items + start, end - start, rerankings);
    }
}

static int compare_by_function(void *context, void *left_item, void *right_item) {
    const Sorter *sorter = context;
    Context *cx = sorter->cx;
    if (cx->unwinding)
        return 0;
    Item *left = left_item;
    Item *right = right_item;
    Value arguments[] = {value_of_string(item_key(cx, left)), left->value,
                         value_of_string(item_key(cx, right)), right->value};
    Value result =
        cx->program.call(cx->program.runtime, sorter->order.function, arguments, COUNT_OF(arguments));
    double order =
        cx->settings.bignum ? cx->bignums.order(cx, result, value_of_number(0)) : value_to_number(cx, result);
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
    Sorter sorter = {cx, order};
    bool is_built_in = order.kind != ORDER_UNSORTED && order.kind != ORDER_FUNCTION;
    Keys *keys = keys_of(&cx->heap, array);
    for (size_t i = 0; keys_advance(&cx->heap, keys); i++) {
        Item *item = &listing.items[i];
        Value key = keys->integer != NOT_AN_INTEGER ? value_of_number((double)keys->integer)
                                                    : value_of_string(string_retain(keys_string(cx, keys)));
        *item = (Item){key, value_retain(element_key_get(cx, array, keys)), NULL};
        listing.sorted[i] = (Ranked){is_built_in ? first_rank(&sorter, item) : 0, item};
    }
    keys_free(&cx->heap, keys);
    if (is_built_in)
        sort_ranked(&sorter, listing.sorted, count, 0);
    else if (order.kind == ORDER_FUNCTION)
        merge_sort(listing.sorted, count, compare_by_function, &sorter);
    if (order.descending)
        reverse(listing.sorted, count);
    return listing;
}

void listing_free(Context *cx, Listing *listing) {
    for (size_t i = 0; i < listing->count; i++) {
        const Item *item = &listing->items[i];
        value_release(&cx->heap, item->key);
        value_release(&cx->heap, item->value);
        if (item->text)
            string_release(&cx->heap, item->text);
    }
    free(listing->items);
    free(listing->sorted);
}
