# Output to a hundred files.
# arguments: table.tsv
BEGIN { FS = "\t" }
{ print $1, $3, $4 > ("part" $6 ".txt") }
