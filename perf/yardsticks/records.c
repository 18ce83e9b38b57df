/* Three record workloads written for this one input, on one thread: the limit an awk can approach.
 * It trusts its input, so it is a yardstick and no model for the product.
 * cc -O2 -march=native records.c && ./a.out sum|filter|select table.tsv */
#include <fcntl.h>
#include <immintrin.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 1 << 17, COLUMNS = 10 };
static char in[BLOCK + 64], out[2 * BLOCK];
static int ends[BLOCK + 64];

static double number(const char *p, const char *end) {
    long digits = 0, scale = 1, fraction = 0;
    for (; p < end; p++)
        if (*p == '.')
            fraction = 1;
        else
            digits = digits * 10 + (*p - '0'), scale *= fraction ? 10 : 1;
    return (double)digits / (double)scale;
}

static int find_separators(long size) {
    int n = 1;
    ends[0] = -1;
    memset(in + size, 0, 32);
    for (int at = 0; at < size; at += 32) {
        __m256i v = _mm256_loadu_si256((void *)(in + at));
        unsigned mask = _mm256_movemask_epi8(_mm256_cmpeq_epi8(v, _mm256_set1_epi8('\t')) |
                                             _mm256_cmpeq_epi8(v, _mm256_set1_epi8('\n')));
        for (; mask; mask &= mask - 1)
            ends[n++] = at + __builtin_ctz(mask);
    }
    return n;
}

// `row` points at the end before the row's first field.
static inline double field(const int *row, int column) {
    return number(in + row[column - 1] + 1, in + row[column]);
}

static inline char *copy(char *to, const int *row, int first, int last, char terminator) {
    int length = row[last] - row[first - 1];
    memcpy(to, in + row[first - 1] + 1, length);
    to[length - 1] = terminator;
    return to + length;
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    int descriptor = open(argv[2], O_RDONLY);
    if (descriptor < 0)
        return 2;
    bool sums = strcmp(argv[1], "sum") == 0, selects = strcmp(argv[1], "select") == 0;
    double price = 0, weight = 0;
    for (long kept = 0, got; (got = read(descriptor, in + kept, BLOCK - kept)) > 0;) {
        int count = find_separators(kept + got), *row = ends;
        char *to = out;
        for (; row + COLUMNS < ends + count; row += COLUMNS) {
            if (sums) {
                price += field(row, 4);
                weight += field(row, 9);
            } else if (selects) {
                to = copy(to, row, 1, 1, '\t');
                to = copy(to, row, 3, 3, '\t');
                to = copy(to, row, 8, 8, '\n');
            } else if (field(row, 4) > 900 && field(row, 6) < 25) {
                to = copy(to, row, 1, COLUMNS, '\n');
            }
        }
        fwrite(out, 1, to - out, stdout);
        kept = kept + got - (row[0] + 1);
        memmove(in, in + row[0] + 1, kept);
    }
    if (sums)
        printf("%.2f %.4f\n", price, weight);
}
