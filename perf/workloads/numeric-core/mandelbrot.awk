# Floating-point scalars in a tight loop.
# sizes: 150 900 2850
# yardsticks: numeric.c numeric.lua
BEGIN {
    n = 900
    for (row = 0; row < n; row++)
        for (col = 0; col < n; col++) {
            cr = 2 * col / n - 1.5; ci = 2 * row / n - 1
            zr = zi = 0
            for (k = 0; k < 200 && zr * zr + zi * zi <= 4; k++) {
                t = zr * zr - zi * zi + cr
                zi = 2 * zr * zi + ci
                zr = t
            }
            total += k
        }
    print total
}
