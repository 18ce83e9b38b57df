// The general path to an element: work out what the subscript spells, then ask that part of the array.
#include "runtime/array/element.h"

void cell_refuse_scalar(Context *cx) {
    report_fatal(&cx->reporter, "cannot assign a scalar to an element that is an array");
}

double cell_increase_slowly(Context *cx, Cell cell, double by) {
    double old = value_is_unset(*cell.value) ? 0 : value_to_number(cx, *cell.value);
    cell_assign(&cx->heap, cell, value_of_number(old + by));
    return old;
}

Array *cell_array_slowly(Context *cx, Cell cell) {
    if (!value_is_unset(*cell.value))
        report_fatal(&cx->reporter, "cannot use a scalar element as an array");
    cell_exchange(cell, value_of_array(array_new(&cx->heap)));
    return value_as_array(*cell.value);
}

#define NO_CELL ((Cell){0})

// What to do with the element. Each function below returns its cell, or if there is none, NO_CELL or a hole.
// They are inlined where the action is known, and make a call only as their last step, so that the common
// cases, a word or an integer, save no registers on their way.
typedef enum Action { FIND, CREATE, DELETE } Action;

// For a cell that a window covers.
static ALWAYS_INLINE Cell reach_covered(Action action, Cell cell) {
    if (action == CREATE && value_is_absent(*cell.value))
        window_fill_hole(cell);
    return cell;
}

static ALWAYS_INLINE Cell reach_integer(Context *cx, Array *array, Action action, int64_t key) {
    Cell cell;
    if (action == DELETE)
        value_release(&cx->heap, integers_take(&cx->heap, array, key));
    else if (window_find(&array->dense, key, &cell))
        return reach_covered(action, cell);
    else if (action == CREATE)
        return integers_uncovered_cell(&cx->heap, array, key);
    else if (array->tables)
        return (Cell){integer_table_find(&array->tables->integers, key)};
    return NO_CELL;
}

static ALWAYS_INLINE Cell reach_pair(Context *cx, Array *array, Action action, int64_t pair) {
    if (action == DELETE) {
        value_release(&cx->heap, paths_take_pair(array, pair));
        return NO_CELL;
    }
    Cell cell = NO_CELL;
    if (!paths_find_pair(array, pair_row(pair), pair_column(pair), &cell) && array->paths)
        cell.value = integer_table_find(&array->paths->hashed_pairs, pair);
    return action == FIND || (cell.value && cell_is_present(cell)) ? cell
                                                                   : paths_add_pair(&cx->heap, array, pair);
}

// `grid` is for the pattern of a key that is a tuple, or is NULL.
static ALWAYS_INLINE Cell reach_entry(Context *cx, Array *array, Action action, KeyKind kind, Text key,
                                      Grid *grid) {
    if (action != CREATE && !array->tables)
        return NO_CELL;
    TextTable *table = &array_tables(&cx->heap, array)->texts;
    uint32_t hash = text_table_hash(table, kind, key);
    uint32_t position = 0;
    Value *cell = text_table_find(table, kind, key, hash, &position);
    if (cell && action == DELETE) {
        text_table_delete(&cx->heap, table, position);
        return NO_CELL;
    }
    if (cell || action != CREATE)
        return (Cell){cell};
    return kind == KEY_TUPLE ? paths_add_tuple(&cx->heap, array, grid, key, hash)
                             : (Cell){text_table_add(&cx->heap, table, key, hash)};
}

// In a large table, the slots of the next group of neighbours are fetched while the program works on this
// one.
static ALWAYS_INLINE Cell reach_hashed_tuple(Context *cx, Array *array, Action action, Text tuple,
                                             Grid *grid) {
    const TextTable *table = array->tables ? &array->tables->texts : NULL;
    if (UNLIKELY(table && text_table_is_large(table)))
        __builtin_prefetch(text_table_slot(table, tuple_hash_nearby(table->seed, tuple, TUPLE_NEIGHBOURS)));
    return reach_entry(cx, array, action, KEY_TUPLE, tuple, grid);
}

// For a tuple that is no pair.
static ALWAYS_INLINE Cell reach_path(Context *cx, Array *array, Action action, Text tuple) {
    Grid *grid = paths_find_grid(array, tuple);
    int64_t column = 0;
    Window *row = grid ? grid_find_row(grid, tuple, &column) : NULL;
    Cell cell;
    if (row && window_find(row, column, &cell)) {
        if (action == FIND || (action == CREATE && cell_is_present(cell)))
            return cell;
        if (action == DELETE && cell_is_present(cell))
            paths_prepare_deletion(&cx->heap, array);
    } else if (grid && action == FIND && !array->tables->texts.has_tuples) {
        return NO_CELL;
    }
    return reach_hashed_tuple(cx, array, action, tuple, grid);
}

static NOINLINE Cell reach_long_path(Context *cx, Array *array, Action action, Text tuple) {
    return reach_path(cx, array, action, tuple);
}

