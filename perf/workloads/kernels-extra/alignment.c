#include <stdio.h>
enum { GENE = 1500, READ = 150 };
static long table[READ + 1][GENE + 1], seed = 11;
static long max(long a, long b) {
    return a > b ? a : b;
}
static void bases(char *s, int n) {
    while (n-- > 0)
        seed = seed * 16807 % 2147483647, *s++ = "ACGT"[seed % 4];
}
static long align(const char *a, const char *b) {
    long best = 0;
    for (int i = 1; i <= READ; i++)
        for (int j = 1; j <= GENE; j++) {
            long score = table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 2 : -1);
            score = max(score, max(table[i - 1][j], table[i][j - 1]) - 2);
            table[i][j] = max(score, 0);
            if (score > best)
                best = score;
        }
    return best;
}
int main(void) {
    char gene[GENE], read[READ];
    long total = 0, top = 0;
    bases(gene, GENE);
    for (int r = 1; r <= 700; r++) {
        bases(read, READ);
        long found = align(read, gene);
        total += found, top = max(top, found);
    }
    printf("%ld %ld\n", total, top);
}
