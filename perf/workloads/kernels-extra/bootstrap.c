#include <math.h>
#include <stdio.h>
enum { PEOPLE = 5000, SAMPLES = 12000 };
static double height[PEOPLE + 1], weight[PEOPLE + 1], sorted[SAMPLES + 1];
static long seed = 3;
static double uniform(void) {
    return (double)(seed = seed * 48271 % 2147483647) / 2147483647;
}
static double correlation(int n) {
    double sx = 0, sy = 0, sxx = 0, syy = 0, sxy = 0;
    for (int i = 1; i <= n; i++) {
        int k = 1 + (int)(uniform() * n);
        sx += height[k], sy += weight[k];
        sxx += height[k] * height[k], syy += weight[k] * weight[k], sxy += height[k] * weight[k];
    }
    return (n * sxy - sx * sy) / sqrt((n * sxx - sx * sx) * (n * syy - sy * sy));
}
int main(void) {
    for (int i = 1; i <= PEOPLE; i++) {
        height[i] = 150 + 40 * uniform();
        weight[i] = height[i] / 2 - 30 + 35 * uniform();
    }
    for (int s = 1; s <= SAMPLES; s++) {
        double r = correlation(PEOPLE);
        int i = s;
        for (; i > 1 && sorted[i - 1] > r; i--)
            sorted[i] = sorted[i - 1];
        sorted[i] = r;
    }
    printf("%.9f %.9f\n", sorted[SAMPLES / 40], sorted[SAMPLES - SAMPLES / 40]);
}
