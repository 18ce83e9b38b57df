// gawk's orders of elements, which sorted for-in, asort() and asorti() share.
#pragma once

#include "runtime/array/array.h"
#include "runtime/array/ranked.h"

typedef enum OrderKind {
    ORDER_UNSORTED,
    ORDER_KEY_TEXT,
    ORDER_KEY_NUMBER,
    ORDER_VALUE_TYPE, // unset, then numbers, then strings
    ORDER_VALUE_TEXT,
    ORDER_VALUE_NUMBER,
    ORDER_FUNCTION,
} OrderKind;

typedef struct Order {
    OrderKind kind;
    bool descending;
    bool hides_keys;  // only the values will be seen, so identical ones may come in any order
    int64_t function; // for ORDER_FUNCTION
} Order;

// `how` is an "@..." name or a function's; anything else is fatal, except that "" means `usual`, ascending.
Order order_named(Context *cx, Text how, OrderKind usual);

// One element of an array.
typedef struct Item {
    Value key; // an integer, until item_key has made it a string
    Value value;
    String *text; // the value as a string, where a built-in order compares that; or NULL
} Item;

String *item_key(Context *cx, Item *item); // borrowed

// A sorted copy of an array's elements, which owns them and is unaffected by changes to the array.
typedef struct Listing {
    size_t count;
    Item *items; // in the array's order
    Ranked *sorted;
} Listing;

// The order is unspecified if a function of the program has set cx->unwinding.
Listing listing_sorted(Context *cx, Array *array, Order order);
void listing_free(Context *cx, Listing *listing);

static inline Item *listing_item(const Listing *listing, size_t position) {
    return listing->sorted[position].subject;
}
