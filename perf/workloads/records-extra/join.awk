# A two-file join on NR == FNR.
# arguments: customers.tsv table.tsv
BEGIN { FS = OFS = "\t" }
NR == FNR { region[$1] = $2; next }
$1 in region { print $1, region[$1], $4 }
