#include "mend/mender.h"

#include "base/limits.h"
#include "base/memory.h"
#include "base/number.h"
#include "convert/enlarge.h"
#include "mend/kernels.h"
#include "mend/softness.h"
#include "mend/steady.h"
#include "render/general/disocclusion.h"

/* A block whose depth bends by less is left alone. Less would gain little, and take longer. */
enum { LEAST_BEND = LEVEL * 5 / 4 };

struct Mender {
    Pool *pool;
    MendSettings settings;
    Steadier *steadier;
    Picture filled;
    Layer holes, spare;
    Pyramid pyramid;
    Field depth, spread, snapped, colour[3];
    double width; /* of the edges, in pixels of the depth as it comes */
    int columns;
    bool *active; /* for each block: whether an edge runs through it */
    Snapping snapping;
    const Picture *levels, *texture;
    Picture *result;
};

Mender *mender_new(Pool *pool, MendSettings settings)
{
    const Shape shape = settings.texture;
    if (!check_size(shape) || !check_size(settings.depth) ||
        !check_setting("bits", settings.depth.bits, MIN_BITS, MAX_BITS) ||
        !check_setting("texture-bits", shape.bits, MIN_BITS, MAX_BITS))
        return NULL;
    Mender *mender = allocate(1, sizeof *mender);
    *mender = (Mender){.pool = pool,
                       .settings = settings,
                       .steadier = steadier_new(pool, shape.width, shape.height,
                                                settings.has_scale || settings.zero_invalid),
                       .columns = (shape.width + LANES - 1) / LANES};
    mender->active =
        allocate((size_t)mender->columns * (shape.height / BLOCK_ROWS + 1), sizeof(bool));
    field_size(&mender->depth, shape.width, shape.height);
    field_size(&mender->colour[0], shape.width, shape.height);
    return mender;
}

void mender_free(Mender *mender)
{
    if (!mender)
        return;
    field_free(&mender->depth);
    field_free(&mender->spread);
    field_free(&mender->snapped);
    for (int i = 0; i < COUNT(mender->colour); i++)
        field_free(&mender->colour[i]);
    steadier_free(mender->steadier);
    picture_free(&mender->filled);
    layer_free(&mender->holes);
    layer_free(&mender->spare);
    pyramid_free(&mender->pyramid);
    free(mender->active);
    free(mender);
}

static const Picture *fill_holes(Mender *mender, const Picture *depth)
{
    const Shape shape = luma_shape(depth->shape);
    const float far_bias = 40; /* as for the holes of a view */
    Layer *layer = &mender->holes;
    uint16_t *row = allocate(shape.width, sizeof *row);
    layer_size(layer, 1, shape.width, shape.height);
    picture_reshape(&mender->filled, shape);
    for (int y = 0; y < shape.height; y++) {
        picture_get_row(depth, 0, y, row);
        for (int x = 0; x < shape.width; x++) {
            float_row(layer->channels, y)[x] = row[x];
            float_row(&layer->known, y)[x] = row[x] ? 1 : 0;
        }
    }
    inpaint(&mender->pyramid, mender->pool, layer, far_bias, (float[]){1});
    fill_disocclusions(mender->pool, layer, &mender->spare, 8 + shape.width / 20,
                       (float)(LEAST_EDGE >> (16 - shape.bits)));
    for (int y = 0; y < shape.height; y++) {
        for (int x = 0; x < shape.width; x++)
            row[x] = (uint16_t)bounded(float_row(layer->channels, y)[x] + 0.5F, 1,
                                       (float)((1 << shape.bits) - 1));
        picture_put_row(&mender->filled, 0, y, row);
    }
    free(row);
    return &mender->filled;
}

/* Where a pixel's centre lies among fewer samples, in 256ths. */
static int place_among(int at, int small, int large)
{
    return clamp_int((int)(((2 * at + 1) * (int64_t)small * 128 + large / 2) / large) - 128, 0,
                     256 * (small - 1));
}

/* Bilinear. `rows` has room for two of the small picture, and one sample more. */
static void enlarge_row(uint16_t *restrict to, const Picture *small, Shape large, int y,
                        const int *places, uint16_t *restrict rows)
{
    const int width = small->shape.width, lift = 16 - small->shape.bits,
              place = place_among(y, small->shape.height, large.height);
    picture_get_row(small, 0, place / 256, rows);
    picture_get_row(small, 0, min_int(place / 256 + 1, small->shape.height - 1), rows + width);
    for (int x = 0; x < width; x++)
        rows[x] =
            (uint16_t)((rows[x] * (256 - place % 256) + rows[width + x] * (place % 256)) << lift >>
                       8);
    for (int x = 0; x < large.width; x++) {
        const uint16_t *from = rows + (places[x] >> 8);
        to[x] =
            (uint16_t)((from[0] * (256 - (places[x] & 255)) + from[1] * (places[x] & 255)) >> 8);
    }
}

