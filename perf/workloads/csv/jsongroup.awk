# Group a million JSON lines by a nested member, and add up another.
# arguments: --jsonl events.jsonl
# peers: miller jq
# miller: --ijsonl --onidx flatten then stats1 -a count,sum -f req.bytes -g req.path then sort -f req.path events.jsonl
# jq: -nr 'reduce (inputs | .req) as $r ({}; .[$r.path] |= [.[0] + 1, .[1] + $r.bytes]) | keys[] as $k | "\($k) \(.[$k][0]) \(.[$k][1])"' events.jsonl
# yardsticks: records.sql
{ count[@"req.path"]++; sum[@"req.path"] += @"req.bytes" }
END {
    PROCINFO["sorted_in"] = "@ind_str_asc"
    for (path in count) print path, count[path], sum[path]
}
