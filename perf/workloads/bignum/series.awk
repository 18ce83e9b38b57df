# Series and Newton's method on fractions of 200 bits.
# sizes: 100000 1000000 10000000
# arguments: -M -v n={size} -v PREC=200
# peers: gawk
BEGIN {
    root = 1.0
    for (k = 1; k <= n; k++) {
        zeta += 1 / (k * k)
        root = (root + k / root) / 2
        mean = 0.75 * mean + 0.25 * root
    }
    printf "%.55f\n%.55f\n%.55f\n", zeta, root, mean
}
