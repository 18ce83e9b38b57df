// The radix sort against the merge sort, gawk's orders on mixed values, and misbehaving comparisons.
#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/array/ranked.h"
#include "runtime/array/sort.h"
#include "runtime/lifecycle.h"
#include "runtime/linkage.h"
#include "runtime/special.h"
#include "tests/unit/check.h"

#include <math.h>
#include <stdlib.h>

static int compare_ranks(void *context, void *left, void *right) {
    (void)context;
    return (*(uint64_t *)left > *(uint64_t *)right) - (*(uint64_t *)left < *(uint64_t *)right);
}

// Each subject is a copy of the rank. Their addresses show whether a sort is stable.
static void test_both_sorts(size_t count) {
    uint64_t *subjects = memory_resize(NULL, count, sizeof *subjects);
    Ranked *by_radix = memory_resize(NULL, count, sizeof(Ranked));
    Ranked *by_merging = memory_resize(NULL, count, sizeof(Ranked));
    uint64_t base = random_bits();
    uint64_t most_shift = 1 + random_below(64);
    for (size_t i = 0; i < count; i++) {
        subjects[i] = base + (random_bits() >> (63 - random_below(most_shift)));
        by_radix[i] = by_merging[i] = (Ranked){subjects[i], &subjects[i]};
    }
    radix_sort(by_radix, count);
    merge_sort(by_merging, count, compare_ranks, NULL);
    for (size_t i = 0; i < count; i++) {
        const Ranked *item = &by_radix[i];
        CHECK(item->rank == *(uint64_t *)item->subject && item->subject == by_merging[i].subject);
        CHECK(!i || item[-1].rank < item->rank ||
              (item[-1].rank == item->rank && item[-1].subject < item->subject));
    }
    free(subjects);
    free(by_radix);
    free(by_merging);
}

static Value text_value(Runtime *rt, Tag tag, const char *text) {
    return value_of_pointer(tag, string_from_bytes(&rt->cx.heap, text, strlen(text)));
}

static Cell named(Runtime *rt, Array *array, const char *name) {
    Value key = text_value(rt, TAG_STRING, name);
    Cell cell = element_value(&rt->cx, array, key);
    value_release(&rt->cx.heap, key);
    return cell;
}

static Array *mixed_array(Runtime *rt) {
    static const struct {
        const char *key, *text;
        Tag tag;
    } strings[] = {
        {"x", "10", TAG_INPUT},   {"b", "9", TAG_INPUT},    {"10", "10", TAG_STRING}, {"9", "9", TAG_STRING},
        {"A", "abc", TAG_STRING}, {"a", "ABC", TAG_STRING}, {"e", "", TAG_STRING},    {"q", "1.0", TAG_INPUT},
        {"p", "+1", TAG_INPUT},   {"re", "m", TAG_REGEX},   {"t", "!", TAG_STRING},   {"k", "abc", TAG_INPUT},
    };
    static const struct {
        const char *key;
        double number;
    } numbers[] = {{"-1", -5}, {"z", 0}, {"1x", 1}, {"n", NAN}, {"h", 0.5}, {"i", INFINITY}};
    Array *array = array_new(&rt->cx.heap);
    for (size_t i = 0; i < COUNT_OF(strings); i++)
        cell_exchange(named(rt, array, strings[i].key), text_value(rt, strings[i].tag, strings[i].text));
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        cell_exchange(named(rt, array, numbers[i].key), value_of_number(numbers[i].number));
    named(rt, array, "u");
    element_integer(&rt->cx, cell_array(&rt->cx, named(rt, array, "s")), 1);
    element_integer(&rt->cx, cell_array(&rt->cx, named(rt, array, "r")), 1);
    return array;
}

static void check_keys(Runtime *rt, Array *array, const char *how, const char *expected) {
    cell_store(&rt->cx, named(rt, special_array(&rt->cx, SPECIAL_PROCINFO), "sorted_in"),
               text_value(rt, TAG_STRING, how));
    Buffer visited = {0};
    Keys *keys = keys_in_chosen_order(&rt->cx, array, false);
    while (keys_remain(keys)) {
        String *key = keys_next(&rt->cx, keys);
        buffer_printf(&visited, "%s%.*s", visited.length ? " " : "", TEXT_ARGUMENTS(string_text(key)));
        string_release(&rt->cx.heap, key);
    }
    keys_free(&rt->cx.heap, keys);
    CHECK_THAT(text_is(buffer_text(&visited), expected), "%s gave %s", how, buffer_c_string(&visited));
    buffer_free(&visited);
}

// The sorted orders are those that gawk 5.2 gives.
static void test_built_in_orders(Runtime *rt) {
    Array *array = mixed_array(rt);
    check_keys(rt, array, "@unsorted", "-1 9 10 x b A a e q p re t k z 1x n h i u s r");
    check_keys(rt, array, "@ind_str_asc", "-1 10 1x 9 A a b e h i k n p q r re s t u x z");
    check_keys(rt, array, "@ind_num_desc", "10 9 1x z x u t s re r q p n k i h e b a A -1");
    check_keys(rt, array, "@val_type_asc", "u -1 z h 1x p q b x i n e t 10 9 a A k re r s");
    check_keys(rt, array, "@val_str_asc", "u e t p i n -1 z h 1x q 10 x 9 b a A k re r s");
    check_keys(rt, array, "@val_num_asc", "u -1 e t z a A k re h p 1x q 9 b 10 x i n r s");
    check_keys(rt, array, "@val_num_desc", "s r n i x 10 b 9 q 1x p h re k A a z t e -1 u");
    array_clear(&rt->cx.heap, array);
    for (const char *key = "b\0C\0a\0B\0"; *key; key += 2)
        named(rt, array, key);
    special_set(rt, SPECIAL_IGNORECASE, value_of_number(1));
    check_keys(rt, array, "@ind_str_asc", "a B b C");
    special_set(rt, SPECIAL_IGNORECASE, value_of_number(0));
    check_keys(rt, array, "@ind_str_asc", "B C a b");
    array_release(&rt->cx.heap, array);
}

