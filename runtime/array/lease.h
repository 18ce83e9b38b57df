// A lease: for as long as one optimised loop runs, a run of an array's cells is known to hold only numbers.
//
// The loop has nothing in it that could move the cells or store anything else, so it needs no test of any
// element. If the numbers are all whole, the run is turned into integers where it lies. Nothing but that loop
// can see the array meanwhile, and every way out of the loop turns them back.
#pragma once

#include "runtime/array/window.h"

#include <stdlib.h>

// The offset of the window's first element.
READ_ONLY int64_t lease_start(const Window *window);

// Each returns how many cells from that offset are leased, which is at most `most`. The run ends at the first
// that is not a number, or not a tame whole number.
READ_ONLY int64_t lease_numbers(const Window *window, int64_t start, int64_t most);
int64_t lease_integers(const Window *window, int64_t start, int64_t most);

void lease_end_integers(Value *cells, int64_t count);

// Input that has been used as a number is still a string, and reaching its number takes several steps. A loop
// that only reads such elements can lease a copy of their numbers instead, which it frees when it ends.
READ_ONLY int64_t lease_numeric_input(const Window *window, int64_t start, int64_t most);
Value *lease_copy_numbers(const Value *cells, int64_t count);
