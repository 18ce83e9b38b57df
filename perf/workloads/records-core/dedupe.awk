# Count distinct pairs of fields.
# arguments: access.log
# yardsticks: records.sql
!seen[$1, $7]++ { distinct++ }
END { print distinct }
