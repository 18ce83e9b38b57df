# The mean for each key, from what map.awk printed.
BEGIN { FS = "\t" }
{ sum[$1] += $2; count[$1] += $3 }
END { for (key in sum) printf "%s %.2f\n", key, sum[key] / count[key] }
