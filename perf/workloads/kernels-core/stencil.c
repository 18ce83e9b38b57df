#include <stdio.h>
enum { N = 400, STEPS = 600 };
static double u[N + 2][N + 2], v[N + 2][N + 2];
int main(void) {
    for (int i = 1; i <= N; i++)
        for (int j = 1; j <= N; j++)
            u[i][j] = i * j % 17;
    for (int t = 0; t < STEPS; t++) {
        for (int i = 1; i <= N; i++)
            for (int j = 1; j <= N; j++)
                v[i][j] = 0.2 * (u[i][j] + u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
        for (int i = 1; i <= N; i++)
            for (int j = 1; j <= N; j++)
                u[i][j] = v[i][j];
    }
    printf("%.9f %.9f\n", u[1][1], u[N / 2][N / 2]);
}