// The usual lengths of tuple get a search each, in which the loops over the words are unrolled.
static ALWAYS_INLINE Cell reach_parts(Context *cx, Array *array, Action action, Text tuple) {
    if (tuple.length == tuple_length(3))
        return reach_path(cx, array, action, text_slice(tuple, 0, tuple_length(3)));
    if (tuple.length != tuple_length(2))
        return reach_long_path(cx, array, action, tuple);
    if (!tuple_is_pair(tuple))
        return reach_path(cx, array, action, text_slice(tuple, 0, tuple_length(2)));
    return reach_pair(
        cx, array, action,
        pair_pack(tuple_word_integer(tuple_word(tuple, 0)), tuple_word_integer(tuple_word(tuple, 1))));
}

static NOINLINE Cell reach_stored_tuple(Context *cx, Array *array, Action action, Text tuple) {
    return reach_parts(cx, array, action, tuple);
}

Cell element_of_tuple(Context *cx, Array *array, Text tuple) {
    return reach_stored_tuple(cx, array, CREATE, tuple);
}

static NOINLINE Cell reach_parsed_tuple(Context *cx, Array *array, Action action, Text key) {
    return reach_stored_tuple(cx, array, action, tuple_parse(&cx->parsed_tuple, key));
}

static NOINLINE Cell reach_plain_text(Context *cx, Array *array, Action action, Text key) {
    return reach_entry(cx, array, action, key.length <= SHORT_KEY ? KEY_SHORT : KEY_LONG, key, NULL);
}

static NOINLINE Cell reach_unusual_text(Context *cx, Array *array, Action action, Text key) {
    int64_t integer = 0;
    if (integer_recognize(key, &integer))
        return reach_integer(cx, array, action, integer);
    if (text_find_subsep(key) < key.length)
        return reach_parsed_tuple(cx, array, action, key);
    return reach_plain_text(cx, array, action, key);
}

static NOINLINE Cell reach_spelling(Context *cx, Array *array, Action action, Text key) {
    int64_t integer = 0;
    return action != DELETE && integer_recognize_short(key, &integer)
               ? reach_integer(cx, array, action, integer)
               : reach_unusual_text(cx, array, action, key);
}

// For text that the array's table is known not to hold as it stands.
static NOINLINE Cell reach_missing_text(Context *cx, Array *array, Action action, Text key, uint32_t hash) {
    int64_t integer = 0;
    if (integer_recognize(key, &integer) || text_find_subsep(key) < key.length)
        return reach_spelling(cx, array, action, key);
    return (Cell){action == CREATE ? text_table_add(&cx->heap, &array->tables->texts, key, hash) : NULL};
}

// Searches the text table first. If the key is there, it is no integer or tuple, and need not be parsed.
static ALWAYS_INLINE Cell reach_likely_text(Context *cx, Array *array, Action action, KeyKind kind,
                                            Text key) {
    const TextTable *table = &array->tables->texts;
    uint32_t hash = text_table_hash(table, kind, key);
    Value *cell = text_table_find(table, kind, key, hash, &(uint32_t){0});
    if (cell || (action == FIND && array_length(array) == table->count))
        return (Cell){cell};
    return reach_missing_text(cx, array, action, key, hash);
}

static NOINLINE Cell reach_long_text(Context *cx, Array *array, Action action, Text key) {
    return reach_likely_text(cx, array, action, KEY_LONG, key);
}

// The general forms

static ALWAYS_INLINE Cell reach_any_text(Context *cx, Array *array, Action action, Text key) {
    const Tables *tables = array->tables;
    if (action == DELETE || !tables || !tables->texts.count || tables->texts.has_tuples)
        return reach_spelling(cx, array, action, key);
    if (key.length == 1 && ascii_is_digit(key.bytes[0]))
        return reach_integer(cx, array, action, key.bytes[0] - '0');
    if (key.length == 1)
        return reach_likely_text(cx, array, action, KEY_SHORT, text_slice(key, 0, 1));
    return key.length <= SHORT_KEY ? reach_likely_text(cx, array, action, KEY_SHORT, key)
                                   : reach_long_text(cx, array, action, key);
}

static NOINLINE Cell reach_and_hint(Context *cx, Array *array, Action action, Text key, int64_t site) {
    Cell cell = reach_entry(cx, array, action, KEY_SHORT, key, NULL);
    if (action == CREATE || cell.value)
        *site_hint(cx, site) = (uint32_t)text_table_offset(&array->tables->texts, cell.value);
    return cell;
}

static ALWAYS_INLINE Cell reach_hinted(Context *cx, Array *array, Action action, Text key, int64_t site) {
    if (action == CREATE && array->tables && text_table_expects(&array->tables->texts, KEY_SHORT, key))
        return (Cell){text_table_open_entry(&array->tables->texts)};
    return reach_and_hint(cx, array, action, key, site);
}

static NOINLINE Cell reach_spelled_tuple(Context *cx, Array *array, Action action) {
    Text text = tuple_spell(&cx->digits, tuple_take(&cx->tuple), special_text(cx, SPECIAL_SUBSEP));
    return reach_spelling(cx, array, action, text);
}

