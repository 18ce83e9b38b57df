// gawk's orders of elements, which sorted for-in, asort() and asorti() share.
#pragma once

#include "runtime/array/array.h"
#include "runtime/array/merge.h"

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
    int64_t function; // for ORDER_FUNCTION
} Order;

// `how` is an "@..." name or a function's; anything else is fatal, except that "" means `usual`, ascending.
Order order_named(Context *cx, Text how, OrderKind usual);

// A word that orders as the number does, with every NaN last, and its inverse. The two zeroes rank alike.
uint64_t number_rank(double number);
double number_of_rank(uint64_t rank);

typedef enum Group { GROUP_UNSET, GROUP_NUMBER, GROUP_TEXT, GROUP_ARRAY } Group;

// An element, and what a built-in order compares it by: group, number, text, and last of all key.
typedef struct Item {
    String *key;
    Value value;
    Group group;
    uint64_t number; // a number_rank
    String *text;    // or NULL
} Item;

// A sorted copy of an array's elements, which owns them and is unaffected by changes to the array.
typedef struct Listing {
    size_t count;
    Item *items; // in the array's order
    Ranked *sorted;
} Listing;

// The order is unspecified if a function of the program has set cx->unwinding.
Listing listing_sorted(Context *cx, Array *array, Order order);
void listing_free(Context *cx, Listing *listing);

static inline const Item *listing_item(const Listing *listing, size_t position) {
    return listing->sorted[position].subject;
}
