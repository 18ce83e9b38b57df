#include "runtime/array/lease.h"

#include "runtime/base/memory.h"
#include "runtime/base/size.h"
#include "runtime/value/convert.h"
#include "runtime/value/integer.h"

int64_t lease_start(const Window *window) {
    enum { MOST_PASSED = 1024 };
    const Value *cells = window->items;
    size_t start = 0;
    while (start < smaller(window->size, MOST_PASSED) && value_is_absent(cells[start]))
        start++;
    return (int64_t)start;
}

static size_t end_of_run(const Window *window, int64_t start, int64_t most) {
    return smaller(window->size, (size_t)(start + most));
}

int64_t lease_numbers(const Window *window, int64_t start, int64_t most) {
    const Value *cells = window->items;
    size_t at = (size_t)start;
    for (size_t end = end_of_run(window, start, most); at < end && value_is_number(cells[at]);)
        at++;
    return (int64_t)at - start;
}

int64_t lease_integers(const Window *window, int64_t start, int64_t most) {
    Value *cells = window->items;
    size_t at = (size_t)start;
    for (size_t end = end_of_run(window, start, most); at < end; at++) {
        int64_t integer = number_to_safe(value_as_number(cells[at]));
        if (!number_is_safe_integer(value_as_number(cells[at]), integer))
            break;
        cells[at].bits = (uint64_t)integer;
    }
    return (int64_t)at - start;
}

void lease_end_integers(Value *cells, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        cells[i] = value_of_number((double)(int64_t)cells[i].bits);
}

int64_t lease_numeric_input(const Window *window, int64_t start, int64_t most) {
    const Value *cells = window->items;
    size_t at = (size_t)start;
    for (size_t end = end_of_run(window, start, most);
         at < end && !__builtin_isnan(value_known_number(cells[at]));)
        at++;
    return (int64_t)at - start;
}

Value *lease_copy_numbers(const Value *cells, int64_t count) {
    Value *numbers = memory_resize(NULL, (size_t)count + 1, sizeof *numbers);
    for (int64_t i = 0; i < count; i++)
        numbers[i] = value_of_number(value_known_number(cells[i]));
    return numbers;
}
