/* The two 32-bit CRCs of the polynomial 0x04c11db7. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* That of zlib, PNG and Matroska. `crc` is that of the bytes before these, or 0. */
uint32_t crc_ieee(uint32_t crc, const void *bytes, size_t count);
/* That of FFV1: high bit first, and never inverted. */
uint32_t crc_ffv1(const void *bytes, size_t count);
