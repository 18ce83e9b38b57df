# Dynamic programming over substr().
# sizes: 600 3500 11000
# yardsticks: numeric.c numeric.lua
function min(a, b) { return a < b ? a : b }
function dna(len,    s) {
    while (len--) { seed = seed * 16807 % 2147483647; s = s substr("ACGT", seed % 4 + 1, 1) }
    return s
}
BEGIN {
    seed = 7; n = 3500; p = dna(n); q = dna(n)
    for (j = 0; j <= n; j++) row[j] = j
    for (i = 1; i <= n; i++) {
        diagonal = row[0]; row[0] = i
        for (j = 1; j <= n; j++) {
            best = min(diagonal + (substr(p, i, 1) != substr(q, j, 1)), min(row[j], row[j - 1]) + 1)
            diagonal = row[j]; row[j] = best
        }
    }
    print row[n]
}
