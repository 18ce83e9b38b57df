# A five-point stencil on a two-dimensional grid whose border is never set.
# sizes: 4 600 6000
BEGIN {
    n = 400; steps = 600
    for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) u[i, j] = (i * j) % 17
    for (t = 0; t < steps; t++) {
        for (i = 1; i <= n; i++)
            for (j = 1; j <= n; j++) v[i, j] = 0.2 * (u[i, j] + u[i - 1, j] + u[i + 1, j] + u[i, j - 1] + u[i, j + 1])
        for (i = 1; i <= n; i++)
            for (j = 1; j <= n; j++) u[i, j] = v[i, j]
    }
    printf "%.9f %.9f\n", u[1, 1], u[n / 2, n / 2]
}
