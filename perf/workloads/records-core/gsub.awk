# Replace every number in each line.
# arguments: access.log
{ gsub(/[0-9]+/, "#"); print }
