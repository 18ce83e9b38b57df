#include <stdio.h>
enum { N = 64, STEPS = 700 };
static double u[N + 2][N + 2][N + 2], v[N + 2][N + 2][N + 2];
int main(void) {
    for (int i = 0; i <= N + 1; i++)
        for (int j = 0; j <= N + 1; j++)
            for (int k = 0; k <= N + 1; k++)
                u[i][j][k] = (i == 0) * 100 + j * k % 7;
    for (int t = 0; t < STEPS; t++) {
        for (int i = 1; i <= N; i++)
            for (int j = 1; j <= N; j++)
                for (int k = 1; k <= N; k++)
                    v[i][j][k] = u[i][j][k] +
                                 0.1 * (u[i - 1][j][k] + u[i + 1][j][k] + u[i][j - 1][k] + u[i][j + 1][k] +
                                        u[i][j][k - 1] + u[i][j][k + 1] - 6 * u[i][j][k]);
        for (int i = 1; i <= N; i++)
            for (int j = 1; j <= N; j++)
                for (int k = 1; k <= N; k++)
                    u[i][j][k] = v[i][j][k];
    }
    printf("%.9f %.9f\n", u[3][5][7], u[N / 2][N / 2][N / 2]);
}
