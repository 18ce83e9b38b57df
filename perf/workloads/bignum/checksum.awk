# A generator and a checksum whose products pass 2^53 but fit a word.
# sizes: 200000 2000000 20000000
# arguments: -M -v n={size}
# peers: gawk
BEGIN {
    for (i = 0; i < n; i++) {
        seed = (seed * 1103515245 + 12345) % 2147483648
        hash = xor(hash, rshift(seed, 23)) * 16777619 % 2 ^ 32
    }
    print seed, hash
}
