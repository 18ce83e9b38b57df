#include "runtime/array/census.h"

enum { SAMPLE_SIZE = 15 };

// The first keys of a hash table are a random sample, and the median of one ignores outliers.
int64_t census_typical_key(const IntegerTable *table) {
    int64_t sorted[SAMPLE_SIZE] = {0};
    size_t count = 0;
    for (size_t i = 0; i < table->capacity && count < SAMPLE_SIZE; i++) {
        if (value_is_absent(table->slots[i].value))
            continue;
        size_t place = count++;
        for (; place && sorted[place - 1] > table->slots[i].key; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = table->slots[i].key;
    }
    return sorted[count / 2];
}

Range census_compact_range(const Census *census, size_t spread) {
    Range hull = range_of_one(census->pivot);
    Range best = hull;
    size_t count = 0;
    for (uint64_t rings = census->rings_used; rings; rings &= rings - 1) {
        int ring = __builtin_ctzl(rings);
        count += census->rings[ring].count;
        hull = range_joined(hull, census->rings[ring].hull);
        if (is_compact(range_size(hull), count, spread))
            best = hull;
    }
    return best;
}
