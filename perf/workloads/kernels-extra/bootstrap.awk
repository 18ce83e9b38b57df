# Statistics: a confidence interval for a correlation, by resampling, with the estimates kept in order.
# sizes: 40 12000 100000
function uniform() { seed = seed * 48271 % 2147483647; return seed / 2147483647 }
function correlation(n,    i, k, sx, sy, sxx, syy, sxy) {
    for (i = 1; i <= n; i++) {
        k = 1 + int(uniform() * n)
        sx += height[k]; sy += weight[k]
        sxx += height[k] * height[k]; syy += weight[k] * weight[k]; sxy += height[k] * weight[k]
    }
    return (n * sxy - sx * sy) / sqrt((n * sxx - sx * sx) * (n * syy - sy * sy))
}
BEGIN {
    people = 5000; samples = 12000; seed = 3
    for (i = 1; i <= people; i++) {
        height[i] = 150 + 40 * uniform()
        weight[i] = height[i] / 2 - 30 + 35 * uniform()
    }
    for (s = 1; s <= samples; s++) {
        r = correlation(people)
        for (i = s; i > 1 && sorted[i - 1] > r; i--) sorted[i] = sorted[i - 1]
        sorted[i] = r
    }
    printf "%.9f %.9f\n", sorted[int(samples / 40)], sorted[samples - int(samples / 40)]
}
