#include <math.h>
#include <stdio.h>
enum { N = 1200 };
static double m[N + 1][N + 1];
int main(void) {
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++)
            m[i][j] = 1.0 / (i + j) + (i == j) * 2;
    for (int k = 1; k < N; k++)
        for (int i = k + 1; i <= N; i++) {
            double f = m[i][k] / m[k][k];
            for (int j = k; j <= N; j++)
                m[i][j] -= f * m[k][j];
        }
    double logdet = 0;
    for (int i = 1; i <= N; i++)
        logdet += log(m[i][i]);
    printf("%.9f\n", logdet);
}
