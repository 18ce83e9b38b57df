# A tiny numeric script.
# steps: 1000 100000 1000000 12000000
# arguments: -v n={size}
BEGIN { for (i = 1; i <= n; i++) total += i % 7 * sqrt(i); printf "%.3f\n", total }
