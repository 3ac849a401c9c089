#include "render/rectified/strip.h"

#include "base/memory.h"

void strip_take(Strip *strip, Picture source, const Input *input, int first, int end)
{
    strip->picture = source;
    strip->first = 0;
    if (!input || !input_is_mapped(input, source.data))
        return;
    first -= first % 2;
    Shape shape = source.shape;
    shape.height = end - first;
    strip->room = reserve(strip->room, &strip->capacity, frame_bytes(shape), 1);
    const Picture copy = {shape, strip->room};
    for (int plane = 0; plane < plane_count(shape); plane++)
        if (!input_copy_mapped(input, picture_row(&copy, plane, 0),
                               picture_row(&source, plane, first >> plane_shift_y(shape, plane)),
                               plane_bytes(shape, plane)))
            return;
    strip->picture = copy;
    strip->first = first;
}

void strip_free(Strip *strip)
{
    free(strip->room);
}
