"""A log analyser of 2,000 lines for the size sweep.

It has the shape of a script that has grown for years: shared helpers, then many independent checks, each
with its settings, a rule, a function and a report. A few rules fire on most records, many on a few and some
never, so the time is spread thinly over much code: the hard case for a JIT.
"""

import random
from string import Template

LINES = 2000

PRELUDE = r"""# A generated log analyser.
# steps: 1 600 7000 60000
# arguments: access.log@{size}
function max(a, b) { return a > b ? a : b }
function percent(part, whole) { return whole ? 100 * part / whole : 0 }
function human(bytes,    unit) {
    for (unit = 1; bytes >= 1024 && unit < 4; unit++)
        bytes /= 1024
    return sprintf("%.1f%s", bytes, substr("BKMG", unit, 1))
}
function busiest(counts,    key, best) {
    best = ""
    for (key in counts)
        if (best == "" || counts[key] > counts[best] || counts[key] == counts[best] && (key "") < best)
            best = key ""
    return best
}
{
    client = $1; method = substr($6, 2); path = $7; status = $9; size = $10
    split(substr($4, 2), when, /[\/:]/)
    day = when[1] + 0; hour = when[4] + 0; minute = when[5] + 0
}
"""

CHECKS = (
    r"""
# Check $id: sizes of the responses.
BEGIN { limit$id = $number }
$condition { measure$id(size + 0) }
function measure$id(bytes,    delta) {
    count$id++
    delta = bytes - mean$id
    mean$id += delta / count$id
    spread$id += delta * (bytes - mean$id)
    if (bytes > limit$id)
        over$id++
    peak$id = max(peak$id, bytes)
}
END {
    if (count$id > 1)
        printf "$id: mean %s, deviation %.1f, peak %d, %.1f%% over\n", human(mean$id),
            sqrt(spread$id / (count$id - 1)), peak$id, percent(over$id, count$id)
}
""",
    r"""
# Check $id: the busiest section of the site.
$condition {
    section = section$id(path)
    hits$id[section]++
    bytes$id[section] += size
}
function section$id(url,    parts, count) {
    sub(/\?.*/, "", url)
    count = split(url, parts, "/")
    if (count < 3)
        return "/"
    return tolower(parts[2] "/" substr(parts[3], 1, $small))
}
END {
    top = busiest(hits$id)
    if (top != "")
        print "$id:", top, hits$id[top], human(bytes$id[top])
}
""",
    r"""
# Check $id: clients that come back too soon.
BEGIN { window$id = $number }
$condition { visit$id(client, (day * 24 + hour) * 60 + minute) }
function visit$id(who, now,    gap) {
    if (who in last$id) {
        gap = now - last$id[who]
        if (gap < 0)
            gap = -gap
        if (gap < window$id && ++alerts$id <= $small)
            names$id = names$id " " who
    }
    last$id[who] = now
}
END {
    if (alerts$id)
        printf "$id: %d alerts, first%s\n", alerts$id, names$id
}
""",
    r"""
# Check $id: a histogram of sizes.
$condition {
    bucket = int(log(size + 1) / log(1 + $small))
    histogram$id[bucket]++
    deepest$id = max(deepest$id, bucket)
    total$id++
}
function draw$id(    bucket, bar, width) {
    for (bucket = 0; bucket <= deepest$id; bucket++) {
        bar = ""
        for (width = percent(histogram$id[bucket], total$id); width >= 1; width -= 4)
            bar = bar "#"
        printf "$id: %2d %6d %s\n", bucket, histogram$id[bucket], bar
    }
}
END { if (total$id) draw$id() }
""",
)


def _condition(rng: random.Random) -> str:
    tests = (
        f"status == {rng.choice((200, 301, 403, 404, 500, 503))}",
        f'method == "{rng.choice(("GET", "POST", "PUT", "DELETE"))}"',
        f"hour == {rng.randrange(24)}",
        f"day <= {rng.randrange(1, 28)}",
        f"size > {rng.randrange(20000, 50000)}",
        rf"path ~ /^\/{rng.choice(('api', 'static', 'admin'))}\/[{rng.choice(('a-e', 'f-n', 'o-z'))}]/",
        f'index(client, "10.{rng.randrange(2)}.{rng.randrange(16)}.") == 1',
    )
    return " && ".join(rng.sample(tests, rng.choice((1, 2, 2))))


def generate() -> str:
    rng = random.Random(LINES)
    parts = [PRELUDE]
    while sum(part.count("\n") for part in parts) < LINES:
        check = Template(rng.choice(CHECKS))
        settings = {"number": rng.randrange(1000, 40000), "small": rng.randrange(1, 5)}
        parts.append(check.substitute(settings, id=len(parts), condition=_condition(rng)))
    return "".join(parts)
