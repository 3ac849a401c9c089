#include "render/general/footprints.h"

#include "render/general/kernels.h"

PointWarp warp_of(const PreparedSource *source, const Lens *target)
{
    const Lens *lens = &source->lens;
    const double zoom = target->focal[0] / lens->focal[0], widest = 8 + 4 * zoom;
    const double parallax =
        lens->focal[0] * lens_distance(lens, target); /* pixels a unit of nearness */
    return (PointWarp){
        .source = source,
        .mapping = mapping_of(lens, &source->rays, target),
        .width = (float)target->width,
        .height = (float)target->height,
        .wraps = target->wraps,
        .slant = (float)(5 / lens->focal[0]),
        .least_step = (float)fmax(fmin(1 / parallax, lens->nearest), 1.5 * source->level_step),
        .widest = {(float)(target->panorama ? target->width / 4.0 : widest), (float)widest},
        .area = (float)(zoom * target->focal[1] / lens->focal[1])};
}

/* Depth that was made up counts for little, and so does a picture's rim, which is often dark. */
static void doubt(Footprints *prints, const PointWarp *warp, int x, int y, int count)
{
    enum { RIM = 2 };
    const PreparedSource *source = warp->source;
    for (int i = 0; source->has_gaps && !warp->alone && i < count; i++)
        prints->trust[i] = float_row(&source->depth.known, y)[x + i] > 0 ? prints->trust[i]
                                                                         : 1 + prints->trust[i] / 3;
    const int width = source->lens.width, from_top = min_int(y, source->lens.height - 1 - y);
    if (source->lens.wraps || (from_top >= RIM && x >= RIM && x + count + RIM <= width))
        return;
    for (int i = 0; i < count; i++) {
        const int inside = min_int(min_int(from_top, RIM), min_int(x + i, width - 1 - x - i));
        prints->trust[i] = max_int(1, prints->trust[i] * (inside + 1) / (RIM + 1));
    }
}

static void mark_box(const Footprints *prints, int i, const MarkBand *band)
{
    const int left = prints->left[i], top = prints->top[i], width = band->width;
    const bool inside = left >= 0 && prints->right[i] <= width;
    for (int row = max_int(top, band->first); row < min_int(prints->bottom[i], band->end); row++) {
        int32_t *line = band->marks + (ptrdiff_t)(row - band->first) * width;
        float nearness = prints->nearness[i] + prints->down[i] * (float)(row - top);
        for (int column = left; column < prints->right[i]; column++) {
            int32_t *at = line + (inside ? column : (column + width) % width);
            *at = max_int(*at, mark_of(nearness, prints->trust[i]));
            nearness += prints->along[i];
        }
    }
}

void mark_run(const PointWarp *warp, int x, int y, const MarkBand *band)
{
    Footprints prints;
    int32_t large[RUN];
    const int count = min_int(RUN, warp->source->lens.width - x);
    project_kernels()->cast(&prints, warp, x, count, y);
    doubt(&prints, warp, x, y, count);
    if (!project_kernels()->stamp(large, &prints, band, count))
        return;
    for (int i = 0; i < count; i++)
        if (large[i])
            mark_box(&prints, i, band);
}
