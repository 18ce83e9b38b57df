# int(a / b) and % on whole numbers: the digits of pi from a spigot, four at a time.
# sizes: 800 3800 12000
# arguments: -v digits={size}
BEGIN {
    terms = int(digits / 4) * 14
    for (i = 0; i <= terms; i++) rest[i] = 2000
    for (; terms > 0; terms -= 14) {
        carry = 0
        for (i = terms; i > 0; i--) {
            carry = carry * i + rest[i] * 10000
            rest[i] = carry % (2 * i - 1)
            carry = int(carry / (2 * i - 1))
        }
        printf "%04d", held + int(carry / 10000)
        held = carry % 10000
    }
    print ""
}
