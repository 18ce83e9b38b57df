# Gaussian elimination on a matrix passed to a function.
# sizes: 120 1200 2600
function eliminate(m, n,    i, j, k, f) {
    for (k = 1; k < n; k++)
        for (i = k + 1; i <= n; i++) {
            f = m[i, k] / m[k, k]
            for (j = k; j <= n; j++) m[i, j] -= f * m[k, j]
        }
}
BEGIN {
    n = 1200
    for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) a[i, j] = 1 / (i + j) + (i == j) * 2
    eliminate(a, n)
    for (i = 1; i <= n; i++) logdet += log(a[i, i])
    printf "%.9f\n", logdet
}
