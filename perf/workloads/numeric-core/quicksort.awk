# An array passed by reference, and a generator that uses %.
# sizes: 40000 1000000 10000000
# yardsticks: numeric.c numeric.lua
function sort(a, lo, hi,    i, j, pivot, t) {
    if (lo >= hi) return
    pivot = a[int((lo + hi) / 2)]; i = lo; j = hi
    while (i <= j) {
        while (a[i] < pivot) i++
        while (a[j] > pivot) j--
        if (i <= j) { t = a[i]; a[i++] = a[j]; a[j--] = t }
    }
    sort(a, lo, j); sort(a, i, hi)
}
BEGIN {
    n = 1000000; seed = 1
    for (i = 1; i <= n; i++) v[i] = seed = seed * 16807 % 2147483647
    sort(v, 1, n)
    print v[1], v[n / 2], v[n]
}
