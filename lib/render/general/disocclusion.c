#include "render/general/disocclusion.h"

#include "base/memory.h"
#include "base/number.h"
#include "render/general/mapping.h"

/* Lines through a pixel of a hole, each as one step and its length. */
static const struct {
    int x, y;
    float length;
} lines[] = {{1, 0, 1},     {0, 1, 1},      {1, 1, 1.41F}, {1, -1, 1.41F},
             {2, 1, 2.24F}, {2, -1, 2.24F}, {1, 2, 2.24F}, {1, -2, 2.24F}};
enum { LINES = COUNT(lines) };

/* Where a line leaves the hole. */
typedef struct {
    int steps; /* 0 if it does not */
    float values[MOST_CHANNELS];
} Rim;

/* The two of each line, ahead and behind. The pixels along a line share them, so those of the last
 * rows are kept. */
typedef Rim Rims[2 * LINES];
enum { KEPT_ROWS = 4 };

typedef struct {
    Layer *layer, *spare;
    int reach;
    float least_step;
    Rims *kept; /* for each worker */
} Job;

static bool is_known(const Layer *layer, int x, int y)
{
    return float_row(&layer->known, y)[x] > 0.9F;
}

static bool is_inside(const Layer *layer, int x, int y)
{
    return x >= 0 && y >= 0 && x < layer->known.width && y < layer->known.height;
}

/* A pixel between two of one surface has no object beside it, and the pyramid fills it well. */
static bool is_crack(const Job *job, int x, int y)
{
    const Layer *layer = job->layer;
    for (int dx = 0, dy = 1; dx < 2; dx++, dy--)
        if (is_inside(layer, x - dx, y - dy) && is_inside(layer, x + dx, y + dy) &&
            is_known(layer, x - dx, y - dy) && is_known(layer, x + dx, y + dy) &&
            fabsf(float_row(layer->channels, y - dy)[x - dx] -
                  float_row(layer->channels, y + dy)[x + dx]) <= 2 * job->least_step)
            return true;
    return false;
}

static bool needs_filling(const Job *job, int x, int y)
{
    return !is_known(job->layer, x, y) && !is_crack(job, x, y);
}

static int most_steps(const Job *job, int line)
{
    return (int)((float)job->reach / lines[line].length);
}

/* The rim itself may have a trace of the object, so the colour is from the surface just beyond. The
 * first `clear` steps are known to reach no rim. */
static Rim find_rim(const Job *job, int x, int y, int line, int way, int clear)
{
    const Layer *layer = job->layer;
    const int dx = way * lines[line].x, dy = way * lines[line].y, most = most_steps(job, line);
    Rim rim = {0};
    int steps = clear;
    x += clear * dx, y += clear * dy;
    do
        x += dx, y += dy, steps++;
    while (steps <= most && is_inside(layer, x, y) && !is_known(layer, x, y));
    if (steps > most || !is_inside(layer, x, y))
        return rim;
    const float nearness = float_row(layer->channels, y)[x];
    float total = 0;
    for (int beyond = 0; beyond < 4 && is_inside(layer, x, y) && is_known(layer, x, y) &&
                         fabsf(float_row(layer->channels, y)[x] - nearness) <= 2 * job->least_step;
         beyond++, x += dx, y += dy) {
        const float weight = beyond > 1 ? 1 : 0.1F;
        for (int c = 0; c < layer->count; c++)
            rim.values[c] += weight * float_row(&layer->channels[c], y)[x];
        total += weight;
    }
    for (int c = 0; c < layer->count; c++)
        rim.values[c] /= total;
    rim.steps = steps;
    return rim;
}

/* `kept` has the rims of the holes' pixels that come before this one, from the row `first` on. */
static const Rim *find_rims(const Job *job, Rims *kept, int first, int x, int y)
{
    const int width = job->layer->known.width;
    Rim *rims = kept[y % KEPT_ROWS * width + x];
    for (int line = 0; line < LINES; line++) {
        const int on = lines[line].y < 0 ? -1 : 1, ahead = 2 * line + (on < 0), behind = ahead ^ 1;
        const int u = x - on * lines[line].x, v = y - on * lines[line].y;
        if (v < first || u < 0 || u >= width || !needs_filling(job, u, v)) {
            rims[ahead] = find_rim(job, x, y, line, on, 0);
            rims[behind] = find_rim(job, x, y, line, -on, 0);
            continue;
        }
        const Rim *last = kept[v % KEPT_ROWS * width + u];
        const int back = last[behind].steps;
        rims[behind] = last[behind];
        rims[behind].steps = back && back < most_steps(job, line) ? back + 1 : 0;
        rims[ahead] = last[ahead];
        if (!rims[ahead].steps--)
            rims[ahead] = find_rim(job, x, y, line, on, most_steps(job, line) - 1);
    }
    return rims;
}

/* The background is the farthest rim of the lines that cross the hole where it is narrow. A line
 * along the hole may end on anything. Returns the distance to it, or 0 if no line crosses. */
