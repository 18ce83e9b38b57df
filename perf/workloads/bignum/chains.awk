# Collatz chains: integers that stay far below 2^53.
# sizes: 3000 30000 300000
# arguments: -M -v n={size}
# peers: gawk
BEGIN {
    for (start = 1; start <= n; start++) {
        steps = 0
        for (x = start; x != 1; steps++) x = x % 2 ? 3 * x + 1 : x / 2
        if (steps > most) { most = steps; best = start }
    }
    print best, most
}
