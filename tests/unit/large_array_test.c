// Arrays large enough to cross every threshold of size: tables that outgrow a near cache, blocks that come
// from huge pages, and windows that rise past their headroom. Each is compared with a plain vector as it is
// filled, thinned, refilled and cleared. array_test.c tries far more kinds of operation, on small arrays.
#include "runtime/array/element.h"
#include "runtime/lifecycle.h"
#include "tests/unit/check.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    KEYS = 600000,     // at eight bytes each, more than two huge pages
    SCRAMBLER = 48271, // prime to KEYS
    COLUMNS = 700,
    KEY_SIZE = 64,
};

// How the numbers below KEYS become subscripts.
typedef enum Family { RISING, FALLING, SPARSE, GRID, SPARSE_PAIRS, WORDS, FAMILY_COUNT } Family;

typedef struct Trial {
    Context *cx;
    Family family;
    Array *array;
    double *model; // by number; 0 where there is no element
    size_t count;
} Trial;

typedef struct Key {
    int64_t parts[2];
    char bytes[KEY_SIZE + TEXT_PADDING];
    Text text;
    size_t part_count; // 0 if it is to be given as text
} Key;

static void make_key(Key *key, Family family, int64_t number, bool as_text) {
    bool is_pair = family == GRID || family == SPARSE_PAIRS;
    int64_t spread = family == SPARSE || family == SPARSE_PAIRS ? 1009 : family == FALLING ? -1 : 1;
    key->parts[0] = (is_pair ? number / COLUMNS : number) * spread;
    key->parts[1] = number % COLUMNS * spread;
    key->part_count = as_text || family == WORDS ? 0 : 1 + (size_t)is_pair;
    if (key->part_count)
        return;
    int length = is_pair
                     ? snprintf(key->bytes, KEY_SIZE, "%" PRId64 "\034%" PRId64, key->parts[0], key->parts[1])
                 : family == WORDS ? snprintf(key->bytes, KEY_SIZE, "w%*" PRId64, (int)(number % 30), number)
                                   : snprintf(key->bytes, KEY_SIZE, "%" PRId64, key->parts[0]);
    key->text = (Text){key->bytes, (size_t)length};
}

#define ON_KEY(suffix, ...)                                                                              \
    (key.part_count == 1 ? element_integer##suffix(trial->cx, trial->array, key.parts[0], ##__VA_ARGS__) \
     : key.part_count == 2                                                                               \
         ? element_integers##suffix(trial->cx, trial->array, key.parts[0], key.parts[1], ##__VA_ARGS__)  \
         : element_text##suffix(trial->cx, trial->array, key.text, ##__VA_ARGS__))

static void delete_element(Trial *trial, int64_t number) {
    Key key = {0};
    make_key(&key, trial->family, number, true);
    element_text_delete(trial->cx, trial->array, key.text);
}

// Checks the element, and then gives it the value, or deletes it for 0. A few are reached by their spelling.
static void change(Trial *trial, int64_t number, double value) {
    Key key = {0};
    make_key(&key, trial->family, number, random_below(16) == 0);
    double *entry = &trial->model[number];
    CHECK_THAT(!value_is_absent(ON_KEY(_peek)) ? ON_KEY(_number) == *entry && *entry != 0 : *entry == 0,
               "element %" PRId64 " of family %d", number, trial->family);
    if (value != 0)
        ON_KEY(_set, value);
    else
        delete_element(trial, number);
    trial->count = trial->count - (*entry != 0) + (value != 0);
    *entry = value;
}

// Goes through the first `count` numbers, deleting all but `kept` in a hundred. Some values are fractions.
static void sweep(Trial *trial, int64_t count, int64_t stride, uint64_t kept) {
    for (int64_t i = 0; i < count; i++)
        change(trial, i * stride % KEYS,
               random_below(100) < kept ? (double)(i + 1) / (i < KEYS / 2 ? 1 : 2) : 0);
    CHECK(array_length(trial->array) == trial->count);
}

static void test_family(Trial *trial) {
    sweep(trial, KEYS, 1, 100);
    sweep(trial, KEYS, SCRAMBLER, 3);
    sweep(trial, KEYS / 4, 1, 90);

    array_clear(&trial->cx->heap, trial->array);
    memset(trial->model, 0, KEYS * sizeof *trial->model);
    trial->count = 0;
    sweep(trial, KEYS / 100, SCRAMBLER, 100);
    sweep(trial, KEYS / 100, SCRAMBLER, 0);
}

int main(void) {
    Runtime *rt = runtime_new((Settings){0});
    for (Family family = 0; family < FAMILY_COUNT; family++) {
        Trial trial = {&rt->cx, family, array_new(&rt->cx.heap),
                       memory_allocate_zeroed(KEYS, sizeof(double))};
        test_family(&trial);
        array_release(&rt->cx.heap, trial.array);
        free(trial.model);
    }
    CHECK(runtime_free(rt) == 0);
    return checks_finish();
}
