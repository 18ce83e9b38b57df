# Character functions on ASCII text in a UTF-8 locale, beside the C locale.
# locale: C.UTF-8
# arguments: access.log
# plain: access.log
match($7, /[0-9]+$/) { printf "%-16s %s %d\n", $1, toupper(substr($7, 2, RSTART - 3)), length($0) }
