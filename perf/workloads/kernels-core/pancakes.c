#include <stdio.h>
enum { N = 10 };
int main(void) {
    long order[N], left[N], p[N], most = 0, total = 0, r = N, flips, k, t;
    for (long i = 0; i < N; i++)
        order[i] = i;
    for (;;) {
        for (; r > 1; r--)
            left[r - 1] = r;
        for (long i = 0; i < N; i++)
            p[i] = order[i];
        for (flips = 0; (k = p[0]); flips++)
            for (long i = 0; i < k - i; i++)
                t = p[i], p[i] = p[k - i], p[k - i] = t;
        if (flips > most)
            most = flips;
        total += flips;
        for (;; r++) {
            if (r == N)
                return printf("%ld %ld\n", most, total) < 0;
            t = order[0];
            for (long i = 0; i < r; i++)
                order[i] = order[i + 1];
            order[r] = t;
            if (--left[r] > 0)
                break;
        }
    }
}
