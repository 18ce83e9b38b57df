# Count distinct pairs of fields.
# arguments: access.log
!seen[$1, $7]++ { distinct++ }
END { print distinct }
