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
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

typedef double Lanes __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t Bits __attribute__((vector_size(32), aligned(8), may_alias));
enum { BLOCK = 4 * sizeof(Lanes) / sizeof(Value) };

static inline Claimed look_singly(const Value *cells, size_t count) {
    size_t others = 0;
    size_t unset = 0;
    for (size_t i = 0; i < count; i++) {
        others += !value_is_number(cells[i]);
        unset += value_is_unset(cells[i]);
    }
    return others > unset ? CLAIMED_ANYTHING : unset ? CLAIMED_NUMERIC : CLAIMED_NUMBERS;
}

// Whatever is not a number is a NaN, and makes a NaN of any sum that it is in.
static ALWAYS_INLINE bool sums_to_number(const Lanes lanes[4]) {
    Lanes sums = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
    sums += __builtin_shufflevector(sums, sums, 2, 3, 0, 1);
    return !__builtin_isunordered(sums[0], sums[1]);
}

static ALWAYS_INLINE Claimed look_closely(const Value *block) {
    Lanes set[4];
    for (size_t i = 0; i < COUNT_OF(set); i++) {
        Bits bits = ((const Bits *)block)[i];
        set[i] = (Lanes)(bits & (bits != (int64_t)UNSET_BITS));
    }
    return sums_to_number(set) ? CLAIMED_NUMERIC : look_singly(block, BLOCK);
}

static ALWAYS_INLINE Claimed look_at_block(const Value *block) {
    return LIKELY(sums_to_number((const Lanes *)block)) ? CLAIMED_NUMBERS : look_closely(block);
}

static ALWAYS_INLINE Claimed worse(Claimed a, Claimed b) {
    return a < b ? a : b;
}

// What is unset is mostly at the ends of a run, so the blocks in between are first summed all together.
FOR_EACH_PROCESSOR static Claimed look(const Value *cells, size_t count) {
    if (count < BLOCK)
        return look_singly(cells, count);
    const Value *last = cells + count - BLOCK;
    Claimed found = worse(look_at_block(cells), look_at_block(last));
    Lanes sums[4] = {0};
    for (const Value *block = cells + BLOCK; block < last; block += BLOCK) {
        const Lanes *lanes = (const Lanes *)block;
        sums[0] += lanes[0];
        sums[1] += lanes[1];
        sums[2] += lanes[2];
        sums[3] += lanes[3];
    }
    if (LIKELY(sums_to_number(sums)))
        return found;
    for (const Value *block = cells + BLOCK; block < last; block += BLOCK)
        found = worse(found, look_at_block(block));
    return found;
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
               ? look(cells_from(window, run->low), (size_t)run->count)
               : CLAIMED_ANYTHING;
}

static ALWAYS_INLINE Claimed claim(Run run) {
    if (run.count <= 0)
        return CLAIMED_NUMBERS;
    const Window *window = window_of(&run);
    Claimed claimed = window_covers(window, run.low, run.count)
                          ? look(cells_from(window, run.low), (size_t)run.count)
                          : CLAIMED_ANYTHING;
    return claimed == CLAIMED_ANYTHING ? create_missing(&run) : claimed;
}

Claimed claim_dense(Context *cx, Array *array, int64_t low, int64_t count) {
    return claim((Run){cx, array, .low = low, .count = count});
}

Claimed claim_row(Context *cx, Array *array, int64_t row, int64_t low, int64_t count) {
    return claim((Run){cx, array, true, row, low, count});
}
