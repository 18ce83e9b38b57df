# Add up a named column of a CSV file with quoted fields, beside the same data with tabs.
# arguments: --csv --header sales.csv
# plain: -F '\t' --header sales.tsv
# peers: miller
# miller: --icsv --onidx --ofmt %.2f stats1 -a sum -f 'Unit Price' sales.csv
{ total += @"Unit Price" }
END { printf "%.2f\n", total }
