#include <stdio.h>
enum { TOWNS = 20000, ROADS = 8 };
static long degree[TOWNS + 1], target[TOWNS + 1][ROADS], length_of[TOWNS + 1][ROADS];
static long heap_cost[TOWNS * ROADS], heap_town[TOWNS * ROADS], distance[TOWNS + 1], size, seed = 7;
static char done[TOWNS + 1];
static long pick(long n) {
    return (seed = seed * 16807 % 2147483647) % n;
}
static void add_road(long from, long to, long miles) {
    target[from][degree[from]] = to;
    length_of[from][degree[from]++] = miles;
}
static void push(long town, long cost) {
    long i = ++size;
    for (; i > 1 && heap_cost[i / 2] > cost; i /= 2)
        heap_cost[i] = heap_cost[i / 2], heap_town[i] = heap_town[i / 2];
    heap_cost[i] = cost, heap_town[i] = town;
}
static long pop(void) {
    long top = heap_town[1], town = heap_town[size], cost = heap_cost[size--], i = 1;
    for (long child; (child = 2 * i) <= size; i = child) {
        if (child < size && heap_cost[child + 1] < heap_cost[child])
            child++;
        if (cost <= heap_cost[child])
            break;
        heap_cost[i] = heap_cost[child], heap_town[i] = heap_town[child];
    }
    heap_cost[i] = cost, heap_town[i] = town;
    return top;
}
static void search(long start) {
    for (long v = 1; v <= TOWNS; v++)
        distance[v] = 1000000000, done[v] = 0;
    distance[start] = 0;
    push(start, 0);
    while (size > 0) {
        long u = pop();
        if (done[u])
            continue;
        done[u] = 1;
        for (long e = 0; e < degree[u]; e++) {
            long v = target[u][e], through = distance[u] + length_of[u][e];
            if (through < distance[v])
                distance[v] = through, push(v, through);
        }
    }
}
int main(void) {
    long total = 0, longest = 0;
    for (long a = 1; a <= TOWNS; a++) {
        add_road(a, a % TOWNS + 1, 1 + pick(99));
        for (long roads = 2 + pick(5); roads > 0; roads--) {
            long b = 1 + pick(TOWNS);
            add_road(a, b, 1 + pick(99));
        }
    }
    for (long a = 1; a <= 100; a++) {
        search(a);
        for (long b = 1; b <= TOWNS; b++) {
            total += distance[b];
            if (distance[b] > longest)
                longest = distance[b];
        }
    }
    printf("%ld %ld\n", total, longest);
}
