# Statistics for each sample of a VCF file: fields split again, and again.
# locale: C.UTF-8
# arguments: calls.vcf
BEGIN { FS = "\t" }
/^#/ { for (i = 10; i <= NF; i++) name[i] = $i; next }
{
    n = split($8, pairs, ";"); delete info
    for (i = 1; i <= n; i++) { split(pairs[i], pair, "="); info[pair[1]] = pair[2] }
    if (info["DP"] < 20) next
    for (i = 10; i <= NF; i++) {
        split($i, call, ":")
        if (call[1] == "./." || call[3] < 10) missing[i]++
        else { split(call[1], allele, /[\/|]/); mixed[i] += allele[1] != allele[2]; depth[i] += call[3] }
    }
}
END { for (i = 10; i in name; i++) print name[i], missing[i], mixed[i], depth[i] }
