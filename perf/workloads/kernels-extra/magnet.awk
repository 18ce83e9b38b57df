# Physics: the Ising model of a magnet on a grid that wraps round, with a table of odds on negative subscripts.
# sizes: 5 1500 15000
BEGIN {
    L = 128; temperature = 2.4; seed = 9
    for (e = -8; e <= 8; e += 4) odds[e] = exp(-e / temperature)
    for (i = 0; i < L; i++) for (j = 0; j < L; j++) spin[i][j] = 1
    magnetism = L * L
    for (sweep = 1; sweep <= 1500; sweep++) {
        for (i = 0; i < L; i++)
            for (j = 0; j < L; j++) {
                around = spin[(i + 1) % L][j] + spin[(i + L - 1) % L][j] + spin[i][(j + 1) % L] + spin[i][(j + L - 1) % L]
                change = 2 * spin[i][j] * around
                seed = seed * 16807 % 2147483647
                if (seed / 2147483647 < odds[change]) {
                    spin[i][j] = -spin[i][j]
                    magnetism += 2 * spin[i][j]; flips++
                }
            }
        total += magnetism
    }
    printf "%d %.0f\n", flips, total
}
