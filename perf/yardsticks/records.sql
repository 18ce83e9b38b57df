-- The record workloads as DuckDB queries that print the same bytes. The harness runs this first part, and then
-- the part under the workload's name. The columns' types are given, so no time goes on guessing them.
CREATE MACRO sales(file) AS TABLE FROM read_csv(file, delim = '\t', quote = '', auto_detect = false, columns = {
    id: 'BIGINT', day: 'VARCHAR', shop: 'VARCHAR', price: 'DECIMAL(9, 2)', item: 'VARCHAR', sold: 'BIGINT',
    balance: 'BIGINT', buyer: 'VARCHAR', weight: 'DECIMAL(9, 6)', paid: 'BIGINT'});
CREATE MACRO requests(file) AS TABLE FROM read_csv(file, delim = ' ', quote = '', auto_detect = false, columns = {
    client: 'VARCHAR', identity: 'VARCHAR', login: 'VARCHAR', moment: 'VARCHAR', zone: 'VARCHAR', method: 'VARCHAR',
    path: 'VARCHAR', protocol: 'VARCHAR', status: 'BIGINT', size: 'BIGINT'});
CREATE MACRO lines(file) AS TABLE
    FROM read_csv(file, delim = '\t', quote = '', auto_detect = false, columns = {line: 'VARCHAR'});

-- compute:
SELECT id, day, shop, printf(CASE WHEN x = trunc(x) THEN '%.0f' ELSE '%.6g' END, x), item, sold, balance, buyer, weight, paid
FROM (SELECT *, price::DOUBLE * sold / 3 AS x FROM sales('table.tsv'))

-- dedupe:
SELECT count(DISTINCT (client, path)) FROM requests('access.log')

-- filter:
SELECT * FROM sales('table.tsv') WHERE price > 900 AND sold < 25

-- grep:
SELECT count(*) FROM lines('access.log') WHERE regexp_matches(line, '(POST|PUT) /api/[a-z]+/[0-9]+ .* 5[0-9][0-9] ')

-- groupby:
SELECT printf('%s %.4f', shop, sum(price::DOUBLE) / count(*)) FROM sales('table.tsv') GROUP BY shop ORDER BY 1

-- gsub:
SELECT regexp_replace(line, '[0-9]+', '#', 'g') FROM lines('access.log')

-- jsongroup:
SELECT printf('%s %d %d', req.path, count(*), sum(req.bytes)::BIGINT)
FROM read_json('events.jsonl', format = 'newline_delimited', columns = {req: 'STRUCT(path VARCHAR, bytes BIGINT)'})
GROUP BY req.path ORDER BY req.path

-- report:
SELECT printf('%8d %-12s %10.2f %6.1f%%', id, shop, price::DOUBLE * sold, weight::DOUBLE * 100) FROM sales('table.tsv')

-- select:
SELECT id, shop, buyer FROM sales('table.tsv')

-- split:
SELECT printf('%s %d', hour, sum(size)) FROM (SELECT regexp_split_to_array(moment, '[/:]')[4] AS hour, size FROM requests('access.log'))
GROUP BY hour ORDER BY 1

-- stats:
SELECT printf('%s %s %.6g %.6g', min(price)::VARCHAR, max(price)::VARCHAR, avg(price), stddev_samp(price)) FROM sales('table.tsv')

-- sum:
SELECT printf('%.2f %.4f', sum(price)::DOUBLE, sum(weight)::DOUBLE) FROM sales('table.tsv')

-- wordfreq:
SELECT printf('%s %d', word, count(*)) FROM (SELECT unnest(string_split(lower(line), ' ')) AS word FROM lines('words.txt'))
GROUP BY word HAVING count(*) > 2000 ORDER BY 1
