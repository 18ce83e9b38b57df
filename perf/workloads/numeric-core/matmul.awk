# Two-dimensional subscripts.
# sizes: 60 220 474
# contenders: gawk mawk
# yardsticks: numeric.c numeric.lua
BEGIN {
    n = 220
    for (i = 1; i <= n; i++)
        for (j = 1; j <= n; j++) { a[i, j] = (i + j) / n; b[i, j] = (i - 2 * j) / n }
    for (i = 1; i <= n; i++)
        for (j = 1; j <= n; j++) {
            s = 0
            for (k = 1; k <= n; k++) s += a[i, k] * b[k, j]
            c[i, j] = s
        }
    for (i = 1; i <= n; i++) trace += c[i, i]
    printf "%.6f\n", trace
}
