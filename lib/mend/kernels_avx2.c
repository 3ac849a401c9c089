#include "base/avx2.h"
#include "mend/kernels.h"

#if HAVE_AVX2
DEFINE_MEND_KERNELS(mend_avx2, AVX2);
#endif
