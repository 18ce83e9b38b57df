# Assign to a field and print the rebuilt record.
# arguments: table.tsv
BEGIN { FS = OFS = "\t" }
{ $4 = $4 * $6 / 3; print }
