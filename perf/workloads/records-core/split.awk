# Split a field on a character class.
# arguments: access.log
# yardsticks: records.sql
{ split($4, when, /[\/:]/); bytes[when[4]] += $10 }
END {
    for (hour in bytes) printf "%s %.0f\n", hour, bytes[hour] | "sort"
}
