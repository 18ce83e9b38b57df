// Arrays against a model that knows only strings, under random operations in every form of subscript; then
// checks that the usual fill orders end up dense and small, which no comparison of contents would notice.
#include "runtime/array/element.h"
#include "runtime/array/keys.h"
#include "runtime/array/text_table.h"
#include "runtime/lifecycle.h"
#include "runtime/special.h"
#include "tests/unit/fatal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { KEY_SIZE = 96, BUCKETS = 1 << 12 };

typedef struct Spelling {
    char bytes[KEY_SIZE + TEXT_PADDING];
    size_t length;
} Spelling;

static Text spelling_text(const Spelling *spelling) {
    return (Text){spelling->bytes, spelling->length};
}

// The padding is random, since nothing may depend on it.
PRINTF_LIKE(1, 2) static Spelling spell(const char *format, ...) {
    Spelling spelling;
    memset(spelling.bytes, (int)random_below(128), sizeof spelling.bytes);
    va_list arguments;
    va_start(arguments, format);
    spelling.length = (size_t)vsnprintf(spelling.bytes, KEY_SIZE, format, arguments);
    va_end(arguments);
    spelling.bytes[spelling.length] = (char)random_below(128);
    return spelling;
}

// The model

typedef struct Entry {
    struct Entry *next;
    Spelling key;
    double number; // 0 for an unset element
    long last_visit;
    long inserted; // how many others were before it
} Entry;

typedef struct Model {
    Entry *buckets[BUCKETS];
    size_t count;
    long visits, insertions;
} Model;

// The link to the key's entry, which is NULL if there is none.
static Entry **model_link(Model *model, Text key) {
    size_t hash = 0;
    for (size_t i = 0; i < key.length; i++)
        hash = hash * 131 + (unsigned char)key.bytes[i];
    Entry **link = &model->buckets[hash % BUCKETS];
    while (*link && !text_equal(spelling_text(&(*link)->key), key))
        link = &(*link)->next;
    return link;
}

static Entry *model_entry(Model *model, const Spelling *key) {
    Entry **link = model_link(model, spelling_text(key));
    if (!*link) {
        *link = memory_allocate_zeroed(1, sizeof(Entry));
        (*link)->key = *key;
        (*link)->inserted = model->insertions++;
        model->count++;
    }
    return *link;
}

static void model_unlink(Model *model, Entry **link) {
    Entry *entry = *link;
    if (!entry)
        return;
    *link = entry->next;
    free(entry);
    model->count--;
}

static void model_clear(Model *model) {
    for (size_t i = 0; i < BUCKETS; i++)
        while (model->buckets[i])
            model_unlink(model, &model->buckets[i]);
}

// Subscripts

typedef enum KeyForm { FORM_INTEGER, FORM_VALUE, FORM_INTEGERS, FORM_VALUES, FORM_TEXT, FORM_TUPLE } KeyForm;

typedef struct Key {
    KeyForm form;
    Spelling spelling;
    int64_t integers[2];
    Value values[2]; // owned
} Key;

static Value string_value(Runtime *rt, Spelling spelling) {
    return value_of_string(string_from_text(&rt->cx.heap, spelling_text(&spelling)));
}

static Value integer_value(Runtime *rt, int64_t integer) {
    if (random_below(4) == 0)
        return string_value(rt, spell("%" PRId64, integer));
    return value_of_number(integer == 0 && random_below(2) ? -0.0 : (double)integer);
}

static Key integer_key(Runtime *rt, int64_t integer) {
    static const KeyForm forms[] = {FORM_INTEGER, FORM_VALUE, FORM_TEXT};
    integer = (int64_t)(double)integer;
    return (Key){forms[random_below(3)], spell("%" PRId64, integer), {integer}, {integer_value(rt, integer)}};
}

static Key pair_key(Runtime *rt, int64_t row, int64_t column) {
    static const KeyForm forms[] = {FORM_INTEGERS, FORM_VALUES, FORM_TEXT};
    Text subsep = special_text(&rt->cx, SPECIAL_SUBSEP);
    return (Key){forms[random_below(3)],
                 spell("%" PRId64 "%.*s%" PRId64, row, TEXT_ARGUMENTS(subsep), column),
                 {row, column},
                 {integer_value(rt, row), integer_value(rt, column)}};
}

static Key text_key(Runtime *rt, Spelling spelling) {
    return (Key){random_below(2) ? FORM_TEXT : FORM_VALUE, spelling, .values = {string_value(rt, spelling)}};
}

