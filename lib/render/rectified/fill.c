#include "render/rectified/fill.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "render/rectified/kernels.h"

enum {
    SAME_SURFACE = NEAREST / 8,
    MOST_ROWS = 48, /* above and below a hole, that are mixed in */
};

typedef struct {
    int first, end;
    int rim, step; /* the farther of the pixels beside it, and the way from there into the hole */
    float share;   /* of the other pixel: 1 if that is as far away, and 0 if it made the hole */
} Hole;

/* The next hole of a row, from hole->end on. In an empty row its rim is the width. */
static bool next_hole(const uint16_t *nearness, int width, int edge, Hole *hole)
{
    const int first =
        hole->end + render_kernels()->first_zero(nearness + hole->end, width - hole->end);
    int end = first;
    while (end < width && !nearness[end])
        end++;
    const bool left = first && (end == width || nearness[first - 1] <= nearness[end]);
    *hole = (Hole){first, end, left ? first - 1 : end, left ? 1 : -1, 0};
    if (first && end < width)
        hole->share = fmaxf(0, 1 - (float)(2 * abs(nearness[first - 1] - nearness[end])) /
                                       ((float)edge * (float)(end - first)));
    return first < width;
}

/* Behind an object, the further into the hole, the more of the surface beyond the rim is averaged.
 * At the picture's border the rim alone tells more. */
static void fill_from_rim(uint16_t *row, const uint16_t *nearness, int width, Hole hole)
{
    const int length = hole.end - hole.first, limit = nearness[hole.rim] + SAME_SURFACE;
    const bool inside = hole.first && hole.end < width;
    const float opposite = inside ? (float)row[hole.rim + (length + 1) * hole.step] : 0;
    int sum = row[hole.rim], count = 1;
    for (int d = 1; d <= length; d++) {
        const int next = hole.rim - count * hole.step;
        if (inside && 5 * count <= 2 * d && next >= 0 && next < width && nearness[next] &&
            nearness[next] <= limit) {
            sum += row[next];
            count++;
        }
        const float mean = (float)sum / (float)count,
                    part = hole.share * (float)d / (float)(length + 1);
        row[hole.rim + d * hole.step] = (uint16_t)lrintf(mean + part * (opposite - mean));
    }
}

void widen_holes(uint16_t *nearness, int width, int edge)
{
    for (Hole hole = {0}; next_hole(nearness, width, edge, &hole);) {
        const int length = hole.end - hole.first, step = hole.step;
        int count = !hole.first || hole.end == width || hole.share > 0 ? 0
                    : length >= 8                                      ? 2
                                                                       : length >= 3;
        for (int x = hole.rim; count-- && x - step >= 0 && x - step < width && nearness[x - step] &&
                               abs(nearness[x - step] - nearness[x]) <= edge;
             x -= step) {
            nearness[x] = 0;
            hole.end += step < 0;
        }
    }
}

void fill_row(uint16_t *row, const uint16_t *nearness, int width, int edge, int blank)
{
    for (Hole hole = {0}; next_hole(nearness, width, edge, &hole);) {
        if (hole.rim < width)
            fill_from_rim(row, nearness, width, hole);
        for (int x = 0; hole.rim == width && x < width; x++)
            row[x] = (uint16_t)blank;
    }
}

typedef struct {
    Hole *holes;
    size_t count, capacity;
} RowHoles;

struct Filler {
    Pool *pool;
    Shape shape;
    uint16_t *nearness; /* for each pixel; in a hole, its rim's */
    RowHoles *rows;
    Buffer *mixed; /* for each band, the new samples of its pieces, one after another */
    Picture *view;
};

Filler *filler_new(Pool *pool, Shape shape)
{
    const size_t count = (size_t)shape.width * shape.height;
    Filler *filler = allocate(1, sizeof *filler);
    *filler = (Filler){.pool = pool,
                       .shape = shape,
                       .nearness = allocate_huge(count * sizeof(uint16_t)),
                       .rows = allocate(shape.height, sizeof(RowHoles)),
                       .mixed = allocate(band_count(shape.height), sizeof(Buffer))};
    return filler;
}

void filler_free(Filler *filler)
{
    for (int y = 0; y < filler->shape.height; y++)
        free(filler->rows[y].holes);
    free(filler->rows);
    free(filler->nearness);
    for (int i = 0; i < band_count(filler->shape.height); i++)
        buffer_free(&filler->mixed[i]);
    free(filler->mixed);
    free(filler);
}

void filler_note_row(Filler *filler, int y, const uint16_t *nearness, int edge)
{
    const int width = filler->shape.width;
    uint16_t *noted = filler->nearness + (size_t)y * width;
    RowHoles *row = &filler->rows[y];
    memcpy(noted, nearness, width * sizeof *noted);
    row->count = 0;
    for (Hole hole = {0}; next_hole(nearness, width, edge, &hole);) {
        row->holes = reserve(row->holes, &row->capacity, row->count + 1, sizeof hole);
        row->holes[row->count++] = hole;
        const uint16_t behind = hole.rim < width ? nearness[hole.rim] : NEAREST;
        for (int x = hole.first; x < hole.end; x++)
            noted[x] = behind;
    }
}

