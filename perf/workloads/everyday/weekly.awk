# Totals by week, through mktime and strftime.
# arguments: payments.csv
BEGIN { FS = "," }
{ stamp = $2; gsub(/[-:]/, " ", stamp); total[strftime("%G-W%V", mktime(stamp))] += $4 }
END { for (week in total) printf "%s %.2f\n", week, total[week] | "sort" }