static float fill_pixel(const Job *job, const Rim *rims, float *values)
{
    float distances[2 * LINES], doubts[2 * LINES], weights[2 * LINES];
    float narrowest = INFINITY, background = INFINITY, total = 0, nearest = INFINITY;
    for (int i = 0; i < 2 * LINES; i++)
        distances[i] = (float)rims[i].steps * lines[i / 2].length;
    for (int i = 0; i < 2 * LINES; i += 2)
        if (rims[i].steps && rims[i + 1].steps)
            narrowest = lesser(narrowest, distances[i] + distances[i + 1]);
    if (narrowest == INFINITY)
        return 0;
    for (int i = 0; i < 2 * LINES; i++)
        if (rims[i].steps && distances[i] <= 3 * narrowest + 4)
            background =
                lesser(background, rims[i].values[0] + job->least_step * distances[i] / narrowest);
    for (int i = 0; i < 2 * LINES; i++) {
        const float ahead = greater(rims[i].values[0] - background, 0) / job->least_step;
        doubts[i] = (1 + ahead * ahead) * (distances[i] + 1);
        weights[i] = distances[i] > 0 ? 1 / (doubts[i] * doubts[i]) : 0;
    }
    for (int i = 0; i < 2 * LINES; i++) {
        for (int c = 0; c < MOST_CHANNELS; c++)
            values[c] += weights[i] * rims[i].values[c];
        total += weights[i];
        nearest = weights[i] > 0 ? lesser(nearest, doubts[i]) : nearest;
    }
    for (int c = 0; c < MOST_CHANNELS; c++)
        values[c] /= total;
    return total > 0 ? nearest : 0;
}

static void find_band(void *context, Band band)
{
    const Job *job = context;
    const int width = job->layer->known.width;
    Rims *kept = job->kept + (size_t)band.worker * KEPT_ROWS * width;
    for (int y = band.first; y < band.end; y++)
        for (int x = 0; x < width; x++) {
            float values[MOST_CHANNELS] = {0};
            const float distance =
                needs_filling(job, x, y)
                    ? fill_pixel(job, find_rims(job, kept, band.first, x, y), values)
                    : 0;
            float_row(&job->spare->known, y)[x] = distance;
            for (int c = 0; distance > 0 && c < job->layer->count; c++)
                float_row(&job->spare->channels[c], y)[x] = values[c];
        }
}

/* Eight lines draw streaks. So a pixel becomes a mean of the filled ones around it, the wider the
 * further it is from the background. The rim of a wide hole is filled over in the same way. */
static void smooth_pixel(const Job *job, int x, int y, float distance)
{
    const Layer *spare = job->spare;
    const int spread = distance > 0 ? (int)lesser(distance / 2, 6) : 2;
    const float own = float_row(distance > 0 ? spare->channels : job->layer->channels, y)[x];
    float sums[MOST_CHANNELS] = {0}, total = 1e-9F;
    for (int k = 0; k < 25; k++) {
        const int u = x + (k % 5 - 2) * spread / 2, v = y + (k / 5 - 2) * spread / 2;
        if (!is_inside(spare, u, v) || float_row(&spare->known, v)[u] == 0)
            continue;
        const float apart = (float_row(spare->channels, v)[u] - own) / job->least_step,
                    doubt = 1 + apart * apart / 4, weight = 1 / (doubt * doubt);
        for (int c = 0; c < spare->count; c++)
            sums[c] += weight * float_row(&spare->channels[c], v)[u];
        total += weight;
    }
    const float part = distance > 0 ? 1 : within(total / 6 - 0.3F, 0, 1);
    for (int c = 0; c < spare->count; c++) {
        float *to = float_row(&job->layer->channels[c], y) + x;
        *to += part * (sums[c] / total - *to);
    }
}

static void smooth_band(void *context, Band band)
{
    const Job *job = context;
    const ptrdiff_t stride = job->spare->known.stride;
    for (int y = band.first; y < band.end; y++) {
        const float *distances = float_row(&job->spare->known, y);
        for (int x = 0; x < job->layer->known.width; x++)
            if (distances[x] + distances[x - 2] + distances[x + 2] + distances[x - 2 * stride] +
                    distances[x + 2 * stride] >
                0)
                smooth_pixel(job, x, y, distances[x]);
        for (int c = 0; c < job->layer->count; c++)
            float_plane_pad(&job->layer->channels[c], y, false);
    }
}

void fill_disocclusions(Pool *pool, Layer *layer, Layer *spare, int reach, float least_step)
{
    Job job = {
        layer, spare, reach, least_step,
        allocate_unset((size_t)pool_workers(pool) * KEPT_ROWS * layer->known.width, sizeof(Rims))};
    layer_size(spare, layer->count, layer->known.width, layer->known.height);
    pool_run(pool, layer->known.height, find_band, &job);
    release(job.kept);
    pool_run(pool, layer->known.height, smooth_band, &job);
}
