# Add up two columns.
# arguments: table.tsv
# yardsticks: records.c records.sql
BEGIN { FS = "\t" }
{ price += $4; weight += $9 }
END { printf "%.2f %.4f\n", price, weight }
