#include "runtime/array/claim.h"

#include "runtime/array/element.h"
#include "runtime/array/pairs.h"
#include "runtime/base/size.h"

enum {
    // A loop that would create more than this may be meant to end in an error long before.
    MOST_CREATED = 1 << 28,
    // If the window has not come to cover the run after this many, the array is staying sparse.
    MOST_HASHED = 256,
};

#if defined(__x86_64__) && !defined(JITAWK_SANITIZE)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

// What is not a number has bits that, as a signed integer, lie from the first tag up to -1.
#define FIRST_TAGGED ((int64_t)((uint64_t)TAG_STRING << TAG_SHIFT))

typedef int64_t Lanes __attribute__((vector_size(64), aligned(8), may_alias));
enum { LANES = sizeof(Lanes) / sizeof(int64_t) };

typedef struct Found {
    bool unset, other; // a hole is among the others
} Found;

static inline Found look_singly(const Value *cells, size_t count) {
    Found found = {0};
    for (size_t i = 0; i < count; i++) {
        found.unset |= value_is_unset(cells[i]);
        found.other |= !value_is_number(cells[i]) && !value_is_unset(cells[i]);
    }
    return found;
}

FOR_EACH_PROCESSOR static Found look(const Value *cells, size_t count) {
    if (count < LANES)
        return look_singly(cells, count);
    Lanes unset = {0};
    Lanes other = {0};
    for (size_t at = 0; at < count; at += LANES) {
        Lanes bits = *(const Lanes *)&cells[smaller(at, count - LANES)];
        Lanes is_tagged = bits & ~(bits - FIRST_TAGGED); // in the sign bit, as are the others
        Lanes apart = bits ^ (int64_t)UNSET_BITS;
        unset |= is_tagged;
        other |= is_tagged & (apart | -apart);
    }
    int64_t any_unset = 0;
    int64_t any_other = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        any_unset |= unset[lane];
        any_other |= other[lane];
    }
    return (Found){any_unset < 0, any_other < 0};
}

static Claimed verdict(Found found) {
    return found.other ? CLAIMED_ANYTHING : found.unset ? CLAIMED_NUMERIC : CLAIMED_NUMBERS;
}

static size_t fill_holes(Value *cells, size_t count) {
    size_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        filled += value_is_absent(cells[i]);
        cells[i].bits -= value_is_absent(cells[i]) ? ABSENT_BITS - UNSET_BITS : 0;
    }
    return filled;
}

// A run in the dense window, or in one row of the grid.
typedef struct Run {
    Context *cx;
    Array *array;
    bool in_grid;
    int64_t row, low, count;
} Run;

static const Window *window_of(const Run *run) {
    return run->in_grid ? array_row(run->cx, run->array, run->row) : &run->array->dense;
}

static Value *cells_from(const Window *window, int64_t subscript) {
    return (Value *)window->items + window_offset(window, subscript);
}

// Creating one element the ordinary way grows the window well beyond it, and those are then filled in bulk.
static NOINLINE Claimed create_missing(const Run *run) {
    Array *array = run->array;
    int64_t end = run->low + run->count;
    if ((uint64_t)run->count > window_of(run)->size + MOST_CREATED || run->low < -PAIR_LIMIT ||
        end > PAIR_LIMIT)
        return CLAIMED_ANYTHING;
    if (run->in_grid && (!run->cx->usual_subsep || run->row < -PAIR_LIMIT || run->row > PAIR_LIMIT))
        return CLAIMED_ANYTHING;
    size_t hashed = 0;
    for (int64_t at = run->low; at < end && hashed < MOST_HASHED;) {
        const Window *window = window_of(run);
        if (!window_covers(window, at, 1)) {
            run->in_grid ? element_integers(run->cx, array, run->row, at)
                         : element_integer(run->cx, array, at);
            hashed += !window_covers(window_of(run), at++, 1);
            continue;
        }
        size_t covered = smaller((size_t)(end - at), window->size - window_offset(window, at));
        *(run->in_grid ? &array->grid_count : &array->dense_count) +=
            fill_holes(cells_from(window, at), covered);
        at += (int64_t)covered;
    }
    const Window *window = window_of(run);
    return window_covers(window, run->low, run->count)
               ? verdict(look(cells_from(window, run->low), (size_t)run->count))
               : CLAIMED_ANYTHING;
}

static ALWAYS_INLINE Claimed claim(Run run) {
    if (run.count <= 0)
        return CLAIMED_NUMBERS;
    const Window *window = window_of(&run);
    Claimed claimed = window_covers(window, run.low, run.count)
                          ? verdict(look(cells_from(window, run.low), (size_t)run.count))
                          : CLAIMED_ANYTHING;
    return claimed == CLAIMED_ANYTHING ? create_missing(&run) : claimed;
}

Claimed claim_dense(Context *cx, Array *array, int64_t low, int64_t count) {
    return claim((Run){cx, array, .low = low, .count = count});
}

Claimed claim_row(Context *cx, Array *array, int64_t row, int64_t low, int64_t count) {
    return claim((Run){cx, array, true, row, low, count});
}
