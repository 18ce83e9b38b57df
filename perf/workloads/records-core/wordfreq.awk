# Count words, ignoring case.
# arguments: words.txt
# yardsticks: records.sql
{
    for (i = 1; i <= NF; i++) seen[tolower($i)]++
}
END {
    for (word in seen) if (seen[word] > 2000) print word, seen[word] | "sort"
}
