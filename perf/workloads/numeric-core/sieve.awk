# Integer subscripts, written out of order.
# sizes: 200000 5000000 50000000
# yardsticks: numeric.c numeric.lua
BEGIN {
    limit = 5000000
    for (i = 2; i <= limit; i++)
        if (!(i in composite)) {
            primes++
            for (j = i * i; j <= limit; j += i) composite[j] = 1
        }
    print primes
}
