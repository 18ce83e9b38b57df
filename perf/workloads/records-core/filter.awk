# Print the records that pass two numeric tests.
# arguments: table.tsv
# yardsticks: records.c records.sql
BEGIN { FS = "\t" }
$4 > 900 && $6 < 25
