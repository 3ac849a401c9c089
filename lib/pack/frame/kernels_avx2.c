#include "base/avx2.h"
#include "pack/frame/kernels.h"

#if HAVE_AVX2
DEFINE_FRAME_KERNELS(frame_avx2, AVX2)
#endif
