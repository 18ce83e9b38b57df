# Arrays of arrays on integers: shortest paths between all pairs, by Floyd and Warshall.
# sizes: 60 250 540
# peers: gawk
BEGIN {
    n = 250; seed = 1
    for (i = 1; i <= n; i++)
        for (j = 1; j <= n; j++) {
            seed = seed * 16807 % 2147483647
            distance[i][j] = i == j ? 0 : 1 + seed % 1000
        }
    for (k = 1; k <= n; k++)
        for (i = 1; i <= n; i++)
            for (j = 1; j <= n; j++)
                if (distance[i][k] + distance[k][j] < distance[i][j])
                    distance[i][j] = distance[i][k] + distance[k][j]
    for (i in distance)
        for (j in distance[i]) total += distance[i][j]
    print total
}
