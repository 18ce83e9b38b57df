# Minimum, maximum, mean and deviation in one pass.
# arguments: table.tsv
# yardsticks: records.sql
BEGIN { FS = "\t" }
{
    x = $4
    if (NR == 1 || x < low) low = x
    if (NR == 1 || x > high) high = x
    delta = x - mean; mean += delta / NR; m2 += delta * (x - mean)
}
END { print low, high, mean, sqrt(m2 / (NR - 1)) }
