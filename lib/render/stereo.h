/* Several views in one picture: two eyes, or a quilt. */
#pragma once

#include "base/picture.h"

typedef enum {
    STEREO_SIDE_BY_SIDE,
    STEREO_TOP_BOTTOM,
    STEREO_ANAGLYPH,
    STEREO_HALF_SIDE_BY_SIDE,
    STEREO_HALF_TOP_BOTTOM
} StereoLayout;

Shape stereo_shape(Shape eye, StereoLayout layout);
/* The left eye goes to the left, to the top, or into red. `matrix` is the texture's, as ITU-T H.273
 * numbers it. */
void stereo_join(Picture *to, const Picture eyes[2], StereoLayout layout, int matrix);

/* Scales a view into its tile. The first is at the bottom left, and rows run rightwards and
 * upwards. What the tiles leave over is at the right and the top. */
void quilt_put(Picture *quilt, int columns, int rows, int index, const Picture *view);
