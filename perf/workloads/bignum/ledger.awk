# Sums 19-digit fields by key.
# arguments: -M ledger.txt
# peers: gawk
{ total[$1] += $2 }
END { for (account = 0; account < 1000; account++) print account, total["acct" account] }
