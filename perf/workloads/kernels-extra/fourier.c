#include <math.h>
#include <stdio.h>
enum { N = 2048, FRAMES = 6000 };
static double cosine[N], sine[N], window[N], real[N], imaginary[N], power[N / 2];
static void fft(double *re, double *im, int n) {
    for (int i = 1, j = 0; i < n; i++) {
        int bit = n / 2;
        for (; j >= bit; bit /= 2)
            j -= bit;
        j += bit;
        if (i < j) {
            double t = re[i];
            re[i] = re[j], re[j] = t;
            t = im[i], im[i] = im[j], im[j] = t;
        }
    }
    for (long len = 2; len <= n; len *= 2) {
        long half = len / 2, stride = n / len;
        for (long i = 0; i < n; i += len)
            for (long k = 0; k < half; k++) {
                double wr = cosine[k * stride], wi = sine[k * stride];
                long j = i + k + half;
                double xr = re[j] * wr - im[j] * wi, xi = re[j] * wi + im[j] * wr;
                re[j] = re[i + k] - xr, im[j] = im[i + k] - xi;
                re[i + k] += xr, im[i + k] += xi;
            }
    }
}
int main(void) {
    long seed = 1;
    double pi = atan2(0, -1);
    for (int i = 0; i < N; i++) {
        cosine[i] = cos(2 * pi * i / N), sine[i] = -sin(2 * pi * i / N);
        window[i] = 0.5 - 0.5 * cosine[i];
    }
    for (int frame = 1; frame <= FRAMES; frame++) {
        for (int i = 0; i < N; i++) {
            seed = seed * 16807 % 2147483647;
            real[i] = window[i] * (cosine[i * 137 % N] + (double)seed / 2147483647 - 0.5);
            imaginary[i] = 0;
        }
        fft(real, imaginary, N);
        for (int i = 0; i < N / 2; i++)
            power[i] += real[i] * real[i] + imaginary[i] * imaginary[i];
    }
    int peak = 0;
    for (int i = 1; i < N / 2; i++)
        if (power[i] > power[peak])
            peak = i;
    printf("%d %.6f %.6f\n", peak, power[peak] / FRAMES, power[500] / FRAMES);
}
