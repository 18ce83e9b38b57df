# A small neural network in gawk's arrays of arrays, with global temporaries.
# sizes: 200 80000 800000
BEGIN {
    inputs = 64; hidden = 48
    for (h = 1; h <= hidden; h++) { out[h] = sin(h) / 10; for (i = 1; i <= inputs; i++) w[h][i] = cos(h * i) / 10 }
    for (step = 1; step <= 80000; step++) {
        for (i = 1; i <= inputs; i++) x[i] = (step * i) % 7 / 7
        guess = 0
        for (h = 1; h <= hidden; h++) {
            s = 0
            for (i = 1; i <= inputs; i++) s += w[h][i] * x[i]
            act[h] = s > 0 ? s : s / 10
            guess += act[h] * out[h]
        }
        error = (x[1] + x[2] - guess) / 1000
        for (h = 1; h <= hidden; h++) {
            g = error * out[h]; out[h] += error * act[h]
            for (i = 1; i <= inputs; i++) w[h][i] += g * x[i]
        }
    }
    printf "%.9f %.9f\n", out[1], w[2][3]
}
