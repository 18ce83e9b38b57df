# A seven-point stencil in three dimensions, on u[i, j, k] with one hot face.
# sizes: 4 700 7000
BEGIN {
    n = 64; steps = 700
    for (i = 0; i <= n + 1; i++) for (j = 0; j <= n + 1; j++) for (k = 0; k <= n + 1; k++) u[i, j, k] = (i == 0) * 100 + (j * k) % 7
    for (t = 0; t < steps; t++) {
        for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) for (k = 1; k <= n; k++)
            v[i, j, k] = u[i, j, k] + 0.1 * (u[i - 1, j, k] + u[i + 1, j, k] + u[i, j - 1, k] + u[i, j + 1, k] + \
                                             u[i, j, k - 1] + u[i, j, k + 1] - 6 * u[i, j, k])
        for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) for (k = 1; k <= n; k++) u[i, j, k] = v[i, j, k]
    }
    printf "%.9f %.9f\n", u[3, 5, 7], u[n / 2, n / 2, n / 2]
}
