# Permutations: whole numbers that are stored in arrays and then used as subscripts.
# sizes: 7 10 11
BEGIN {
    n = 10
    for (i = 0; i < n; i++) order[i] = i
    r = n
    while (1) {
        for (; r > 1; r--) left[r - 1] = r
        for (i = 0; i < n; i++) p[i] = order[i]
        for (flips = 0; k = p[0]; flips++)
            for (i = 0; i < k - i; i++) { t = p[i]; p[i] = p[k - i]; p[k - i] = t }
        if (flips > most) most = flips
        total += flips
        for (;; r++) {
            if (r == n) { print most, total; exit }
            t = order[0]
            for (i = 0; i < r; i++) order[i] = order[i + 1]
            order[r] = t
            if (--left[r] > 0) break
        }
    }
}
