# A matrix product that is long enough for its inner loop, and not the compiling, to be the cost.
# sizes: 90 900 1940
BEGIN {
    n = 900
    for (i = 1; i <= n; i++)
        for (j = 1; j <= n; j++) { a[i, j] = (i + j) / n; b[i, j] = (i - 2 * j) / n }
    for (i = 1; i <= n; i++)
        for (j = 1; j <= n; j++) {
            sum = 0
            for (k = 1; k <= n; k++) sum += a[i, k] * b[k, j]
            c[i, j] = sum
        }
    for (i = 1; i <= n; i++)
        for (j = 1; j <= n; j++) total += c[i, j] / (i + j)
    printf "%.6f\n", total
}
