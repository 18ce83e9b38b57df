# A trajectory printed in full precision, with one column near 1e-30.
# sizes: 0.1 1 10
# arguments: -v scale={size}
BEGIN {
    x = y = z = 1
    for (i = 0; i < 400000 * scale; i++) {
        dx = 10 * (y - x); dy = x * (28 - z) - y; dz = x * y - 8 / 3 * z
        x += dx * 0.001; y += dy * 0.001; z += dz * 0.001
        printf "%.15e %.15e %.15e\n", x * 1e-30, y, z
    }
}
