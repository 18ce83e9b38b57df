# Many columns: three of two hundred, the last near the end.
# arguments: wide.tsv
BEGIN { FS = "\t" }
$7 > 500 { total += $100 * $190 }
END { printf "%.0f\n", total }
