# Small numeric arrays updated in a function.
# sizes: 8000 250000 2500000
# yardsticks: numeric.c numeric.lua
function step(dt,    i, j, dx, dy, d, f) {
    for (i = 1; i <= n; i++)
        for (j = i + 1; j <= n; j++) {
            dx = x[i] - x[j]; dy = y[i] - y[j]
            d = dx * dx + dy * dy + 0.01
            f = dt / (d * sqrt(d))
            vx[i] -= dx * m[j] * f; vy[i] -= dy * m[j] * f
            vx[j] += dx * m[i] * f; vy[j] += dy * m[i] * f
        }
    for (i = 1; i <= n; i++) { x[i] += dt * vx[i]; y[i] += dt * vy[i] }
}
BEGIN {
    n = 8
    for (i = 1; i <= n; i++) { x[i] = i; y[i] = i * i / 10; m[i] = 1 / i; vx[i] = vy[i] = 0 }
    for (t = 0; t < 250000; t++) step(0.001)
    printf "%.9f %.9f\n", x[1], y[1]
}
