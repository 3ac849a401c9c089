/* Files that are a short header and then plain numbers: NumPy's .npy, PFM, PGM and COLMAP's depth.
 */
#pragma once

#include "base/input.h"
#include "base/output.h"
#include "base/picture.h"
#include "formats/video/file_kinds.h"

typedef struct {
    Shape shape; /* unsigned samples of 8 and 16 bits stay so, and all others become floats */
    int64_t frames;
    char type;          /* 'u', 'i' or 'f' */
    int size, channels; /* the bytes of a number, and the numbers of a pixel, which must be equal */
    bool big_endian, by_columns, bottom_up;
} ArrayLayout;

/* The input must be a file, so that its length can be checked. */
bool array_read_header(Input *input, FileKind kind, ArrayLayout *layout);
/* The shape that numbers of the layout's type get. */
Shape array_shape(const ArrayLayout *layout, int width, int height);
/* Of one frame, as it is stored. */
size_t array_bytes(const ArrayLayout *layout);
/* Fills a picture of the layout's shape. */
bool array_read(Input *input, const ArrayLayout *layout, Picture *picture);
/* The same from memory. Its message lacks the file's name. */
bool array_convert(const ArrayLayout *layout, const uint8_t *stored, Picture *picture);
double half_float(int bits);

/* A whole file for the luma of a picture of 8 or 16 bits or of floats. PFM takes only floats. */
void npy_add(Buffer *file, const Picture *picture);
void pfm_add(Buffer *file, const Picture *picture);

/* One .npy file of many frames, on an output that can be gone back in. Free it with free(). */
typedef struct NpyStack NpyStack;

NpyStack *npy_stack_new(Output *output);
bool npy_stack_add(NpyStack *stack, const Picture *picture);
bool npy_stack_finish(NpyStack *stack);
