#include <math.h>
#include <stdio.h>
enum { STRIKES = 240, STEPS = 1800 };
static double put(double spot, double strike, double rate, double volatility, double years, int steps) {
    static double price[STEPS + 1], value[STEPS + 1];
    double dt = years / steps, up = exp(volatility * sqrt(dt));
    double p = (exp(rate * dt) - 1 / up) / (up - 1 / up), discount = exp(-rate * dt);
    for (int j = 0; j <= steps; j++) {
        price[j] = spot * pow(up, 2 * j - steps);
        value[j] = strike > price[j] ? strike - price[j] : 0;
    }
    for (int i = steps - 1; i >= 0; i--)
        for (int j = 0; j <= i; j++) {
            price[j] *= up;
            double hold = discount * (p * value[j + 1] + (1 - p) * value[j]), now = strike - price[j];
            value[j] = now > hold ? now : hold;
        }
    return value[0];
}
int main(void) {
    double book = 0;
    for (int k = 0; k < STRIKES; k++)
        book += put(100, 80 + 40.0 * k / STRIKES, 0.05, 0.3, 1, STEPS);
    printf("%.6f\n", book);
}
