# Print three columns.
# arguments: table.tsv
# yardsticks: records.c records.sql
BEGIN { FS = OFS = "\t" }
{ print $1, $3, $8 }
