# Number theory: the ways to write a number as a sum, modulo a prime, in a table that starts unset.
# sizes: 500 20000 63000
BEGIN {
    n = 20000; prime = 1000000007
    ways[0] = 1
    for (part = 1; part <= n; part++)
        for (sum = part; sum <= n; sum++) ways[sum] = (ways[sum] + ways[sum - part]) % prime
    print ways[100], ways[n]
}