/* Of a column of a hole, from the pixels that have filled it. */
static int distance_in(const Hole *hole, int x)
{
    enum { FARTHEST = 255 };
    const int beyond = (int)((2 - hole->share) * (float)(hole->end - hole->first + 1));
    const int d = abs(x - hole->rim);
    return min_int(min_int(d, beyond - d), FARTHEST);
}

/* Up to PIECE samples of a hole in one plane. */
enum { PIECE = 16 };

typedef struct {
    int plane, x, y, count;
    const Hole *hole;
} Piece;

static void get_samples(const Picture *picture, Piece piece, float *to)
{
    const uint8_t *from =
        picture_row(picture, piece.plane, piece.y) + piece.x * sample_bytes(picture->shape);
    for (ptrdiff_t i = 0; picture->shape.bits == 8 && i < piece.count; i++)
        to[i] = from[i];
    for (ptrdiff_t i = 0; picture->shape.bits > 8 && i < piece.count; i++)
        to[i] = (float)wide_sample(from, (size_t)i);
}

/* Each sample becomes a mean of its column. The weights fall off over a height that grows with the
 * distance from the rim, and leave out what is nearer than the hole's background. */
static void mix_columns(const Filler *filler, Piece piece, float *means)
{
    const Shape shape = filler->shape;
    const int shift_x = plane_shift_x(shape, piece.plane),
              shift_y = plane_shift_y(shape, piece.plane);
    const ptrdiff_t stride = (ptrdiff_t)shape.width << shift_y,
                    at = piece.y * stride + (piece.x << shift_x);
    float spread[PIECE] = {0}, own[PIECE] = {0}, sums[PIECE] = {0}, totals[PIECE] = {0},
          samples[PIECE] = {0}, nearness[PIECE] = {0};
    int rows = 0;
    for (int i = 0; i < piece.count; i++) {
        const int distance = distance_in(piece.hole, (piece.x + i) << shift_x);
        spread[i] = (float)(distance * distance);
        own[i] = filler->nearness[at + (i << shift_x)];
        rows = max_int(rows, min_int(2 * distance + 3, MOST_ROWS) >> shift_y);
    }
    for (int j = -min_int(rows, piece.y);
         j <= min_int(rows, plane_height(shape, piece.plane) - 1 - piece.y); j++) {
        get_samples(filler->view, (Piece){piece.plane, piece.x, piece.y + j, piece.count, NULL},
                    samples);
        for (int i = 0; i < piece.count; i++)
            nearness[i] = filler->nearness[at + j * stride + (i << shift_x)];
        for (int i = 0; i < ((piece.count + 3) & ~3); i++) {
            const float lead = nearness[i] - own[i],
                        nearer = (lead + fabsf(lead)) * (1.0F / SAME_SURFACE);
            const float square =
                (4 + spread[i] + (float)(j * j << 2 * shift_y)) * (1 + nearer * nearer);
            const float weight = 1 / (square * square);
            sums[i] += weight * samples[i];
            totals[i] += weight;
        }
    }
    for (int i = 0; i < piece.count; i++)
        means[i] = sums[i] / totals[i];
}

/* These two go on from the end of `mixed`. */
static void mix_piece(const Filler *filler, Piece piece, Buffer *mixed)
{
    float means[PIECE];
    mix_columns(filler, piece, means);
    const size_t size = sample_bytes(filler->shape);
    char *to = buffer_room(mixed, piece.count * size);
    for (int i = 0; i < piece.count; i++) {
        const uint16_t sample = (uint16_t)lrintf(means[i]);
        memcpy(to + i * size, &sample, size);
    }
}

static void copy_piece(const Filler *filler, Piece piece, Buffer *mixed)
{
    const size_t size = sample_bytes(filler->shape);
    memcpy(picture_row(filler->view, piece.plane, piece.y) + piece.x * size,
           mixed->text + mixed->length, piece.count * size);
}

static void for_pieces(const Filler *filler, Band band,
                       void (*task)(const Filler *, Piece, Buffer *))
{
    Buffer mixed = filler->mixed[band.index];
    mixed.length = 0;
    for (int plane = 0; plane < plane_count(filler->shape); plane++) {
        const int shift_x = plane_shift_x(filler->shape, plane),
                  shift_y = plane_shift_y(filler->shape, plane);
        for (int y = band.first; y < band.end; y += 1 << shift_y)
            for (size_t i = 0; i < filler->rows[y].count; i++) {
                const Hole *hole = &filler->rows[y].holes[i];
                const int end = (hole->end + shift_x) >> shift_x;
                for (int x = (hole->first + shift_x) >> shift_x; x < end; x += PIECE) {
                    const Piece piece = {plane, x, y >> shift_y, min_int(end - x, PIECE), hole};
                    task(filler, piece, &mixed);
                    mixed.length += piece.count * sample_bytes(filler->shape);
                }
            }
    }
    filler->mixed[band.index] = mixed;
}

static void mix_band(void *filler, Band band)
{
    for_pieces(filler, band, mix_piece);
}

static void copy_band(void *filler, Band band)
{
    for_pieces(filler, band, copy_piece);
}

void filler_run(Filler *filler, Picture *view)
{
    filler->view = view;
    pool_run(filler->pool, filler->shape.height, mix_band, filler);
    pool_run(filler->pool, filler->shape.height, copy_band, filler);
}
