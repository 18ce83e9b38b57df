/* Three record workloads written for this one input, on one thread: the limit an awk can approach.
 * It trusts its input, so it is a yardstick and no model for the product.
 * cc -O2 -march=native records.c && ./a.out sum|filter|select table.tsv */
#include <fcntl.h>
#include <immintrin.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK = 1 << 17, COLUMNS = 10 };
static char in[BLOCK + 64], out[2 * BLOCK];
static int ends[BLOCK + 64];

static double number(const char *p, const char *end) {
    long digits = 0, scale = 1, fraction = 0;
    for (; p < end; p++)
        if (*p == '.') fraction = 1;
        else digits = digits * 10 + (*p - '0'), scale *= fraction ? 10 : 1;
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
        for (; mask; mask &= mask - 1) ends[n++] = at + __builtin_ctz(mask);
    }
    return n;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int fd = open(argv[2], O_RDONLY), job = argv[1][1];
    double price = 0, weight = 0;
    for (long kept = 0, got; (got = read(fd, in + kept, BLOCK - kept)) > 0;) {
        int n = find_separators(kept + got), *e = ends;
        char *o = out;
#define FIELD(i) number(in + e[i - 1] + 1, in + e[i])
#define COPY(from, to, last) (o = (char *)memcpy(o, in + e[from - 1] + 1, e[to] - e[from - 1]) + e[to] - e[from - 1], o[-1] = last)
        for (; e + COLUMNS < ends + n; e += COLUMNS)
            if (job == 'u') price += FIELD(4), weight += FIELD(9);
            else if (job == 'e') COPY(1, 1, '\t'), COPY(3, 3, '\t'), COPY(8, 8, '\n');
            else if (FIELD(4) > 900 && FIELD(6) < 25) COPY(1, COLUMNS, '\n');
        fwrite(out, 1, o - out, stdout);
        kept = kept + got - (e[0] + 1);
        memmove(in, in + e[0] + 1, kept);
    }
    if (job == 'u') printf("%.2f %.4f\n", price, weight);
}
