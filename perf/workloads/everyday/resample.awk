# The standard error of a mean, by resampling a column that was stored as it was read.
# sizes: 0.1 1 10
# arguments: -v scale={size} column.txt
{ x[++n] = $1 }
END {
    seed = 7; rounds = 100 * scale
    for (b = 0; b < rounds; b++) {
        sum = 0
        for (i = 1; i <= n; i++) { seed = seed * 16807 % 2147483647; sum += x[seed % n + 1] }
        mean = sum / n; total += mean; squares += mean * mean
    }
    printf "%.6f %.6f %s\n", total / rounds, sqrt(squares / rounds - (total / rounds) ^ 2), x[1]
}