// The keys, dense or text, make no difference to the values.
static void test_numbers(Runtime *rt, Text how, double direction) {
    enum { COUNT = 3000 };
    Array *list = array_new(&rt->cx.heap);
    Array *table = array_new(&rt->cx.heap);
    for (int64_t i = 0; i < COUNT; i++) {
        double number = (double)random_below(100) - 50;
        number = random_below(2) ? nextafter(number, 0) : ldexp(number, (int)random_below(2200) - 1000);
        element_integer_set(&rt->cx, list, 2 * i, number + 0.0);
        element_value_set(&rt->cx, table, value_of_number((double)i + 0.5), number + 0.0);
    }
    CHECK(sort_values(&rt->cx, list, list, how) == COUNT && sort_values(&rt->cx, table, table, how) == COUNT);
    for (int64_t i = 1; i <= COUNT; i++) {
        double number = element_integer_number(&rt->cx, list, i);
        CHECK(number == element_integer_number(&rt->cx, table, i));
        CHECK(i == 1 || direction * element_integer_number(&rt->cx, list, i - 1) <= direction * number);
    }
    CHECK(array_length(list) == COUNT && array_length(table) == COUNT);
    array_release(&rt->cx.heap, list);
    array_release(&rt->cx.heap, table);
}

static void test_destination(Runtime *rt) {
    Array *source = mixed_array(rt);
    Array *destination = mixed_array(rt);
    int64_t count = sort_values(&rt->cx, source, destination, TEXT_LITERAL(""));
    CHECK((size_t)count == array_length(source) && (size_t)count == array_length(destination));
    Array *copy = cell_array(&rt->cx, element_integer(&rt->cx, destination, count));
    CHECK(copy != cell_array(&rt->cx, named(rt, source, "s")) && element_integer_exists(&rt->cx, copy, 1));
    CHECK(sort_keys(&rt->cx, source, source, TEXT_LITERAL("")) == count);
    Value second = element_integer_get(&rt->cx, source, 2);
    CHECK(value_has_tag(second, TAG_STRING) && text_is(string_text(value_as_string(second)), "10"));
    array_release(&rt->cx.heap, source);
    array_release(&rt->cx.heap, destination);
}

typedef enum Function { LARGEST_FIRST, ERRATIC, EXITS } Function;

typedef struct Program {
    Runtime *rt;
    Array *array;
    int calls;
} Program;

static Value call_function(void *engine, int64_t function) {
    Program *program = engine;
    Runtime *rt = program->rt;
    program->calls++;
    switch ((Function)function) {
    case LARGEST_FIRST: // the values are numbers, which need no release
        return value_of_number(value_as_number(linkage_take_argument(rt, 3)) -
                               value_as_number(linkage_take_argument(rt, 1)));
    case ERRATIC:
        array_clear(&rt->cx.heap, program->array);
        element_integer(&rt->cx, program->array, program->calls);
        return value_of_number((double)random_below(3) - 1);
    case EXITS: rt->cx.unwinding = 1; break;
    }
    return VALUE_UNSET;
}

static void test_functions(Runtime *rt) {
    Program program = {.rt = rt, .array = array_new(&rt->cx.heap)};
    linkage_start(rt, NULL, call_function, &program);
    linkage_declare_function(rt, TEXT_LITERAL("largest_first"), LARGEST_FIRST);
    linkage_declare_function(rt, TEXT_LITERAL("erratic"), ERRATIC);
    linkage_declare_function(rt, TEXT_LITERAL("exits"), EXITS);
    for (int64_t i = 1; i <= 7; i++)
        element_integer_set(&rt->cx, program.array, i, (double)(i % 3) / 4);
    check_keys(rt, program.array, "largest_first", "2 5 1 4 7 3 6");

    program.calls = 0;
    sort_values(&rt->cx, program.array, program.array, TEXT_LITERAL("exits"));
    CHECK(program.calls == 1 && element_integer_number(&rt->cx, program.array, 2) == 0.5);
    rt->cx.unwinding = 0;
    array_release(&rt->cx.heap, program.array);

    program.array = mixed_array(rt);
    size_t count = array_length(program.array);
    CHECK((size_t)sort_values(&rt->cx, program.array, program.array, TEXT_LITERAL("erratic")) == count);
    CHECK(array_length(program.array) == count);
    array_release(&rt->cx.heap, program.array);
}

int main(void) {
    for (size_t count = 0; count < 50000; count += 1 + count / 16)
        test_both_sorts(count);
    Runtime *rt = runtime_new((Settings){0});
    test_built_in_orders(rt);
    test_numbers(rt, TEXT_LITERAL(""), 1);
    test_numbers(rt, TEXT_LITERAL("@val_num_desc"), -1);
    test_destination(rt);
    test_functions(rt);
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
