#include <stdio.h>
int main(void) {
    unsigned table[256], crc = 4294967295U;
    unsigned char text[1000];
    for (unsigned i = 0; i < 256; i++) {
        unsigned c = i;
        for (int k = 0; k < 8; k++)
            c = c & 1 ? 3988292384U ^ c >> 1 : c >> 1;
        table[i] = c;
    }
    for (int i = 0; i < 1000; i++)
        text[i] = 32 + i * i % 95;
    for (int round = 0; round < 80000; round++)
        for (int i = 0; i < 1000; i++)
            crc = table[(crc ^ text[i]) & 255] ^ crc >> 8;
    printf("%u\n", ~crc);
}
