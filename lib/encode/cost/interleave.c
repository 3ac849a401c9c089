#include "encode/cost/interleave.h"

#include <math.h>
#include <string.h>

#include "encode/cost/bounds.h"
#include "encode/cost/view_model.h"

/* What the first frame's depth may cost in the last frame, in bits for a coding tree unit. Beyond
 * that, later pictures will follow the motion instead. */
enum { MOST_IN_THE_MEAN = 25, MOST_IN_ONE = 120 };

static bool have_same_cameras(const Scene *a, const Scene *b)
{
    bool same = a->target_count == b->target_count;
    for (int t = 0; same && t < a->target_count; t++)
        same = shift_lines_match(&a->own.lines[t], &b->own.lines[t]) &&
               shift_lines_match(&a->other.lines[t], &b->other.lines[t]);
    return same;
}

/* Marks the units that are still, and tells whether the picture as a whole is. */
static bool find_still(bool *still, const Scene *first, const Scene *last, double lambda)
{
    enum { ROW_PERIOD = 8 };
    const Shape shape = first->own.depth.shape;
    const int stride = coded_side(shape.width);
    ViewModel *views = view_model_new(shape.width);
    uint16_t *levels = allocate((size_t)CTU_SIZE * stride, sizeof *levels);
    double left = MOST_IN_THE_MEAN * shape.width * shape.height / (double)CTU_AREA;
    for (int top = 0; top < shape.height && left > 0; top += CTU_SIZE) {
        const int rows = min_int(CTU_SIZE, shape.height - top);
        for (int y = 0; y < rows; y++)
            scene_get_levels(first, &first->own, &first->own.depth, top + y,
                             levels + (size_t)y * stride);
        view_model_load(views, last, top, rows, ROW_PERIOD, false);
        for (int x = 0; x < stride; x += CTU_SIZE) {
            const Patch patch = {levels + x, stride, x, 0, CTU_SIZE, rows, 1};
            const double bits = fabs((double)view_model_try(views, &patch)) /
                                (lambda * ERROR_UNIT * first->target_count);
            *still++ = bits < MOST_IN_ONE;
            left -= bits;
        }
    }
    view_model_free(views);
    free(levels);
    return left > 0;
}

/* Two rows go together, since they may share their chroma. The step spreads the frames evenly over
 * any stride of rows. */
static int frame_of_row(int y, int count)
{
    return (int)(count * fmod((y >> 1) * 0.7548776662466927, 1));
}

static void interleave_row(uint8_t *to, const uint8_t *first, const uint8_t *later,
                           const bool *still, Shape shape, int plane)
{
    const size_t unit = (CTU_SIZE >> plane_shift_x(shape, plane)) * sample_bytes(shape),
                 length = plane_width(shape, plane) * sample_bytes(shape);
    for (size_t at = 0; at < length; at += unit)
        memcpy(to + at, (*still++ ? later : first) + at, length - at < unit ? length - at : unit);
}

static Picture interleaved_picture(Scene *const *frames, int count, int index, const bool *still)
{
    const Picture *first = scene_picture(frames[0], index);
    const Shape shape = first->shape;
    Picture picture = picture_new_huge(shape);
    for (int plane = 0; plane < plane_count(shape); plane++)
        for (int row = 0; row < plane_height(shape, plane); row++) {
            const int y = row << plane_shift_y(shape, plane);
            const Picture *later = scene_picture(frames[frame_of_row(y, count)], index);
            interleave_row(picture_row(&picture, plane, row), picture_row(first, plane, row),
                           picture_row(later, plane, row),
                           still + y / CTU_SIZE * ctu_count(shape.width), shape, plane);
        }
    return picture;
}

const Scene *scene_interleave(Scene *interleaved, Scene *const *frames, int count, double lambda)
{
    Scene *first = frames[0];
    int alike = 1;
    while (alike < count && have_same_cameras(first, frames[alike]))
        alike++;
    if (alike < 2 || first->goal.method != COST_VIEW || first->view_count || bounds_apply(first))
        return first;
    const Shape shape = first->own.depth.shape;
    bool *still = allocate((size_t)ctu_count(shape.width) * ctu_count(shape.height), sizeof *still);
    const bool worth = find_still(still, first, frames[alike - 1], lambda);
    if (worth) {
        scene_free(interleaved);
        *interleaved = *first;
        for (int i = 0; i < SCENE_PICTURES; i++)
            if (scene_picture(first, i)->data)
                *scene_picture(interleaved, i) = interleaved_picture(frames, alike, i, still);
    }
    free(still);
    return worth ? interleaved : first;
}