/* With 8 bits, and a sample for each pixel. */
static void load_colour(const Field *to, const Picture *texture, int plane, int y,
                        uint16_t *restrict room)
{
    const Shape shape = texture->shape;
    uint16_t *restrict row = field_row(to, y);
    const bool halved = plane_shift_x(shape, plane);
    picture_get_row(texture, plane, y >> plane_shift_y(shape, plane), halved ? room : row);
    for (ptrdiff_t x = 0; halved && x < (shape.width + 1) / 2; x++)
        row[2 * x] = row[2 * x + 1] = room[x];
    for (int x = 0; shape.bits > 8 && x < shape.width; x++)
        row[x] = (uint16_t)(row[x] >> (shape.bits - 8));
    field_pad(to, y);
}

static void load_band(void *context, Band band)
{
    const Mender *mender = context;
    const Shape small = mender->levels->shape, shape = mender->texture->shape;
    const bool same = small.width == shape.width && small.height == shape.height;
    uint16_t *room = allocate(2 * (size_t)max_int(small.width, shape.width) + 1, sizeof *room);
    int *places = allocate(shape.width, sizeof *places);
    for (int x = 0; !same && x < shape.width; x++)
        places[x] = place_among(x, small.width, shape.width);
    for (int y = band.first; y < band.end; y++) {
        uint16_t *row = field_row(&mender->depth, y);
        if (same)
            picture_get_row(mender->levels, 0, y, row);
        else
            enlarge_row(row, mender->levels, shape, y, places, room);
        for (int x = 0; same && x < shape.width; x++)
            row[x] = (uint16_t)(row[x] << (16 - small.bits));
        pad_row(row, shape.width, LANES);
        for (int plane = 0; plane < (mender->snapping.step ? plane_count(shape) : 1); plane++)
            load_colour(&mender->colour[plane], mender->texture, plane, y, room);
    }
    free(places);
    free(room);
}

static void pad_band(void *context, Band band)
{
    for (int y = band.first; y < band.end; y++)
        field_pad(context, y);
}

static void survey_band(void *context, Band band)
{
    const Mender *mender = context;
    const Field *depth = &mender->depth;
    const ptrdiff_t reach = 3 * mender->snapping.step;
    uint16_t *bends = allocate(mender->columns, LANES * sizeof *bends);
    for (int y = band.first; y < band.end; y++) {
        mend_kernels()->spread(field_row(&mender->spread, y), field_row(depth, y), depth->stride,
                               depth->width);
        field_pad(&mender->spread, y);
        memcpy(field_row(&mender->snapped, y), field_row(depth, y), depth->width * sizeof *bends);
        mend_kernels()->bend(bends, field_row(depth, y), reach, reach * depth->stride,
                             depth->width);
        for (int column = 0;
             (y + 1 == band.end || y % BLOCK_ROWS == BLOCK_ROWS - 1) && column < mender->columns;
             column++) {
            uint16_t most = 0, *run = bends + LANES * column;
            EACH_LANE (i)
                most = higher(most, run[i]);
            mender->active[y / BLOCK_ROWS * mender->columns + column] = most > LEAST_BEND;
            memset(run, 0, LANES * sizeof *run);
        }
    }
    free(bends);
}

static bool is_active(const Mender *mender, int x, int y)
{
    return mender->active[y / BLOCK_ROWS * mender->columns + x / LANES];
}

/* The colours of the two sides change slowly, so a few rows share them. */
static void snap_band(void *context, Band band)
{
    const Mender *mender = context;
    const Snapping *job = &mender->snapping;
    const int rows = job->step > 1 ? 4 : 2;
    for (int top = band.first; top < band.end; top += rows) {
        const int end = min_int(top + rows, band.end);
        for (int x = 0; x < mender->depth.width; x += LANES) {
            Colours colours;
            if (!is_active(mender, x, top))
                continue;
            mend_kernels()->colours(&colours, job, (top + rows / 2) * job->stride + x);
            for (int y = top; y < end; y++)
                mend_kernels()->snap(job, &colours, y * job->stride + x);
        }
        for (int y = top; y < end; y++)
            field_pad(&mender->snapped, y);
    }
}

