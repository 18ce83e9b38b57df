# Count the lines that hold a rare literal, beside ripgrep.
# arguments: access.log
# ripgrep: --count --fixed-strings '10.1.7.42 ' access.log
/10\.1\.7\.42 / { n++ }
END { print n }
