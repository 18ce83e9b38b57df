# Graphs: Dijkstra's shortest routes from many towns, with lists of roads and a binary heap.
# sizes: 1 100 1000
function random(n) { seed = seed * 16807 % 2147483647; return seed % n }
function add_road(from, to, miles) {
    degree[from]++
    target[from, degree[from]] = to
    length_of[from, degree[from]] = miles
}
function push(town, cost,    i, parent) {
    for (i = ++size; i > 1; i = parent) {
        parent = int(i / 2)
        if (heap_cost[parent] <= cost) break
        heap_cost[i] = heap_cost[parent]; heap_town[i] = heap_town[parent]
    }
    heap_cost[i] = cost; heap_town[i] = town
}
function pop(    top, town, cost, i, child) {
    top = heap_town[1]; town = heap_town[size]; cost = heap_cost[size--]
    for (i = 1; (child = 2 * i) <= size; i = child) {
        if (child < size && heap_cost[child + 1] < heap_cost[child]) child++
        if (cost <= heap_cost[child]) break
        heap_cost[i] = heap_cost[child]; heap_town[i] = heap_town[child]
    }
    heap_cost[i] = cost; heap_town[i] = town
    return top
}
function search(start,    u, v, e, through) {
    for (v = 1; v <= towns; v++) { distance[v] = 1e9; done[v] = 0 }
    distance[start] = 0
    push(start, 0)
    while (size > 0) {
        u = pop()
        if (done[u]) continue
        done[u] = 1
        for (e = 1; e <= degree[u]; e++) {
            v = target[u, e]; through = distance[u] + length_of[u, e]
            if (through < distance[v]) { distance[v] = through; push(v, through) }
        }
    }
}
BEGIN {
    towns = 20000; seed = 7
    for (a = 1; a <= towns; a++) {
        add_road(a, a % towns + 1, 1 + random(99))
        for (roads = 2 + random(5); roads > 0; roads--) { b = 1 + random(towns); add_road(a, b, 1 + random(99)) }
    }
    for (a = 1; a <= 100; a++) {
        search(a)
        for (b = 1; b <= towns; b++) { total += distance[b]; if (distance[b] > longest) longest = distance[b] }
    }
    printf "%.0f %d\n", total, longest
}
