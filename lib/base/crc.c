#include "base/crc.h"

#include <pthread.h>
#include <string.h>

/* low_first[n] is for a byte that n more follow, so that eight are taken at once. */
static uint32_t low_first[8][256], high_first[256];

static void fill_tables(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t low = byte, high = byte << 24;
        for (int bit = 0; bit < 8; bit++) {
            low = low >> 1 ^ (low & 1 ? 0xedb88320 : 0);
            high = high << 1 ^ (high >> 31 ? 0x04c11db7 : 0);
        }
        low_first[0][byte] = low;
        high_first[byte] = high;
    }
    for (int n = 1; n < 8; n++)
        for (int byte = 0; byte < 256; byte++)
            low_first[n][byte] =
                low_first[n - 1][byte] >> 8 ^ low_first[0][low_first[n - 1][byte] & 255];
}

static pthread_once_t filled = PTHREAD_ONCE_INIT;

uint32_t crc_ieee(uint32_t crc, const void *bytes, size_t count)
{
    pthread_once(&filled, fill_tables);
    crc = ~crc;
    size_t i = 0;
    for (uint64_t eight; i + sizeof eight <= count; i += sizeof eight) {
        memcpy(&eight, (const uint8_t *)bytes + i, sizeof eight);
        eight ^= crc;
        crc = 0;
#pragma GCC unroll 8
        for (int n = 0; n < 8; n++)
            crc ^= low_first[7 - n][eight >> 8 * n & 255];
    }
    for (; i < count; i++)
        crc = crc >> 8 ^ low_first[0][(crc ^ ((const uint8_t *)bytes)[i]) & 255];
    return ~crc;
}

uint32_t crc_ffv1(const void *bytes, size_t count)
{
    pthread_once(&filled, fill_tables);
    uint32_t crc = 0;
    for (size_t i = 0; i < count; i++)
        crc = crc << 8 ^ high_first[crc >> 24 ^ ((const uint8_t *)bytes)[i]];
    return crc;
}