/* The spreads are no longer needed, and their field takes the result. */
static void tidy_band(void *context, Band band)
{
    const Mender *mender = context;
    const int width = mender->depth.width;
    for (int y = band.first; y < band.end; y++) {
        uint16_t *row = field_row(&mender->spread, y);
        memcpy(row, field_row(&mender->depth, y), width * sizeof *row);
        for (int x = 0; x < width; x += LANES)
            if (is_active(mender, x, y))
                mend_kernels()->tidy(row + x, &mender->snapping, y * mender->depth.stride + x);
        field_pad(&mender->spread, y);
    }
}

static void store_band(void *context, Band band)
{
    const Mender *mender = context;
    const Snapping *job = &mender->snapping;
    const int width = mender->depth.width, drop = 16 - mender->result->shape.bits;
    const uint16_t half = (uint16_t)(1 << drop >> 1);
    uint16_t *row = allocate(mender->columns, LANES * sizeof *row);
    for (int y = band.first; y < band.end; y++) {
        const uint16_t *from = field_row(job->step ? &mender->spread : &mender->depth, y);
        memcpy(row, from, width * sizeof *row);
        for (int x = 0; job->step && x < width; x += LANES)
            if (is_active(mender, x, y))
                mend_kernels()->join(row + x, from + x, job->stride, job->step == 1);
        for (int x = 0; x < width; x++)
            row[x] =
                (uint16_t)((uint16_t)(lower(row[x], (uint16_t)(UINT16_MAX - half)) + half) >> drop);
        picture_put_row(mender->result, 0, y, row);
    }
    free(row);
}

/* The samples lie as far apart as the edges are wide. A width of 0 leaves them alone. */
static void plan_snapping(Mender *mender, double width)
{
    static const int8_t around[SAMPLES][2] = {
        {0, 0},   {1, 0},  {-1, 0}, {0, 1},  {0, -1}, {1, 1},  {-1, 1}, {1, -1},  {-1, -1},
        {2, 0},   {-2, 0}, {0, 2},  {0, -2}, {2, 2},  {-2, 2}, {2, -2}, {-2, -2}, {3, 1},
        {-3, -1}, {-1, 3}, {1, -3}, {3, -1}, {-3, 1}, {1, 3},  {-1, -3}};
    const Shape shape = mender->settings.texture;
    Snapping *job = &mender->snapping;
    job->step = width > 0 ? clamp_int((int)((width + 2.2) / 2.7), 1, MOST_STRIDE) : 0;
    if (!job->step)
        return;
    field_size(&mender->spread, shape.width, shape.height);
    field_size(&mender->snapped, shape.width, shape.height);
    for (int plane = 0; plane < 3; plane++) {
        field_size(&mender->colour[plane], shape.width, shape.height);
        job->colour[plane] = mender->colour[plane].at;
    }
    job->depth = mender->depth.at;
    job->spread = mender->spread.at;
    job->snapped = mender->snapped.at;
    job->stride = mender->depth.stride;
    for (int k = 0; k < SAMPLES; k++) {
        const float fall =
            1 + 0.12F * (float)(around[k][0] * around[k][0] + around[k][1] * around[k][1]);
        job->offsets[k] = job->step * (around[k][0] + around[k][1] * job->stride);
        job->closeness[k] = 1 / (fall * fall);
    }
    const int apart = job->step + 1;
    for (int k = 0, i = 0; i < 25; i++)
        if (abs(i % 5 - 2) + abs(i / 5 - 2) < 4)
            job->colour_offsets[k++] = apart * (i % 5 - 2 + (i / 5 - 2) * job->stride);
}

void mend_frame(Mender *mender, const Picture *depth, const Picture *texture, Picture *result)
{
    const int height = texture->shape.height;
    const double scale = (double)texture->shape.width / depth->shape.width;
    mender->levels = mender->settings.zero_invalid ? fill_holes(mender, depth) : depth;
    mender->texture = texture;
    mender->result = result;
    const double width = edge_width(depth, mender->settings.zero_invalid);
    if (width > 0 && !(mender->width > 0 && fabs(width / mender->width - 1) < 0.25))
        mender->width = width; /* a small change would only make the edges flicker */
    const bool soft = mender->width >= SOFT_WIDTH;
    plan_snapping(mender, soft ? scale * mender->width : 0);
    if (!soft && scale > 1) { /* its samples are sound, and vote for their surfaces */
        enlarge_depth(mender->pool, result, mender->levels, texture, false);
        mender->levels = result;
    }
    pool_run(mender->pool, height, load_band, mender);
    steady_frame(mender->steadier, &mender->depth, &mender->colour[0]);
    if (mender->snapping.step) {
        pool_run(mender->pool, height, pad_band, &mender->depth);
        pool_run(mender->pool, height, survey_band, mender);
        pool_run(mender->pool, height, snap_band, mender);
        pool_run(mender->pool, height, tidy_band, mender);
    }
    pool_run(mender->pool, height, store_band, mender);
}
