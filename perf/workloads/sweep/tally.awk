# A tiny record script.
# steps: 100 6000 20000 60000 120000 200000 600000 2000000
# arguments: access.log@{size}
{ bytes[$9] += $10 }
END { printf "%.0f %.0f\n", bytes[200], bytes[404] }
