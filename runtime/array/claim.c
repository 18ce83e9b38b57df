#include "runtime/array/claim.h"

#include "runtime/array/element.h"
#include "runtime/array/pairs.h"
#include "runtime/base/size.h"

#include <stdlib.h>

enum {
    // A loop that would create more than this may be meant to end in an error long before.
    MOST_CREATED = 1 << 28,
    // If the window has not come to cover the run after this many, the array is staying sparse.
    MOST_HASHED = 256,
    // A grid with more rows fits no cache, and fetching a row then costs far more than scanning it.
    MOST_FINDINGS = 8192,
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
    if (found == CLAIMED_ANYTHING)
        return found;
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
    for (const Value *block = cells + BLOCK; block < last && found != CLAIMED_ANYTHING; block += BLOCK)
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

static Claimed look_at(Context *cx, Stretch stretch) {
    const Value *cells = stretch_cells(cx, stretch);
    if (!cells)
        return CLAIMED_ANYTHING;
    return look(cells, (size_t)stretch.count);
}

// Creating one element the ordinary way grows the window well beyond it, and those are then filled in bulk.
static NOINLINE void create_missing(Context *cx, Stretch stretch) {
    Array *array = stretch.array;
    bool in_grid = stretch.row != NO_ROW;
    int64_t end = stretch.low + stretch.count;
    if ((uint64_t)stretch.count > stretch_window(cx, stretch)->size + MOST_CREATED ||
        stretch.low < -PAIR_LIMIT || end > PAIR_LIMIT)
        return;
    if (in_grid && (!cx->usual_subsep || stretch.row < -PAIR_LIMIT || stretch.row > PAIR_LIMIT))
        return;
    size_t hashed = 0;
    for (int64_t at = stretch.low; at < end && hashed < MOST_HASHED;) {
        const Window *window = stretch_window(cx, stretch);
        Value *cell = NULL;
        if (!window_find(window, at, &cell)) {
            in_grid ? element_integers(cx, array, stretch.row, at) : element_integer(cx, array, at);
            hashed += !window_find(stretch_window(cx, stretch), at++, &cell);
            continue;
        }
        size_t covered = smaller((size_t)(end - at), window->size - window_offset(window, at));
        *(in_grid ? &array->grid_count : &array->dense_count) += fill_holes(cell, covered);
        at += (int64_t)covered;
    }
}

static Finding *finding_for(Context *cx, Array *array, int64_t row) {
    size_t count = array->findings ? array->findings->count : 1;
    while (count < smaller(array->grid.size, MOST_FINDINGS))
        count *= 2;
    if (!array->findings || count > array->findings->count) {
        Findings *findings = memory_allocate_zeroed(1, sizeof(Findings) + count * sizeof(Finding));
        findings->count = count;
        free(array->findings);
        array->findings = findings;
    }
    Finding *finding = finding_place(array->findings, row);
    if (!finding_holds(cx, finding, row))
        *finding = (Finding){row, cx->heap.spoilings};
    return finding;
}

// The rows of a picture in a[y * width + x] may have borders between them, so a short gap is scanned too.
static void remember(Context *cx, Stretch stretch, Range *known, Claimed claimed) {
    Range found = {stretch.low, stretch.low + stretch.count};
    Range common = range_intersection(*known, found);
    Stretch gap = {stretch.array, stretch.row, common.end, common.low - common.end};
    bool joins =
        range_size(*known) && gap.count <= stretch.count && (gap.count <= 0 || look_at(cx, gap) >= claimed);
    *known = joins ? range_joined(*known, found) : found;
}

Value *claim_by_scanning(Context *cx, Array *array, int64_t row, int64_t low, int64_t count, Claimed wanted) {
    Stretch stretch = {array, row, low, count};
    if (count <= 0)
        return stretch_cells(cx, stretch);
    Claimed found = look_at(cx, stretch);
    if (found == CLAIMED_ANYTHING) {
        create_missing(cx, stretch);
        found = look_at(cx, stretch);
    }
    Finding *finding = finding_for(cx, array, row);
    if (found >= CLAIMED_NUMERIC)
        remember(cx, stretch, &finding->numeric, CLAIMED_NUMERIC);
    if (found == CLAIMED_NUMBERS)
        remember(cx, stretch, &finding->numbers, CLAIMED_NUMBERS);
    return found >= wanted ? stretch_cells(cx, stretch) : NULL;
}
