# Non-ASCII text in a UTF-8 locale, in a program that means the same on bytes.
# locale: C.UTF-8
# arguments: unicode.txt
/é|ж/ { lines++ }
{
    for (i = 1; i <= NF; i++) if (!seen[$i]++) distinct++
}
END { print lines, distinct }
