# rand(), log, sqrt, cos and exp: price an option by simulation, and test it against the exact price.
# sizes: 100000 5000000 50000000
# arguments: -v trials={size}
function normal() { return sqrt(-2 * log(1 - rand())) * cos(6.283185307179586 * rand()) }
BEGIN {
    srand(1)
    spot = 100; strike = 100; rate = 0.05; sigma = 0.2; exact = 10.450584
    for (i = 0; i < trials; i++) {
        price = spot * exp(rate - sigma ^ 2 / 2 + sigma * normal())
        if (price > strike) {
            payoff = exp(-rate) * (price - strike)
            sum += payoff; squares += payoff ^ 2
        }
    }
    mean = sum / trials
    error = sqrt((squares / trials - mean ^ 2) / trials)
    # Six standard errors: any sound generator gives the same verdict.
    print trials " trials", ((mean - exact) ^ 2 < (6 * error) ^ 2 ? "agree with" : "contradict"), exact
}
