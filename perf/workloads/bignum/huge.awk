# A factorial, a Fibonacci number and a power, each of tens of thousands of digits or more.
# sizes: 10000 40000 120000
# arguments: -M -v n={size}
# peers: gawk
BEGIN {
    factorial = b = 1
    for (i = 2; i <= n; i++) factorial *= i
    for (i = 0; i < 4 * n; i++) { c = a + b; a = b; b = c }
    power = 7 ^ (30 * n)
    digits = (power * factorial % (power - a)) ""
    print length(digits), substr(digits, 1, 40), a % 1000000007
}
