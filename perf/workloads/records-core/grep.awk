# Count the matches of a regex.
# arguments: access.log
# yardsticks: records.sql
/(POST|PUT) \/api\/[a-z]+\/[0-9]+ .* 5[0-9][0-9] / { n++ }
END { print n }
