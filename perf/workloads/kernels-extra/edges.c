#include <stdio.h>
#include <stdlib.h>
enum { W = 480, H = 360 };
static int image[W * H], smooth[W * H];
static long histogram[256];
static void blur(const int *from, int *to) {
    for (int y = 1; y < H - 1; y++)
        for (int x = 1; x < W - 1; x++) {
            int sum = 0;
            for (int dy = -1; dy <= 1; dy++)
                for (int dx = -1; dx <= 1; dx++)
                    sum += from[(y + dy) * W + x + dx];
            to[y * W + x] = sum / 9;
        }
}
static void sobel(const int *p) {
    for (int y = 2; y < H - 2; y++)
        for (int x = 2; x < W - 2; x++) {
            int at = y * W + x;
            int gx =
                p[at - W + 1] + 2 * p[at + 1] + p[at + W + 1] - p[at - W - 1] - 2 * p[at - 1] - p[at + W - 1];
            int gy =
                p[at + W - 1] + 2 * p[at + W] + p[at + W + 1] - p[at - W - 1] - 2 * p[at - W] - p[at - W + 1];
            int strength = abs(gx) + abs(gy);
            histogram[strength > 255 ? 255 : strength]++;
        }
}
int main(void) {
    long weight = 0;
    for (int frame = 1; frame <= 160; frame++) {
        for (int y = 0; y < H; y++)
            for (int x = 0; x < W; x++)
                image[y * W + x] = ((x - frame) * (x - frame) + y * y) / 64 % 256;
        blur(image, smooth);
        sobel(smooth);
    }
    for (int level = 0; level < 256; level++)
        weight += level * histogram[level];
    printf("%ld %ld\n", histogram[255], weight);
}
