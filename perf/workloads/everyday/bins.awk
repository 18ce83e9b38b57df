# A histogram and a 2-D density, with each bin keyed by its fractional position.
# sizes: 0.1 1 10
# arguments: -v scale={size}
function draw() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
function gauss() { return sqrt(-2 * log(draw())) * cos(6.283185307179586 * draw()) }
function floor(x) { return x < int(x) ? int(x) - 1 : int(x) }
BEGIN {
    seed = 2; width = 0.05
    for (i = 0; i < 400000 * scale; i++) {
        x = gauss(); y = gauss()
        count[floor(x / width) * width]++
        density[sprintf("%.1f", x), sprintf("%.1f", y)]++
    }
    print count[0], count[-0.05], density["0.1", "0.1"]
}
