# Integer arithmetic held in doubles: % and exact division.
# sizes: 20000 400000 4000000
# yardsticks: numeric.c numeric.lua
BEGIN {
    for (start = 1; start < 400000; start++) {
        steps = 0
        for (n = start; n != 1; steps++)
            n = n % 2 ? 3 * n + 1 : n / 2
        if (steps > longest) { longest = steps; winner = start }
    }
    print winner, longest
}
