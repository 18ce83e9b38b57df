# Mean FASTQ quality by position: a loop over the characters of $0.
# locale: C.UTF-8
# arguments: reads.fastq
BEGIN { for (i = 33; i < 127; i++) score[sprintf("%c", i)] = i - 33 }
NR % 4 == 0 { for (i = 1; i <= length($0); i++) sum[i] += score[substr($0, i, 1)]; reads++ }
END { for (i = 1; i in sum; i++) print i, sum[i] / reads }
