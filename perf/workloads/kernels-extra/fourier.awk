# Signal processing: the power spectrum of a noisy tone, averaged over frames, by a radix-2 Fourier transform.
# sizes: 6 6000 60000
function fft(re, im, n,    i, j, k, bit, len, half, stride, t, wr, wi, xr, xi) {
    j = 0
    for (i = 1; i < n; i++) {
        for (bit = n / 2; j >= bit; bit /= 2) j -= bit
        j += bit
        if (i < j) {
            t = re[i]; re[i] = re[j]; re[j] = t
            t = im[i]; im[i] = im[j]; im[j] = t
        }
    }
    for (len = 2; len <= n; len *= 2) {
        half = len / 2; stride = n / len
        for (i = 0; i < n; i += len)
            for (k = 0; k < half; k++) {
                wr = cosine[k * stride]; wi = sine[k * stride]
                j = i + k + half
                xr = re[j] * wr - im[j] * wi
                xi = re[j] * wi + im[j] * wr
                re[j] = re[i + k] - xr; im[j] = im[i + k] - xi
                re[i + k] += xr; im[i + k] += xi
            }
    }
}
BEGIN {
    N = 2048; frames = 6000; seed = 1; pi = atan2(0, -1)
    for (i = 0; i < N; i++) {
        cosine[i] = cos(2 * pi * i / N); sine[i] = -sin(2 * pi * i / N)
        window[i] = 0.5 - 0.5 * cosine[i]
    }
    for (frame = 1; frame <= frames; frame++) {
        for (i = 0; i < N; i++) {
            seed = seed * 16807 % 2147483647
            real[i] = window[i] * (cosine[i * 137 % N] + seed / 2147483647 - 0.5)
            imaginary[i] = 0
        }
        fft(real, imaginary, N)
        for (i = 0; i < N / 2; i++) power[i] += real[i] ^ 2 + imaginary[i] ^ 2
    }
    peak = 0
    for (i = 1; i < N / 2; i++) if (power[i] > power[peak]) peak = i
    printf "%d %.6f %.6f\n", peak, power[peak] / frames, power[500] / frames
}
