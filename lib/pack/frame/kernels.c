#include "pack/frame/kernels.h"

DEFINE_FRAME_KERNELS(frame_plain, )
