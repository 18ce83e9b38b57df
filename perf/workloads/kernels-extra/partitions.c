#include <stdio.h>
enum { N = 20000, PRIME = 1000000007 };
static long ways[N + 1] = {1};
int main(void) {
    for (int part = 1; part <= N; part++)
        for (int sum = part; sum <= N; sum++)
            ways[sum] = (ways[sum] + ways[sum - part]) % PRIME;
    printf("%ld %ld\n", ways[100], ways[N]);
}
