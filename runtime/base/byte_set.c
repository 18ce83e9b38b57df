#include "runtime/base/byte_set.h"

void byte_set_finish(ByteSet *set) {
    set->range_count = 0;
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        if (!set->has[byte])
            continue;
        unsigned low = byte;
        while (byte + 1 < BYTE_VALUES && set->has[byte + 1])
            byte++;
        if (set->range_count < BYTE_SET_RANGES) {
            set->ranges[set->range_count].low = (ByteBlock){0} + (unsigned char)low;
            set->ranges[set->range_count].width = (ByteBlock){0} + (unsigned char)(byte - low);
        }
        set->range_count++;
    }
}
