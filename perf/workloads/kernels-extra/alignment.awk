# Dynamic programming: Smith and Waterman's local alignment of reads to a gene, in a table with an unset border.
# sizes: 1 700 7000
function max(a, b) { return a > b ? a : b }
function bases(n,    s) {
    while (n-- > 0) { seed = seed * 16807 % 2147483647; s = s substr("ACGT", seed % 4 + 1, 1) }
    return s
}
function align(read, gene,    a, b, n, m, i, j, score, best) {
    n = split(read, a, ""); m = split(gene, b, "")
    for (i = 1; i <= n; i++)
        for (j = 1; j <= m; j++) {
            score = H[i - 1, j - 1] + (a[i] == b[j] ? 2 : -1)
            score = max(score, max(H[i - 1, j], H[i, j - 1]) - 2)
            H[i, j] = max(score, 0)
            if (score > best) best = score
        }
    return best
}
BEGIN {
    seed = 11
    gene = bases(1500)
    for (r = 1; r <= 700; r++) {
        found = align(bases(150), gene)
        total += found; top = max(top, found)
    }
    print total, top
}
