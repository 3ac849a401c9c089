#include "mend/kernels.h"

DEFINE_MEND_KERNELS(mend_plain, );
