# Input from a pipe, beside the same input from a file.
# pipe: table.tsv
# plain: table.tsv
BEGIN { FS = "\t" }
{ total[$6] += $4 }
END {
    for (i = 0; i < 100; i++) printf "%d %.2f\n", i, total[i]
}
