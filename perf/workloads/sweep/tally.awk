# A tiny record script.
# steps: 100 20000 200000 2000000
# arguments: access.log@{size}
{ bytes[$9] += $10 }
END { printf "%.0f %.0f\n", bytes[200], bytes[404] }
