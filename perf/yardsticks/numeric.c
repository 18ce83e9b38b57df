/* The numeric workloads as a C programmer would write them: the limit an awk can approach.
 * A size must appear here as it does in the awk program, and nowhere else: the harness replaces it in both.
 * cc -O2 -march=native -ffp-contract=off numeric.c -lm && ./a.out NAME */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void collatz(void) {
    long longest = 0, winner = 0;
    for (long start = 1; start < 400000; start++) {
        long steps = 0;
        for (long n = start; n != 1; steps++)
            n = n % 2 ? 3 * n + 1 : n / 2;
        if (steps > longest)
            longest = steps, winner = start;
    }
    printf("%ld %ld\n", winner, longest);
}

static long min(long a, long b) {
    return a < b ? a : b;
}

static void editdistance(void) {
    enum { N = 3500 };
    static char text[2 * N], *p = text, *q = text + N;
    static long row[N + 1];
    for (long i = 0, seed = 7; i < 2 * N; i++)
        text[i] = "ACGT"[(seed = seed * 16807 % 2147483647) % 4];
    for (long j = 0; j <= N; j++)
        row[j] = j;
    for (long i = 1; i <= N; i++) {
        long diagonal = row[0];
        row[0] = i;
        for (long j = 1; j <= N; j++) {
            long best = min(diagonal + (p[i - 1] != q[j - 1]), min(row[j], row[j - 1]) + 1);
            diagonal = row[j], row[j] = best;
        }
    }
    printf("%ld\n", row[N]);
}

static double fibonacci(double n) {
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static void fib(void) {
    volatile double n = 38;
    printf("%.0f\n", fibonacci(n));
}

static void mandelbrot(void) {
    long n = 900, total = 0;
    for (long row = 0; row < n; row++)
        for (long col = 0; col < n; col++) {
            double cr = 2.0 * (double)col / (double)n - 1.5, ci = 2.0 * (double)row / (double)n - 1, zr = 0,
                   zi = 0;
            long k = 0;
            for (; k < 200 && zr * zr + zi * zi <= 4; k++) {
                double t = zr * zr - zi * zi + cr;
                zi = 2 * zr * zi + ci, zr = t;
            }
            total += k;
        }
    printf("%ld\n", total);
}

static void matmul(void) {
    enum { N = 220 };
    static double a[N + 1][N + 1], b[N + 1][N + 1], c[N + 1][N + 1];
    double trace = 0;
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++)
            a[i][j] = (i + j) / (double)N, b[i][j] = (i - 2 * j) / (double)N;
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++)
            for (int k = 1; k <= N; k++)
                c[i][j] += a[i][k] * b[k][j];
    for (int i = 1; i <= N; i++)
        trace += c[i][i];
    printf("%.6f\n", trace);
}

static void nbody(void) {
    static double x[9], y[9], m[9], vx[9], vy[9], dt = 0.001;
    volatile int bodies = 8;
    int n = bodies;
    for (int i = 1; i <= n; i++)
        x[i] = i, y[i] = i * i / 10.0, m[i] = 1.0 / i;
    for (int t = 0; t < 250000; t++) {
        for (int i = 1; i <= n; i++)
            for (int j = i + 1; j <= n; j++) {
                double dx = x[i] - x[j], dy = y[i] - y[j], d = dx * dx + dy * dy + 0.01,
                       f = dt / (d * sqrt(d));
                vx[i] -= dx * m[j] * f, vy[i] -= dy * m[j] * f;
                vx[j] += dx * m[i] * f, vy[j] += dy * m[i] * f;
            }
        for (int i = 1; i <= n; i++)
            x[i] += dt * vx[i], y[i] += dt * vy[i];
    }
    printf("%.9f %.9f\n", x[1], y[1]);
}

static void sort(double *a, long lo, long hi) {
    if (lo >= hi)
        return;
    double pivot = a[(lo + hi) / 2];
    long i = lo, j = hi;
    while (i <= j) {
        while (a[i] < pivot)
            i++;
        while (a[j] > pivot)
            j--;
        if (i <= j) {
            double t = a[i];
            a[i++] = a[j], a[j--] = t;
        }
    }
    sort(a, lo, j), sort(a, i, hi);
}

static void quicksort(void) {
    enum { N = 1000000 };
    static double v[N + 1];
    for (long i = 1, seed = 1; i <= N; i++)
        v[i] = (double)(seed = seed * 16807 % 2147483647);
    sort(v, 1, N);
    printf("%.0f %.0f %.0f\n", v[1], v[N / 2], v[N]);
}

static void sieve(void) {
    enum { LIMIT = 5000000 };
    static double composite[LIMIT + 1];
    long primes = 0;
    for (long i = 2; i <= LIMIT; i++)
        if (!composite[i]) {
            primes++;
            for (long j = i * i; j <= LIMIT; j += i)
                composite[j] = 1;
        }
    printf("%ld\n", primes);
}

int main(int argc, char **argv) {
#define RUN(name)                             \
    if (argc == 2 && !strcmp(argv[1], #name)) \
    return name(), 0
    RUN(collatz);
    RUN(editdistance);
    RUN(fib);
    RUN(mandelbrot);
    RUN(matmul);
    RUN(nbody);
    RUN(quicksort);
    RUN(sieve);
    return 2;
}
