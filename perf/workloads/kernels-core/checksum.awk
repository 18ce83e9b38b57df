# A table-driven CRC with the bit functions, over bytes looked up by character.
# sizes: 200 80000 800000
BEGIN {
    for (i = 0; i < 256; i++) {
        c = i
        for (k = 0; k < 8; k++) c = and(c, 1) ? xor(3988292384, rshift(c, 1)) : rshift(c, 1)
        table[i] = c
        if (i >= 32 && i < 127) code[sprintf("%c", i)] = i
    }
    for (i = 0; i < 1000; i++) text = text sprintf("%c", 32 + i * i % 95)
    crc = 4294967295
    for (round = 0; round < 80000; round++)
        for (i = 1; i <= length(text); i++) crc = xor(table[and(xor(crc, code[substr(text, i, 1)]), 255)], rshift(crc, 8))
    printf "%.0f\n", xor(crc, 4294967295)
}
