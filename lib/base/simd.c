#include "base/simd.h"

#include <libyuv/cpu_id.h>
#include <stdlib.h>
#include <string.h>

static bool avx2;

/* Before main(), so that libyuv obeys the switch from its first call. */
__attribute__((constructor)) static void detect(void)
{
    const char *plain = getenv("DEPTHOPT_NO_SIMD");
    if (plain && *plain && strcmp(plain, "0") != 0)
        MaskCpuFlags(kCpuInitialized);
    avx2 = HAVE_AVX2 && TestCpuFlag(kCpuHasAVX2);
}

bool simd_has_avx2(void)
{
    return avx2;
}
