# Writes the input called `name` to standard output, the same bytes under any awk.
# Usage: awk -v rows=2000000 -v name=wide.tsv -f extra.awk
function pick(n) { seed = seed * 16807 % 2147483647; return seed % n }
function skewed(n) { return int(n ^ (pick(100000) / 100000)) }
function word(alphabet,    letters, count, len, s) {
    count = split(alphabet, letters)
    for (len = 2 + pick(8); len > 0; len--) s = s letters[1 + pick(count)]
    return s
}
function english() { return word("e t a o i n s h r d l c u m w f g y p b") }

function wide(    r, c) {
    for (r = 1; r <= rows / 16; r++)
        for (c = 1; c <= 200; c++) printf "%d%s", pick(1000), (c < 200 ? "\t" : "\n")
}
function long_lines(    r, i, vocabulary) {
    for (i = 1; i <= 5000; i++) vocabulary[i] = english()
    for (r = 1; r <= rows / 2000; r++) {
        for (i = 10000 + pick(10000); i > 0; i--) printf "%s ", vocabulary[skewed(5000)]
        print (pick(4) ? "end" : "zebra")
    }
}
function customers(    r) {
    for (r = 1 + pick(8); r <= rows; r += 1 + pick(8)) print r "\t" english()
}
function unicode(    r, i, line, alphabets, vocabulary) {
    alphabets[0] = "e t a o i n s r é è à ç ö ü ñ"
    alphabets[1] = "о е а и н т с р в л к ж"
    alphabets[2] = "α ε ι ο ν τ ρ κ λ μ"
    alphabets[3] = "日 本 語 の 文 字 を 数 え る"
    for (i = 1; i <= 20000; i++) vocabulary[i] = word(alphabets[pick(4)])
    for (r = 1; r <= rows / 2; r++) {
        line = vocabulary[skewed(20000)]
        for (i = pick(12); i > 0; i--) line = line " " vocabulary[skewed(20000)]
        print line
    }
}
# As a spreadsheet saves it: quoted only where the text needs it.
function cell(text) {
    if (OFS == "\t" || text !~ /[",]/) return text
    gsub(/"/, "\"\"", text)
    return "\"" text "\""
}
function sales(separator,    r, i, customer, product) {
    OFS = separator
    for (i = 0; i < 1000; i++) {
        customer[i] = cell(english() ", " english())
        product[i] = cell(pick(5) ? english() " " english() : english() " " (10 + pick(30)) "\" " english())
    }
    print "Order", "Date", "Customer", "Product", "Quantity", "Unit Price", "Paid"
    for (r = 1; r <= rows; r++)
        print r, sprintf("2026-%02d-%02d", 1 + pick(12), 1 + pick(28)), customer[pick(1000)], product[pick(1000)],
            1 + pick(20), sprintf("%d.%02d", pick(1000), pick(100)), (pick(2) ? "yes" : "no")
}
# The numeric programs take their size from the command line, so these two ignore `rows`.
function items(    i) {
    for (i = 1; i <= 400; i++) print english(), 50 + pick(950), 1 + pick(5000)
}
function points(    i, x, y) {
    for (i = 1; i <= 10000; i++) {
        x = (pick(8000) - 4000) / 1000; y = (pick(8000) - 4000) / 1000
        printf "%.3f %.3f %d\n", x, y, (x - 2 * y + pick(7) > 4)
    }
}

# The inputs of the everyday scripts.
function column(    i) {
    for (i = 0; i < 20000; i++) printf "%.3f\n", pick(99999) / 1000
}
function random_text(alphabet,    i, text) {
    for (i = 0; i < 100000; i++) text = text substr(alphabet, 1 + pick(length(alphabet)), 1)
    return text
}
function reads(    i, bases, marks) {
    bases = random_text("ACGT"); marks = random_text("#$%&'()*+,-./0123456789:;<=>?@ABCDEFGH")
    for (i = 0; i < rows * 0.03; i++)
        printf "@r%d 1:N:0:ACGT\n%s\n+\n%s\n", i, substr(bases, 1 + pick(99000), 100), substr(marks, 1 + pick(99000), 100)
}
function calls(    i, s, call) {
    split("0/0 0/0 0/1 1/1 ./. 0|1", call)
    printf "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"
    for (s = 1; s <= 40; s++) printf "\tS%d", s
    for (i = 1; i <= rows / 80; i++) {
        printf "\nchr1\t%d\t.\tA\tC\t%.1f\tPASS\tAC=%d;AF=%.3f;DP=%d;DB;ANN=T|missense|GENE%d\tGT:AD:DP:GQ",
            i * 37, pick(1000) / 10, pick(80), pick(1000) / 1000, pick(900), pick(2000)
        for (s = 1; s <= 40; s++) printf "\t%s:%d,%d:%d:%d", call[1 + pick(6)], pick(30), pick(30), pick(60), pick(99)
    }
    print ""
}
function requests(    i) {
    for (i = 0; i < rows / 10; i++) {
        printf "{\"ts\":%d,\"level\":\"%s\",", 1700000000 + i * 7, (pick(10) ? "info" : "error")
        printf "\"req\":{\"path\":\"/api/v%d/x%d\",\"ms\":%.1f},", pick(3), pick(50), pick(4000) / 10
        printf "\"user\":%d,\"msg\":\"said \\\"hi\\\", ok\"}\n", pick(50000)
    }
}
function events(    i) {
    for (i = 0; i < rows / 2; i++) {
        printf "{\"time\":\"2024-%02d-%02dT%02d:%02d:07Z\",", 1 + pick(12), 1 + pick(28), pick(24), pick(60)
        printf "\"level\":\"%s\",\"user\":%d,", (pick(10) ? "info" : "error"), pick(50000)
        printf "\"req\":{\"path\":\"/api/v%d/x%d\",\"ms\":%.1f,\"bytes\":%d},", pick(3), pick(10), pick(4000) / 10, pick(90000)
        printf "\"tags\":[\"web\",\"zone-%d\"],\"cached\":%s,\"msg\":\"said \\\"hi\\\", ok\"}\n", pick(9), (pick(2) ? "true" : "false")
    }
}
function payments(    i) {
    for (i = 0; i < rows / 10; i++)
        printf "%d,2024-%02d-%02d %02d:%02d:%02d,u%d,%.2f\n", i, 1 + pick(12), 1 + pick(28), pick(24), pick(60), pick(60),
            pick(100000), pick(20000) / 100
}
function genome(    c, bases) {
    bases = random_text("ACGT")
    for (c = 1; c <= 4; c++) print "chr" c, substr(bases, c * 7) bases bases
}
function regions(    i) {
    for (i = 0; i < rows * 0.15; i++) print "chr" (1 + pick(4)), 1 + pick(290000), 20 + pick(40)
}
function ledger(    r) {
    for (r = 1; r <= rows; r++) printf "acct%d %d%09d%09d\n", pick(1000), 1 + pick(9), pick(1000000000), pick(1000000000)
}

BEGIN {
    seed = 20261221
    if (name == "wide.tsv") wide()
    else if (name == "long.txt") long_lines()
    else if (name == "customers.tsv") customers()
    else if (name == "unicode.txt") unicode()
    else if (name == "sales.csv") sales(",")
    else if (name == "sales.tsv") sales("\t")
    else if (name == "items.txt") items()
    else if (name == "points.txt") points()
    else if (name == "column.txt") column()
    else if (name == "reads.fastq") reads()
    else if (name == "calls.vcf") calls()
    else if (name == "requests.jsonl") requests()
    else if (name == "events.jsonl") events()
    else if (name == "payments.csv") payments()
    else if (name == "genome.txt") genome()
    else if (name == "regions.txt") regions()
    else if (name == "ledger.txt") ledger()
    else exit 2
}
