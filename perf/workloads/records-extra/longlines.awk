# Lines of about 100 KB, each with thousands of fields.
# arguments: long.txt
{ words += NF; bytes += length($0); if (index($0, "zebra")) hits++; print $1, $(NF - 1) }
END { print words, bytes, hits }
