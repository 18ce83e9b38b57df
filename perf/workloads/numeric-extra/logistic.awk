# exp and log in small functions, the size as a var=value operand: logistic regression by gradient descent.
# sizes: 8 250 2500
# arguments: epochs={size} points.txt
function sigmoid(z) { return 1 / (1 + exp(-z)) }
function loss(p, truth) { return truth ? -log(p) : -log(1 - p) }
{ n++; x[n] = $1; y[n] = $2; label[n] = $3 }
END {
    while (epoch++ < epochs) {
        g0 = g1 = g2 = total = 0
        for (i = 1; i <= n; i++) {
            p = sigmoid(w0 + w1 * x[i] + w2 * y[i])
            miss = p - label[i]
            g0 += miss; g1 += miss * x[i]; g2 += miss * y[i]
            total += loss(p, label[i])
        }
        w0 -= 0.1 * g0 / n; w1 -= 0.1 * g1 / n; w2 -= 0.1 * g2 / n
    }
    printf "weights %.6f %.6f %.6f, loss %.6f\n", w0, w1, w2, total / n
}
