# Subscripts from -n to n, whose neighbours at both ends are never set: heat spreading along a rod.
# sizes: 80 2500 25000
# arguments: -v n=1000 -v steps={size}
BEGIN {
    for (i = -n; i <= n; i++) u[i] = exp(-(i / 50) ^ 2)
    for (t = 0; t < steps; t++) {
        for (i = -n; i <= n; i++) change[i] = 0.25 * (u[i - 1] - 2 * u[i] + u[i + 1])
        for (i = -n; i <= n; i++) u[i] += change[i]
    }
    for (i = -n; i <= n; i++) { heat += u[i]; moment += u[i] * i ^ 2 }
    printf "peak %.8f, heat %.6f, width %.6f\n", u[0], heat, sqrt(moment / heat)
}
