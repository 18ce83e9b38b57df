# PageRank on a sparse matrix kept as link[i, j], walked with for-in and split.
# sizes: 0.1 1 10
# arguments: -v scale={size}
function draw() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
BEGIN {
    seed = 9; n = 20000
    for (e = 0; e < 100000; e++) {
        i = int(draw() * n); j = int(draw() ^ 2 * n)
        if (!((i, j) in link)) { link[i, j] = 1; out[i]++ }
    }
    for (i = 0; i < n; i++) rank[i] = 1 / n
    for (step = 0; step < 4 * scale; step++) {
        for (i = 0; i < n; i++) fresh[i] = 0.15 / n
        for (k in link) { split(k, ends, SUBSEP); fresh[ends[2]] += 0.85 * rank[ends[1]] / out[ends[1]] }
        for (i = 0; i < n; i++) rank[i] = fresh[i]
    }
    printf "%.6g %.6g\n", rank[0], rank[100]
}