// The parts are written with commas between them, which stand for the usual SUBSEP.
static Key path_key(Runtime *rt, Spelling spelling) {
    for (char *comma; (comma = memchr(spelling.bytes, ',', spelling.length));)
        *comma = USUAL_SUBSEP;
    return rt->cx.usual_subsep && random_below(4) ? (Key){FORM_TUPLE, spelling} : text_key(rt, spelling);
}

static Key cube_key(Runtime *rt, int64_t i, int64_t j, int64_t k) {
    return path_key(rt, spell("%" PRId64 ",%" PRId64 ",%" PRId64, i, j, k));
}

// Text that is nearly an integer or a pair, text with NULs, and text of every length around a short key's.
static Key odd_key(Runtime *rt, int64_t n) {
    int small = (int)(n % 50);
    switch (random_below(10)) {
    case 0: return text_key(rt, spell("0%d", small));
    case 1: return text_key(rt, spell("-%d", small));
    case 2: return text_key(rt, spell("%d\034", small));
    case 3: return text_key(rt, spell("%d\034%02d", small, small));
    case 4: return text_key(rt, spell("1\0342\034%d", small));
    case 5: return text_key(rt, spell("%.*s", small % 20, "aaaaaaaaaaaaaaaaaaaa"));
    case 6: return text_key(rt, spell("a%c%.*s", 0, small % 2, "b"));
    case 7: return (Key){FORM_VALUE, spell("%s", ""), .values = {VALUE_UNSET}};
    case 8: return (Key){FORM_VALUE, spell("%d.5", small), .values = {value_of_number(small + 0.5)}};
    default: return text_key(rt, spell("%*" PRId64 "x", small, n));
    }
}

typedef enum Pattern {
    RISING,
    FALLING,
    CLUSTERED,
    TWO_CLUSTERS,
    SCATTERED,
    NEAR_EXACT_LIMIT,
    BY_ROWS,
    BY_COLUMNS,
    RANDOM_CELLS,
    SCATTERED_PAIRS,
    NEAR_PAIR_LIMIT,
    CUBE,
    CUBE_ACROSS,
    RANDOM_CUBE,
    RECORDS,
    NAMED_ROWS,
    MANY_PARTS,
    WORDS,
    ODD,
} Pattern;

static int64_t random_around(int64_t centre, int64_t width) {
    return centre - width / 2 + (int64_t)random_below((uint64_t)width);
}

static Key key_of(Runtime *rt, Pattern pattern, int64_t step, int64_t scale) {
    int64_t sign = random_below(2) ? 1 : -1;
    switch (pattern) {
    case RISING: return integer_key(rt, step);
    case FALLING: return integer_key(rt, scale - 3 * step);
    case CLUSTERED: return integer_key(rt, random_around(0, scale * scale));
    case TWO_CLUSTERS: return integer_key(rt, random_around(sign * 4000000000, scale * 8));
    case SCATTERED: return integer_key(rt, random_around(0, scale * scale) * 1009);
    case NEAR_EXACT_LIMIT:
        return integer_key(rt, random_around(scale % 2 ? EXACT_INTEGER_LIMIT : -EXACT_INTEGER_LIMIT, scale));
    case BY_ROWS: return pair_key(rt, step / scale, step % scale);
    case BY_COLUMNS: return pair_key(rt, -(step % scale), 5 - step / scale);
    case RANDOM_CELLS: return pair_key(rt, random_around(0, scale), random_around(0, scale));
    case SCATTERED_PAIRS: return pair_key(rt, random_around(0, scale) * 77, random_around(0, scale) * 1009);
    case NEAR_PAIR_LIMIT: {
        int64_t limit = scale % 2 ? INT32_MAX : INT32_MIN;
        return pair_key(rt, random_around(limit, 8), random_around(limit, scale));
    }
    case CUBE: return cube_key(rt, step / scale / 5, step / scale % 5 - 2, step % scale - 3);
    case CUBE_ACROSS: return cube_key(rt, step % 5, step / 5 % 4, scale % 2 ? step / 20 : -step / 20);
    case RANDOM_CUBE: return cube_key(rt, random_around(0, 6), random_around(0, 6), random_around(0, scale));
    case RECORDS:
        return path_key(rt,
                        spell("%" PRId64 ",field %" PRId64, step / (scale % 5 + 1), step % (scale % 5 + 1)));
    case NAMED_ROWS:
        return path_key(
            rt, spell("2,w%" PRIu64 ",%" PRId64, random_below((uint64_t)scale), random_around(0, 40)));
    case MANY_PARTS:
        return path_key(rt, spell("%.*s%" PRId64, (int)(scale % 20 + 1) * 2,
                                  "0,1,2,3,4,5,6,7,8,9,0,1,2,3,4,5,6,7,8,9,", step));
    case WORDS: return text_key(rt, spell("word %" PRIu64, random_below((uint64_t)(scale * scale))));
    case ODD: return odd_key(rt, (int64_t)random_below((uint64_t)(scale * scale)));
    }
    abort();
}

