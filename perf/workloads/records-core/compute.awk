# Assign to a field and print the rebuilt record.
# arguments: table.tsv
# yardsticks: records.sql
BEGIN { FS = OFS = "\t" }
{ $4 = $4 * $6 / 3; print }
