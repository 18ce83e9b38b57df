# Zero-based dynamic programming on fields stored as they were read, in a table that starts unset.
# sizes: 2000 25000 250000
# arguments: -v capacity={size} items.txt
{ weight[n + 0] = $2; value[n++] = $3 }
END {
    for (i = 0; i < n; i++)
        for (room = capacity; room >= weight[i]; room--) {
            with = best[room - weight[i]] + value[i]
            if (with > best[room]) best[room] = with
        }
    print n " items, best value " best[capacity]
}
