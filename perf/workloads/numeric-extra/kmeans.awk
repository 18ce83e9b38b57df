# Points from a file, globals as temporaries, x ^ 2 and sqrt: k-means clustering.
# sizes: 2 50 500
# arguments: -v k=12 -v rounds={size} points.txt
{ x[NR] = $1; y[NR] = $2 }
END {
    for (c = 1; c <= k; c++) { cx[c] = x[c]; cy[c] = y[c] }
    for (round = 1; round <= rounds; round++) {
        delete sx; delete sy; delete members
        spread = 0
        for (i = 1; i <= NR; i++) {
            for (c = 1; c <= k; c++) {
                d = sqrt((x[i] - cx[c]) ^ 2 + (y[i] - cy[c]) ^ 2)
                if (c == 1 || d < least) { least = d; nearest = c }
            }
            sx[nearest] += x[i]; sy[nearest] += y[i]; members[nearest]++
            spread += least
        }
        for (c in members) { cx[c] = sx[c] / members[c]; cy[c] = sy[c] / members[c] }
    }
    for (c = 1; c <= k; c++) printf "%2d %5d %8.4f %8.4f\n", c, members[c], cx[c], cy[c]
    printf "mean distance %.6f\n", spread / NR
}
