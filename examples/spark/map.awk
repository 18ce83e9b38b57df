# The sum and count of column 2 for each key in column 1, in one partition.
{ sum[$1] += $2; count[$1]++ }
END { for (key in sum) printf "%s\t%.17g\t%d\n", key, sum[key], count[key] }
