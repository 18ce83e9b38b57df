#include "runtime/base/suggest.h"

#include "runtime/base/ascii.h"
#include "runtime/base/size.h"

enum {
    MAX_NAME_LENGTH = 63, // longer names get no suggestion, so the table below needs no allocation
    BYTES_PER_SLIP = 3,   // a misspelling has at most one wrong letter in this many; more make another name
};

static bool same_ignoring_case(char left, char right) {
    return (left | CASE_BIT) == (right | CASE_BIT);
}

// The fewest insertions, deletions, replacements and swaps of neighbours that turn one into the other.
static size_t edit_distance(Text from, Text to) {
    unsigned char cost[MAX_NAME_LENGTH + 1][MAX_NAME_LENGTH + 1];
    for (size_t i = 0; i <= from.length; i++) {
        for (size_t j = 0; j <= to.length; j++) {
            size_t least = i + j;
            if (i && j) {
                least = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
                size_t replaced = !same_ignoring_case(from.bytes[i - 1], to.bytes[j - 1]);
                least = smaller(least, cost[i - 1][j - 1] + replaced);
            }
            if (i > 1 && j > 1 && from.bytes[i - 1] == to.bytes[j - 2] &&
                from.bytes[i - 2] == to.bytes[j - 1])
                least = smaller(least, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (unsigned char)least;
        }
    }
    return cost[from.length][to.length];
}

void suggestion_consider(Suggestion *suggestion, const char *candidate) {
    Text wanted = suggestion->wanted;
    Text offered = text_of(candidate);
    size_t longer = larger(wanted.length, offered.length);
    if (longer > MAX_NAME_LENGTH)
        return;
    size_t distance = edit_distance(wanted, offered);
    if (distance <= longer / BYTES_PER_SLIP && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
