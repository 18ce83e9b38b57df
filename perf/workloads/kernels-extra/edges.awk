# Image work: blur each frame, find its edges with Sobel's operator and count them, in pictures kept as a[y * w + x].
# sizes: 1 160 1600
function abs(v) { return v < 0 ? -v : v }
function blur(from, to,    x, y, dx, dy, sum) {
    for (y = 1; y < h - 1; y++)
        for (x = 1; x < w - 1; x++) {
            sum = 0
            for (dy = -1; dy <= 1; dy++)
                for (dx = -1; dx <= 1; dx++) sum += from[(y + dy) * w + x + dx]
            to[y * w + x] = int(sum / 9)
        }
}
function sobel(p,    x, y, at, gx, gy, strength) {
    for (y = 2; y < h - 2; y++)
        for (x = 2; x < w - 2; x++) {
            at = y * w + x
            gx = p[at - w + 1] + 2 * p[at + 1] + p[at + w + 1] - p[at - w - 1] - 2 * p[at - 1] - p[at + w - 1]
            gy = p[at + w - 1] + 2 * p[at + w] + p[at + w + 1] - p[at - w - 1] - 2 * p[at - w] - p[at - w + 1]
            strength = abs(gx) + abs(gy)
            if (strength > 255) strength = 255
            histogram[strength]++
        }
}
BEGIN {
    w = 480; h = 360
    for (frame = 1; frame <= 160; frame++) {
        for (y = 0; y < h; y++)
            for (x = 0; x < w; x++) image[y * w + x] = int(((x - frame) ^ 2 + y * y) / 64) % 256
        blur(image, smooth)
        sobel(smooth)
    }
    for (level = 0; level < 256; level++) weight += level * histogram[level]
    printf "%d %.0f\n", histogram[255], weight
}
