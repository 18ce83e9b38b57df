#include <math.h>
#include <stdio.h>
enum { L = 128 };
static int spin[L][L];
int main(void) {
    double odds[17], temperature = 2.4;
    long seed = 9, magnetism = (long)L * L, flips = 0, total = 0;
    for (int e = -8; e <= 8; e += 4)
        odds[e + 8] = exp(-e / temperature);
    for (int i = 0; i < L; i++)
        for (int j = 0; j < L; j++)
            spin[i][j] = 1;
    for (int sweep = 1; sweep <= 1500; sweep++) {
        for (int i = 0; i < L; i++)
            for (int j = 0; j < L; j++) {
                int around = spin[(i + 1) % L][j] + spin[(i + L - 1) % L][j] + spin[i][(j + 1) % L] +
                             spin[i][(j + L - 1) % L];
                int change = 2 * spin[i][j] * around;
                seed = seed * 16807 % 2147483647;
                if ((double)seed / 2147483647 < odds[change + 8]) {
                    spin[i][j] = -spin[i][j];
                    magnetism += 2L * spin[i][j], flips++;
                }
            }
        total += magnetism;
    }
    printf("%ld %ld\n", flips, total);
}
