/* NumPy's .npy, PFM and PGM. */
#include "formats/media/pictures/pages.h"
#include "formats/video/array.h"

typedef struct {
    Input *input, *extracted; /* the same, for an archive */
    ArrayLayout layout;
    int64_t origin;
} Array;

static bool read_array(Pages *pages, int64_t number, AVFrame *frame)
{
    Array *array = pages->context;
    picture_reshape(&pages->picture, array->layout.shape);
    libav_wrap(frame, &pages->picture);
    return input_seek(array->input,
                      array->origin + number * (int64_t)array_bytes(&array->layout)) &&
           array_read(array->input, &array->layout, &pages->picture);
}

static void close_array(void *context)
{
    Array *array = context;
    input_close(array->extracted);
    free(array);
}

bool array_pages_open(Pages *pages, Input *input, FileKind kind)
{
    Array *array = allocate(1, sizeof *array);
    *array = (Array){.input = input, .extracted = kind == KIND_NPZ ? input : NULL};
    *pages = (Pages){.context = array, .read = read_array, .close = close_array};
    if (!array_read_header(input, kind, &array->layout))
        return false;
    array->origin = input_tell(input);
    pages->count = array->layout.frames;
    pages->whole = array->layout.shape.bits == FLOAT_BITS && array->layout.type != 'f';
    return true;
}
