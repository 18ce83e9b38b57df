# Values picked out of JSON Lines with match() and a regex built from the key.
# locale: C.UTF-8
# arguments: requests.jsonl
function get(key,    value) {
    if (!match($0, "\"" key "\":(\"([^\"\\\\]|\\\\.)*\"|[^,}]*)")) return ""
    value = substr($0, RSTART + length(key) + 3, RLENGTH - length(key) - 3)
    gsub(/^"|"$/, "", value)
    return value
}
{ path = get("path"); count[path]++; time[path] += get("ms"); errors[path] += get("level") == "error" }
END { for (path in count) print path, count[path], time[path] / count[path], errors[path] | "sort" }