static ALWAYS_INLINE Cell reach_tuple(Context *cx, Array *array, Action action) {
    return LIKELY(cx->usual_subsep) ? reach_parts(cx, array, action, tuple_take(&cx->tuple))
                                    : reach_spelled_tuple(cx, array, action);
}

static NOINLINE Cell reach_spelled_value(Context *cx, Array *array, Action action, Value key) {
    value_append(cx, buffer_clear(&cx->digits), key, SPECIAL_CONVFMT);
    return reach_spelling(cx, array, action, buffer_text(&cx->digits));
}

static ALWAYS_INLINE Cell reach_any(Context *cx, Array *array, Action action, Value key) {
    int64_t integer = 0;
    if (value_holds_string(key))
        return reach_any_text(cx, array, action, string_text(value_as_string(key)));
    if (value_is_whole_within(key, EXACT_INTEGER_LIMIT, &integer))
        return reach_integer(cx, array, action, integer);
    return reach_spelled_value(cx, array, action, key);
}

static NOINLINE Cell reach_two_as_tuple(Context *cx, Array *array, Action action, Value first, Value second) {
    tuple_add_value(cx, first);
    tuple_add_value(cx, second);
    return reach_tuple(cx, array, action);
}

static ALWAYS_INLINE Cell reach_any_two(Context *cx, Array *array, Action action, Value first, Value second) {
    int64_t row = 0;
    int64_t column = 0;
    if (cx->usual_subsep && value_is_whole_within(first, PAIR_LIMIT, &row) &&
        value_is_whole_within(second, PAIR_LIMIT, &column))
        return reach_pair(cx, array, action, pair_pack(row, column));
    return reach_two_as_tuple(cx, array, action, first, second);
}

static ALWAYS_INLINE Cell reach_any_key(Context *cx, Array *array, Action action, const Keys *keys) {
    switch (keys->kind) {
    case STORED_INTEGER: return reach_integer(cx, array, action, keys->integer);
    case STORED_PAIR: return reach_pair(cx, array, action, (int64_t)*keys->current);
    case STORED_STRING: return reach_spelling(cx, array, action, string_text(keys->string));
    case STORED_ENTRY: break;
    }
    TextTable *table = array->tables && action != DELETE ? &array->tables->texts : NULL;
    Value *cell = table ? keys_cell_in(keys, table) : NULL;
    Text key = text_entry_key(keys_entry(keys));
    if (!cell && table && action == CREATE && key.length <= SHORT_KEY &&
        text_table_expects(table, KEY_SHORT, key))
        return (Cell){text_table_open_entry(table)}; // as when one struct is copied over another
    if (cell)
        return (Cell){cell};
    return key_is_tuple(key) ? reach_stored_tuple(cx, array, action, key)
                             : reach_plain_text(cx, array, action, key);
}

#define DEFINE_GENERAL_FORM(form, parameters, ...)                                                           \
    Cell element_##form(Context *cx, UNPARENTHESISED parameters) {                                           \
        return reach_##form(cx, array, CREATE __VA_OPT__(, ) __VA_ARGS__);                                   \
    }                                                                                                        \
    double element_##form##_number(Context *cx, UNPARENTHESISED parameters) {                                \
        Value value = *reach_##form(cx, array, CREATE __VA_OPT__(, ) __VA_ARGS__).value;                     \
        return value_is_unset(value) ? 0 : value_to_number(cx, value);                                       \
    }                                                                                                        \
    void element_##form##_set(Context *cx, UNPARENTHESISED parameters, double number) {                      \
        cell_store(cx, reach_##form(cx, array, CREATE __VA_OPT__(, ) __VA_ARGS__), value_of_number(number)); \
    }                                                                                                        \
    Value element_##form##_peek(Context *cx, UNPARENTHESISED parameters) {                                   \
        const Value *cell = reach_##form(cx, array, FIND __VA_OPT__(, ) __VA_ARGS__).value;                  \
        return cell ? *cell : VALUE_ABSENT;                                                                  \
    }

DEFINE_GENERAL_FORM(any_text, (Array * array, Text key), key)
DEFINE_GENERAL_FORM(tuple, (Array * array))
DEFINE_GENERAL_FORM(any, (Array * array, Value key), key)
DEFINE_GENERAL_FORM(any_two, (Array * array, Value first, Value second), first, second)
DEFINE_GENERAL_FORM(hinted, (Array * array, Text key, int64_t site), key, site)
DEFINE_GENERAL_FORM(any_key, (Array * array, const Keys *keys), keys)

void element_value_delete(Context *cx, Array *array, Value key) {
    reach_any(cx, array, DELETE, key);
}

void element_text_delete(Context *cx, Array *array, Text key) {
    reach_any_text(cx, array, DELETE, key);
}

void element_tuple_delete(Context *cx, Array *array) {
    reach_tuple(cx, array, DELETE);
}

void element_key_delete(Context *cx, Array *array, const Keys *keys) {
    reach_any_key(cx, array, DELETE, keys);
}
