# Negative two-dimensional subscripts, read before they are set: Conway's Life around the origin.
# sizes: 3 50 500
# arguments: -v radius=40 -v generations={size}
BEGIN {
    cell[0, -1] = cell[1, -1] = cell[-1, 0] = cell[0, 0] = cell[0, 1] = 1
    for (g = 1; g <= generations; g++) {
        for (x = -radius; x <= radius; x++)
            for (y = -radius; y <= radius; y++) {
                around = -cell[x, y]
                for (dx = -1; dx <= 1; dx++)
                    for (dy = -1; dy <= 1; dy++) around += cell[x + dx, y + dy]
                fate[x, y] = around == 3 || around == 2 && cell[x, y]
            }
        for (x = -radius; x <= radius; x++)
            for (y = -radius; y <= radius; y++) lives += cell[x, y] = fate[x, y]
    }
    print lives
}