#define ON_KEY(suffix, ...)                                                                               \
    (key->form == FORM_INTEGER ? element_integer##suffix(&rt->cx, array, key->integers[0], ##__VA_ARGS__) \
     : key->form == FORM_TUPLE ? (tuple_add_text(&rt->cx, spelling_text(&key->spelling)),                 \
                                  element_tuple##suffix(&rt->cx, array, ##__VA_ARGS__))                   \
     : key->form == FORM_VALUE ? element_value##suffix(&rt->cx, array, key->values[0], ##__VA_ARGS__)     \
     : key->form == FORM_INTEGERS                                                                         \
         ? element_integers##suffix(&rt->cx, array, key->integers[0], key->integers[1], ##__VA_ARGS__)    \
     : key->form == FORM_VALUES                                                                           \
         ? element_values##suffix(&rt->cx, array, key->values[0], key->values[1], ##__VA_ARGS__)          \
         : element_text##suffix(&rt->cx, array, spelling_text(&key->spelling), ##__VA_ARGS__))

// Random operations

static void create_or_change(Runtime *rt, Array *array, Entry *entry, const Key *key) {
    double number = (double)random_below(1000);
    switch (random_below(5)) {
    case 0: CHECK(value_to_number(&rt->cx, ON_KEY(_get)) == entry->number); break;
    case 1: CHECK(ON_KEY(_number) == entry->number); break;
    case 2: ON_KEY(_set, entry->number = number); break;
    case 3: cell_store(&rt->cx, ON_KEY(), string_value(rt, spell("%g", entry->number = number))); break;
    default: CHECK(cell_increase(&rt->cx, ON_KEY(), number) == entry->number); entry->number += number;
    }
}

static void delete_element(Runtime *rt, Array *array, const Key *key) {
    if (key->form == FORM_TUPLE) {
        tuple_add_text(&rt->cx, spelling_text(&key->spelling));
        element_tuple_delete(&rt->cx, array);
    } else if (key->form == FORM_VALUE) {
        element_value_delete(&rt->cx, array, key->values[0]);
    } else {
        element_text_delete(&rt->cx, array, spelling_text(&key->spelling));
    }
}

static void operate(Runtime *rt, Array *array, Model *model, const Key *key, bool deleting) {
    Text text = spelling_text(&key->spelling);
    Entry **link = model_link(model, text);
    CHECK_THAT(value_is_absent(ON_KEY(_peek)) == !*link, "existence of \"%.*s\" in form %d",
               TEXT_ARGUMENTS(text), key->form);
    if (deleting) {
        delete_element(rt, array, key);
        model_unlink(model, link);
    } else {
        create_or_change(rt, array, model_entry(model, &key->spelling), key);
    }
    CHECK(array_length(array) == model->count);
    value_release(&rt->cx.heap, key->values[0]);
    value_release(&rt->cx.heap, key->values[1]);
}

// Visits every key once, deleting `percent` of them on the way. Returns a digest of their order.
static uint64_t compare_keys(Runtime *rt, Array *array, Model *model, uint64_t percent) {
    uint64_t digest = 0;
    size_t expected = model->count;
    model->visits++;
    long last_inserted = -1;
    Keys *keys = keys_of(&rt->cx.heap, array);
    for (; keys_remain(keys); expected--) {
        String *key = keys_next(&rt->cx, keys);
        Text text = string_text(key);
        Entry **link = model_link(model, text);
        CHECK_THAT(*link && (*link)->last_visit != model->visits, "visit to \"%.*s\"", TEXT_ARGUMENTS(text));
        if (*link) {
            (*link)->last_visit = model->visits;
            if (keys->kind == STORED_ENTRY) {
                CHECK_THAT((*link)->inserted > last_inserted, "order of \"%.*s\"", TEXT_ARGUMENTS(text));
                last_inserted = (*link)->inserted;
            }
            CHECK(element_text_number(&rt->cx, array, text) == (*link)->number);
            CHECK(element_key(&rt->cx, array, keys).value == element_text(&rt->cx, array, text).value);
        }
        if (random_below(100) < percent) {
            element_text_delete(&rt->cx, array, text);
            model_unlink(model, link);
        }
        for (size_t i = 0; i < text.length; i++)
            digest = digest * 1000003 + (unsigned char)text.bytes[i];
        string_release(&rt->cx.heap, key);
    }
    keys_free(&rt->cx.heap, keys);
    CHECK(expected == 0);
    return digest;
}

// Takes first keys, which must be those that a whole snapshot begins with, and adds others in between.
static void take_first_keys(Runtime *rt, Array *array, Model *model, Pattern pattern, int64_t scale) {
    for (uint64_t left = random_below(400); left && model->count; left--) {
        Keys *first = keys_first(&rt->cx.heap, array);
        Keys *all = keys_of(&rt->cx.heap, array);
        CHECK(keys_advance(&rt->cx.heap, first) && keys_advance(&rt->cx.heap, all) && !keys_remain(first));
        Text text = string_text(keys_string(&rt->cx, first));
        CHECK(text_equal(text, string_text(keys_string(&rt->cx, all))));
        element_key_delete(&rt->cx, array, first);
        model_unlink(model, model_link(model, text));
        keys_free(&rt->cx.heap, first);
        keys_free(&rt->cx.heap, all);
        if (random_below(3) == 0) {
            Key key = key_of(rt, pattern, (int64_t)random_below(2000), scale);
            operate(rt, array, model, &key, false);
        }
    }
}

static void refill(Runtime *rt, Array *array, Model *model, size_t count) {
    Value *cells = array_refill(&rt->cx.heap, array, count);
    model_clear(model);
    for (size_t i = 0; i < count; i++) {
        Spelling key = spell("%zu", i + 1);
        model_entry(model, &key)->number = (double)(i + 1);
        cells[i] = string_value(rt, key);
    }
}

static void run_phase(Runtime *rt, Array *array, Model *model) {
    static const char *const separators[] = {"\034", "\034", "\034", "\034", "\034", ":", "1", ""};
    special_set(rt, SPECIAL_SUBSEP, string_value(rt, spell("%s", separators[random_below(8)])));
    Pattern pattern = (Pattern)random_below(ODD + 1);
    int64_t scale = 2 + (int64_t)random_below(60);
    bool deletes = random_below(3); // one deletion is enough to have every tuple hashed
    uint64_t deletions = deletes ? random_below(3) * 35 : 0;
    bool sliding = deletes && random_below(3) == 0;
    for (int64_t step = 0, steps = (int64_t)random_below(2000); step < steps; step++) {
        Key key = key_of(rt, random_below(50) ? pattern : (Pattern)random_below(ODD + 1), step, scale);
        operate(rt, array, model, &key, !sliding && random_below(100) < deletions);
        if (sliding) {
            key = key_of(rt, pattern, step - 2 * scale, scale);
            operate(rt, array, model, &key, true);
        }
    }
    if (random_below(5) == 0)
        take_first_keys(rt, array, model, pattern, scale);
}

static uint64_t run_against_model(uint64_t hash_seed) {
    enum { PHASES = 400 };
    Runtime *rt = runtime_new((Settings){0});
    rt->cx.heap.hash_seed = hash_seed;
    Model *model = memory_allocate_zeroed(1, sizeof(Model));
    Array *array = array_new(&rt->cx.heap);
    uint64_t digest = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        run_phase(rt, array, model);
        digest = digest * 31 + compare_keys(rt, array, model, random_below(3) ? 0 : 90 + random_below(20));
        if (random_below(8) == 0) {
            refill(rt, array, model, random_below(100));
        } else if (random_below(5) == 0) {
            array_clear(&rt->cx.heap, array);
            model_clear(model);
        } else if (random_below(8) == 0) {
            array_release(&rt->cx.heap, array);
            array = array_new(&rt->cx.heap);
            model_clear(model);
        }
    }
    array_release(&rt->cx.heap, array);
    model_clear(model);
    free(model);
    CHECK(runtime_free(rt) == 0);
    return digest;
}

static void test_contents_and_order_under_two_seeds(void) {
    uint64_t start = random_state;
    uint64_t first = run_against_model(1);
    random_state = start;
    CHECK(run_against_model(0xC0FFEE1234567) == first);
}

// Layout

enum { SIDE = 300, MANY = SIDE * SIDE, SCRAMBLER = 48271 }; // the last is prime to MANY

static int64_t rising(int64_t i) {
    return i;
}

static int64_t falling(int64_t i) {
    return MANY - 1 - i;
}

static int64_t transposed(int64_t i) {
    return i % SIDE * SIDE + i / SIDE;
}

static int64_t scrambled(int64_t i) {
    return i * SCRAMBLER % MANY;
}

static Cell cube_element(Runtime *rt, Array *array, int64_t i, int64_t j, int64_t k) {
    tuple_add_integer(&rt->cx.tuple, i);
    tuple_add_integer(&rt->cx.tuple, j);
    tuple_add_integer(&rt->cx.tuple, k);
    return element_tuple(&rt->cx, array);
}

static void check_dense(const Grid *grid) {
    CHECK_THAT(grid->count > MANY - SIDE && grid->cost < 2 * MANY, "%zu elements in %zu cells", grid->count,
               grid->cost);
}

static void test_sparse_tuples_have_no_grid(Runtime *rt) {
    Array *diagonal = array_new(&rt->cx.heap);
    Array *cloud = array_new(&rt->cx.heap);
    for (int64_t i = 0; i < MANY; i++) {
        cube_element(rt, diagonal, i, i, i);
        cube_element(rt, cloud, random_around(0, SIDE), random_around(0, SIDE), random_around(0, SIDE));
    }
    CHECK(!diagonal->paths->tuple_count && !cloud->paths->tuple_count);
    array_release(&rt->cx.heap, diagonal);
    array_release(&rt->cx.heap, cloud);
}

static void test_fill_order(Runtime *rt, int64_t (*order)(int64_t), bool outlier) {
    Array *list = array_new(&rt->cx.heap);
    Array *matrix = array_new(&rt->cx.heap);
    Array *cube = array_new(&rt->cx.heap);
    if (outlier) {
        cube_element(rt, cube, 1000000000, -5, 7);
        element_integer(&rt->cx, list, 4000000000);
        element_integers(&rt->cx, matrix, 1000000, 1000000);
    }
    for (int64_t i = 0; i < MANY; i++) {
        element_integer_set(&rt->cx, list, order(i) + 1, 1);
        element_integers_set(&rt->cx, matrix, order(i) / SIDE - 7, order(i) % SIDE - 7, 1);
        cube_element(rt, cube, order(i) / SIDE / 10, order(i) / SIDE % 10, order(i) % SIDE);
    }
    CHECK(window_elements(&list->dense) == MANY && list->dense.size < 2 * MANY);
    check_dense(&matrix->paths->pairs);
    check_dense(&cube->paths->grids.items[0]);
    if (order == rising)
        CHECK(cube->tables->texts.words_used < MANY / 10);
    array_release(&rt->cx.heap, cube);
    Keys *keys = keys_of(&rt->cx.heap, list);
    for (int64_t i = 1; i <= MANY; i++) {
        String *key = keys_next(&rt->cx, keys);
        CHECK(string_to_number(key) == (double)i);
        string_release(&rt->cx.heap, key);
    }
    keys_free(&rt->cx.heap, keys);
    array_release(&rt->cx.heap, list);
    array_release(&rt->cx.heap, matrix);
}

static void test_queues_stay_small(Runtime *rt, int64_t length, int64_t direction) {
    Array *array = array_new(&rt->cx.heap);
    element_integer(&rt->cx, array, 0);
    for (int64_t i = 1; i < MANY; i++) {
        element_integer_set(&rt->cx, array, direction * i, 1);
        element_integers_set(&rt->cx, array, direction * i / 10, i % 10, 1);
        Spelling key = spell("key %" PRId64, i);
        element_text(&rt->cx, array, spelling_text(&key));
        int64_t old = i - length;
        if (old > 0) {
            element_value_delete(&rt->cx, array, value_of_number((double)(direction * old)));
            key = spell("%" PRId64 "\034%" PRId64, direction * old / 10, old % 10);
            element_text_delete(&rt->cx, array, spelling_text(&key));
            key = spell("key %" PRId64, old);
            element_text_delete(&rt->cx, array, spelling_text(&key));
        }
    }
    size_t bound = 32 * (size_t)length + 512;
    const Tables *tables = array->tables;
    CHECK(array_length(array) == 3 * (size_t)length + 1);
    CHECK(array->dense.capacity < bound && tables->integers.count < 2);
    CHECK(array->paths->pairs.cost < bound && array->paths->hashed_pairs.capacity < bound);
    CHECK(tables->texts.word_capacity < bound && tables->texts.slot_count < bound);
    array_release(&rt->cx.heap, array);
}

static void test_clearing_forgets_a_large_size(Runtime *rt) {
    Array *array = array_new(&rt->cx.heap);
    for (int64_t count = MANY; count; count /= MANY) {
        for (int64_t i = 0; i < count; i++) {
            element_integer(&rt->cx, array, i);
            element_integer(&rt->cx, array, -1000003 * i);
            element_value(&rt->cx, array, value_of_number((double)i + 0.5));
        }
        array_clear(&rt->cx.heap, array);
    }
    CHECK(array->dense.size < FREE_CELLS && array->tables->integers.capacity == 0);
    CHECK(array->tables->texts.slot_count == 0);
    array_release(&rt->cx.heap, array);
}

// Taking keys from the front gives up a window that has holes, and must not disturb the order on the way.
static void test_draining(Runtime *rt, bool pairs) {
    Array *array = array_new(&rt->cx.heap);
    for (int64_t i = 0; i < MANY; i++)
        cell_exchange(pairs ? element_integers(&rt->cx, array, i / SIDE, i % SIDE * 2)
                            : element_integer(&rt->cx, array, 2 * i),
                      value_of_number((double)i));
    bool was_hashed = false;
    for (int64_t i = 0; i < MANY; i++) {
        Keys *keys = keys_first(&rt->cx.heap, array);
        CHECK(keys_advance(&rt->cx.heap, keys) && element_key_number(&rt->cx, array, keys) == (double)i);
        element_key_delete(&rt->cx, array, keys);
        keys_free(&rt->cx.heap, keys);
        was_hashed |=
            window_elements(&array->dense) + (pairs ? array->paths->pairs.count : 0) < array_length(array);
    }
    CHECK(was_hashed && !array_length(array));
    array_release(&rt->cx.heap, array);
}

static void test_subarrays(Runtime *rt) {
    size_t before = rt->cx.heap.live_arrays;
    Array *array = array_new(&rt->cx.heap);
    Array *row = cell_array(&rt->cx, element_integer(&rt->cx, array, 1));
    CHECK(cell_array(&rt->cx, element_text(&rt->cx, array, TEXT_LITERAL("1"))) == row);
    element_integer_set(&rt->cx, cell_array(&rt->cx, element_integers(&rt->cx, row, 2, 3)), 4, 5);
    array_retain(row);
    element_value_delete(&rt->cx, array, value_of_number(1));
    CHECK(element_integer_number(&rt->cx, cell_array(&rt->cx, element_integers(&rt->cx, row, 2, 3)), 4) == 5);
    array_release(&rt->cx.heap, row);
    CHECK(rt->cx.heap.live_arrays == before + 1);
    array_release(&rt->cx.heap, array);
}

// Neither limit needs its memory: pages that are only read are all one page, and a table takes its word for
// how much it holds.
static void test_limits_of_string_subscripts(Runtime *rt) {
    size_t length = (size_t)1 << 32;
    char *zeroes = mmap(NULL, length + TEXT_PADDING, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(zeroes != MAP_FAILED);
    TextTable roomy = {.slot_count = 16};
    CHECK_FATAL("limit of 4 GB", text_table_add(&rt->cx.heap, &roomy, (Text){zeroes, length}, 0));
    TextTable full = {.slot_count = 16, .words_used = ((size_t)32 << 30) / sizeof *full.words - 2};
    CHECK_FATAL("limit of 32 GB", text_table_add(&rt->cx.heap, &full, (Text){zeroes, 1}, 0));
    munmap(zeroes, length + TEXT_PADDING);
}

int main(void) {
    test_contents_and_order_under_two_seeds();
    Runtime *rt = runtime_new((Settings){0});
    rt->cx.heap.hash_seed = 1;
    int64_t (*const orders[])(int64_t) = {rising, falling, transposed, scrambled};
    for (size_t i = 0; i < 2 * COUNT_OF(orders); i++)
        test_fill_order(rt, orders[i / 2], i % 2);
    for (int64_t length = 1; length <= 1000; length *= 10) {
        test_queues_stay_small(rt, length, 1);
        test_queues_stay_small(rt, length, -1);
    }
    test_sparse_tuples_have_no_grid(rt);
    test_clearing_forgets_a_large_size(rt);
    test_draining(rt, false);
    test_draining(rt, true);
    test_subarrays(rt);
    test_limits_of_string_subscripts(rt);
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
