#include <stdio.h>
enum { N = 900 };
static double a[N + 1][N + 1], b[N + 1][N + 1], c[N + 1][N + 1];
int main(void) {
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++) {
            a[i][j] = (double)(i + j) / N;
            b[i][j] = (double)(i - 2 * j) / N;
        }
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++) {
            double sum = 0;
            for (int k = 1; k <= N; k++)
                sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
    double total = 0;
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++)
            total += c[i][j] / (i + j);
    printf("%.6f\n", total);
}
