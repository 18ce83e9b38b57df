# The last two fields, counted from the end.
# arguments: access.log
$(NF - 1) == 200 { bytes += $NF }
END { printf "%.0f\n", bytes }
