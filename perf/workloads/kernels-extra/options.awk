# Finance: American puts at a range of strikes, priced backwards through a binomial tree.
# sizes: 1 240 2400
function put(spot, strike, rate, volatility, years, steps,    dt, up, p, discount, price, value, i, j, hold, now) {
    dt = years / steps; up = exp(volatility * sqrt(dt))
    p = (exp(rate * dt) - 1 / up) / (up - 1 / up); discount = exp(-rate * dt)
    for (j = 0; j <= steps; j++) {
        price[j] = spot * up ^ (2 * j - steps)
        value[j] = strike > price[j] ? strike - price[j] : 0
    }
    for (i = steps - 1; i >= 0; i--)
        for (j = 0; j <= i; j++) {
            price[j] *= up
            hold = discount * (p * value[j + 1] + (1 - p) * value[j])
            now = strike - price[j]
            value[j] = now > hold ? now : hold
        }
    return value[0]
}
BEGIN {
    strikes = 240
    for (k = 0; k < strikes; k++) book += put(100, 80 + 40 * k / strikes, 0.05, 0.3, 1, 1800)
    printf "%.6f\n", book
}
