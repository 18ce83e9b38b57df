# Non-ASCII text by character, which of the peers only gawk can do.
# locale: C.UTF-8
# peers: gawk
# arguments: unicode.txt
{ printf "%-12s %3d %s\n", toupper($1), length($0), substr($0, 5, 10) }
