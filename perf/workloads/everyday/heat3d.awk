# The heat equation in three dimensions, on u[i, j, k].
# sizes: 0.1 1 10
# arguments: -v scale={size}
BEGIN {
    n = 30
    for (i = 0; i <= n + 1; i++) for (j = 0; j <= n + 1; j++) for (k = 0; k <= n + 1; k++) u[i, j, k] = (i == 0) * 100
    for (t = 0; t < 10 * scale; t++) {
        for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) for (k = 1; k <= n; k++)
            v[i, j, k] = u[i, j, k] + 0.1 * (u[i - 1, j, k] + u[i + 1, j, k] + u[i, j - 1, k] + u[i, j + 1, k] + \
                                             u[i, j, k - 1] + u[i, j, k + 1] - 6 * u[i, j, k])
        for (key in v) u[key] = v[key]
    }
    printf "%.10g\n", u[3, 15, 15]
}
