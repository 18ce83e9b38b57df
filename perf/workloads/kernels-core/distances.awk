# Coordinates that arrive as text through split(), so that they are numeric strings, and a histogram of distances.
# sizes: 600 11000 35000
BEGIN {
    split("11000 30", setting); n = setting[1]; box = setting[2]; seed = 5
    for (i = 1; i <= n; i++) {
        line = ""
        for (k = 0; k < 3; k++) line = line " " (seed = seed * 16807 % 2147483647) % 30000 / 1000
        split(line, f); x[i] = f[1]; y[i] = f[2]; z[i] = f[3]
    }
    for (i = 1; i < n; i++)
        for (j = i + 1; j <= n; j++) {
            d = sqrt((x[i] - x[j]) ^ 2 + (y[i] - y[j]) ^ 2 + (z[i] - z[j]) ^ 2)
            bins[int(d / box * 50)]++
        }
    print bins[1], bins[25], bins[50]
}
