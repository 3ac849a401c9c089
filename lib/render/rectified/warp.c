#include "render/rectified/warp.h"

#include <string.h>

#include "base/number.h"
#include "render/rectified/kernels.h"

void warp_set(Warp *warp, const Geometry *geometry, const Target *target)
{
    const int levels = level_count(geometry), quarters = 4 / geometry->precision;
    free(warp->code);
    warp->code = allocate(levels + 1, sizeof *warp->code);
    warp->direction = target->direction;
    warp->origin = target->shift[0] * quarters - warp->direction;
    for (int v = geometry->zero_invalid; v < levels; v++)
        warp->code[v] = (uint16_t)((target->shift[v] * quarters - warp->origin) * warp->direction);
    warp->has_invalid = geometry->zero_invalid;
    warp->top_code = warp->code[levels - 1];
}

void warp_free(Warp *warp)
{
    free(warp->code);
}

/* The object lies to this side of x, -1 or 1. */
static bool is_mixed(const uint16_t *luma, int x, int side, int bits)
{
    const int contrast = (luma[x + 2 * side] - luma[x - side]) >> (bits - 8);
    const int part = (luma[x] - luma[x - side]) >> (bits - 8);
    return (MIXED_PART * part - contrast) * contrast > MIXED_DOUBT;
}

void grow_objects(uint16_t *to, const uint16_t *codes, const uint16_t *luma, int bits, int width)
{
    for (int x = 0; x < width; x++) {
        to[x] = codes[x];
        for (int side = -1; side <= 1; side += 2)
            if (codes[x + side] > codes[x] + EDGE_QUARTERS && codes[x] &&
                is_mixed(luma, x, side, bits))
                to[x] = (uint16_t)max_int(to[x], codes[x + side]);
    }
}

void warp_codes(const Warp *warp, const uint16_t *codes, int width, uint16_t *seen)
{
    const int direction = warp->direction;
    memset(seen, 0, width * sizeof *seen);
    /* This order meets the pixels of a column from far to near, as in occlusion_find(). */
    for (int i = 0, last = 0, x = direction > 0 ? 0 : width - 1; i < width; i++, x += direction) {
        const int column = x + warp_offset(warp, codes[x]);
        if (codes[x] && codes[x - direction] && column == last + 2 * direction)
            seen[clamp_int(column - direction, -1, width)] = codes[x - direction];
        if (codes[x])
            seen[clamp_int(column, -1, width)] = codes[x];
        last = column;
    }
}

void show_invalid(const Warp *warp, const uint16_t *codes, const uint16_t *other, int width,
                  uint16_t *seen)
{
    for (int first = 0, end; first < width; first = end + 1) {
        for (end = first; end < width && !seen[end];)
            end++;
        const int left = first ? seen[first - 1] : 0, right = end < width ? seen[end] : 0;
        const int rims[] = {left && right ? min_int(left, right) : max_int(max_int(left, right), 1),
                            max_int(left, right)};
        for (int x = first; x < end; x++)
            for (int i = 0; i < 2 && rims[i] && !seen[x] && !other[x]; i++) {
                const int from = x - warp_offset(warp, rims[i]);
                seen[x] = (uint16_t)(from >= 0 && from < width && !codes[from] ? rims[i] : 0);
            }
    }
}

void warp_texture(const Warp *warp, const uint16_t *seen, TextureRows rows, int shift_x, int bits,
                  int width)
{
    const int eighths = 2 >> shift_x; /* of this plane's sample, in a quarter pixel */
    render_kernels()->resample(rows, seen, eighths * warp->direction, eighths * warp->origin,
                               (1 << bits) - 1, width);
}
