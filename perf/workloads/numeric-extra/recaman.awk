# Sparse integer subscripts, tested with "in": Recaman's sequence, which steps back when it can.
# sizes: 80000 2500000 25000000
# arguments: -v terms={size}
BEGIN {
    seen[0]
    for (step = 1; step <= terms; step++) {
        back = at - step
        at = back > 0 && !(back in seen) ? back : at + step
        if (seen[at]++) repeats++
        if (at > highest) highest = at
    }
    print at, highest, repeats
}
