# Format four columns with printf.
# arguments: table.tsv
# yardsticks: records.sql
BEGIN { FS = "\t" }
{ printf "%8d %-12s %10.2f %6.1f%%\n", $1, $3, $4 * $6, $9 * 100 }
