# Replace every number in each line.
# arguments: access.log
# yardsticks: records.sql
# contenders: original-awk mawk
{ gsub(/[0-9]+/, "#"); print }
