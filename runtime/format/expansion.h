// Every decimal digit of a double, found by long arithmetic: for printing more digits than decimal.h can
// hold.
#pragma once

#include <stddef.h>

enum {
    EXPANSION_SIZE = 800
}; // a double has at most 767 significant digits, and they are written by the word

// The number 0.DIGITS * 10^point. The first and last digits are not zeroes, so 0 has none.
typedef struct Expansion {
    int count, point;
    char digits[EXPANSION_SIZE];
} Expansion;

// The magnitude is finite.
void expansion_of(Expansion *expansion, double magnitude);

// Rounds, half to even, so that only the first `kept` digits remain. That may be none, or fewer.
void expansion_round(Expansion *expansion, int kept);

// Writes `count` digits from index `first`, and returns their end. All those outside the expansion are
// zeroes.
char *expansion_write(char *out, const Expansion *expansion, int first, int count);
