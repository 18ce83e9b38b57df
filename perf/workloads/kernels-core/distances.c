#include <math.h>
#include <stdio.h>
enum { N = 11000 };
static double x[N], y[N], z[N];
static long bins[100], seed = 5;
static double next(void) {
    return (double)((seed = seed * 16807 % 2147483647) % 30000) / 1000;
}
int main(void) {
    for (int i = 0; i < N; i++)
        x[i] = next(), y[i] = next(), z[i] = next();
    for (int i = 0; i < N; i++)
        for (int j = i + 1; j < N; j++) {
            double a = x[i] - x[j], b = y[i] - y[j], c = z[i] - z[j];
            bins[(int)(sqrt(a * a + b * b + c * c) / 30 * 50)]++;
        }
    printf("%ld %ld %ld\n", bins[1], bins[25], bins[50]);
}
