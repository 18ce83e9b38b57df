# Average a column by key.
# arguments: table.tsv
# yardsticks: records.sql
BEGIN { FS = "\t" }
{ count[$3]++; total[$3] += $4 }
END {
    for (key in count) printf "%s %.4f\n", key, total[key] / count[key] | "sort"
}
