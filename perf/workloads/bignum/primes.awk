# A prime sieve and digit sums: word-sized integers as subscripts and elements.
# sizes: 50000 500000 5000000
# arguments: -M -v n={size}
# peers: gawk
BEGIN {
    for (i = 2; i <= n; i++) {
        if (composite[i]) continue
        for (j = i * i; j <= n; j += i) composite[j] = 1
        digits = 0
        for (rest = i; rest > 0; rest = int(rest / 10)) digits += rest % 10
        count[digits]++
    }
    for (digits = 1; digits <= 60; digits++) if (digits in count) print digits, count[digits]
}
