// Element kinds: after any sequence of changes a window's kind is true of its cells. And preallocation
// creates what it is asked to, but never far more than the program has filled.
#include "runtime/array/element.h"
#include "runtime/array/preallocate.h"
#include "runtime/lifecycle.h"
#include "tests/unit/check.h"

static ElementKind kind_by_looking(const Window *window, size_t *holes) {
    ElementKind kind = ELEMENTS_NUMBERS;
    for (size_t i = 0; i < window->size; i++) {
        Value value = ((const Value *)window->items)[i];
        *holes += value_is_absent(value);
        if (!value_is_number(value) && kind != ELEMENTS_ANYTHING)
            kind = value_is_unset(value) ? ELEMENTS_OPTIONALS : ELEMENTS_ANYTHING;
    }
    return kind;
}

static void preallocate(Context *cx, Array *array, int64_t first, int64_t count, Value fill) {
    tuple_add_integer(&cx->tuple, first);
    array_preallocate(cx, array, count, fill);
}

static void delete_element(Context *cx, Array *array, int64_t key) {
    element_value_delete(cx, array, value_of_number((double)key));
}

static void change_at_random(Context *cx, Array *array, int64_t key, uint64_t variety) {
    switch (random_below(variety)) {
    case 0: element_integer_set(cx, array, key, 1.5); break;
    case 1: cell_increase(cx, element_integer(cx, array, key), 1); break;
    case 2: preallocate(cx, array, key, 9, value_of_number(0)); break;
    case 3: element_integer(cx, array, key); break;
    case 4: cell_store(cx, element_integer(cx, array, key), VALUE_UNSET); break;
    case 5: delete_element(cx, array, key); break;
    default: cell_append(cx, element_integer(cx, array, key), string_text(cx->heap.empty)); break;
    }
}

// The runtime's own stores keep the counts exact, so the kind is also as narrow as it can be.
static void test_kinds_are_true(Context *cx) {
    size_t times_seen[ELEMENTS_ANYTHING + 1] = {0};
    Array *array = array_new(&cx->heap);
    for (int phase = 0; phase < 3000; phase++) {
        uint64_t variety = 1 + random_below(7);
        int64_t start = (int64_t)random_below(40) - 20;
        int64_t step = random_below(8) ? (int64_t)random_below(5) - 2 : 1000;
        for (int64_t i = 0, count = (int64_t)random_below(60); i < count; i++) {
            change_at_random(cx, array, start + i * step, variety);
            size_t holes = 0;
            CHECK(window_kind(&array->dense) == kind_by_looking(&array->dense, &holes));
            CHECK(array->dense.holes == holes);
            times_seen[window_kind(&array->dense)]++;
        }
        if (!random_below(4))
            array_clear(&cx->heap, array);
    }
    CHECK(times_seen[ELEMENTS_NUMBERS] && times_seen[ELEMENTS_OPTIONALS] && times_seen[ELEMENTS_ANYTHING]);
    array_release(&cx->heap, array);
}

static void test_stacks_and_queues_keep_their_kind(Context *cx) {
    enum { LENGTH = 100, ROUNDS = 100000 };
    Array *array = array_new(&cx->heap);
    for (int64_t i = 0; i < ROUNDS; i++) {
        element_integer_set(cx, array, i, 1);
        element_integer_set(cx, array, i + 1, 1);
        delete_element(cx, array, i + 1);
        delete_element(cx, array, i - LENGTH);
    }
    CHECK(window_kind(&array->dense) == ELEMENTS_NUMBERS && array->dense.size == LENGTH);
    CHECK(array->dense.headroom + array->dense.capacity < 4 * LENGTH);
    array_release(&cx->heap, array);
}

static void test_preallocation_is_bounded(Context *cx) {
    enum { FILLED = 1500000, ASKED = 2 * FILLED };
    Array *filled = array_new(&cx->heap);
    Array *array = array_new(&cx->heap);
    preallocate(cx, array, 0, ASKED, VALUE_UNSET);
    CHECK(array_length(array) == 1);
    for (int64_t i = 0; i < FILLED; i++)
        element_integer_set(cx, filled, i, 1);
    preallocate(cx, array, 0, ASKED, VALUE_UNSET);
    CHECK(array_length(array) == ASKED && window_kind(&array->dense) == ELEMENTS_OPTIONALS);
    array_release(&cx->heap, filled);
    array_release(&cx->heap, array);
}

int main(void) {
    Runtime *rt = runtime_new((Settings){0});
    test_kinds_are_true(&rt->cx);
    test_stacks_and_queues_keep_their_kind(&rt->cx);
    test_preallocation_is_bounded(&rt->cx);
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
