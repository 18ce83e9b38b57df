#include <math.h>
#include <stdio.h>
enum { INPUTS = 64, HIDDEN = 48 };
static double w[HIDDEN + 1][INPUTS + 1], x[INPUTS + 1], act[HIDDEN + 1], out[HIDDEN + 1];
int main(void) {
    for (int h = 1; h <= HIDDEN; h++) {
        out[h] = sin(h) / 10;
        for (int i = 1; i <= INPUTS; i++)
            w[h][i] = cos(h * i) / 10;
    }
    for (int step = 1; step <= 80000; step++) {
        for (int i = 1; i <= INPUTS; i++)
            x[i] = step * i % 7 / 7.0;
        double guess = 0;
        for (int h = 1; h <= HIDDEN; h++) {
            double s = 0;
            for (int i = 1; i <= INPUTS; i++)
                s += w[h][i] * x[i];
            act[h] = s > 0 ? s : s / 10;
            guess += act[h] * out[h];
        }
        double error = (x[1] + x[2] - guess) / 1000;
        for (int h = 1; h <= HIDDEN; h++) {
            double g = error * out[h];
            out[h] += error * act[h];
            for (int i = 1; i <= INPUTS; i++)
                w[h][i] += g * x[i];
        }
    }
    printf("%.9f %.9f\n", out[1], w[2][3]);
}
