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

typedef struct {
    Layer *layer, *spare;
    int reach;
    float least_step;
} Job;

/* Where a line leaves the hole. */
typedef struct {
    float distance; /* 0 if it does not */
    float values[MOST_CHANNELS];
} Rim;

static bool is_known(const Layer *layer, int x, int y)
{
    return float_row(&layer->known, y)[x] > 0.9F;
}

static bool is_inside(const Layer *layer, int x, int y)
{
    return x >= 0 && y >= 0 && x < layer->known.width && y < layer->known.height;
}

/* The rim itself may have a trace of the object, so the colour is from the surface just beyond. */
static Rim find_rim(const Job *job, int x, int y, int line, int way)
{
    const Layer *layer = job->layer;
    const int dx = way * lines[line].x, dy = way * lines[line].y,
              most = (int)((float)job->reach / lines[line].length);
    Rim rim = {0};
    int steps = 0;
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
    rim.distance = (float)steps * lines[line].length;
    return rim;
}

/* The background is the farthest rim of the lines that cross the hole where it is narrow. A line
 * along the hole may end on anything. Returns the distance to it, or 0 if no line crosses. */
static float fill_pixel(const Job *job, int x, int y, float *values)
{
    Rim rims[2 * LINES];
    float widths[LINES], narrowest = INFINITY, background = INFINITY, total = 0, nearest = INFINITY;
    for (int i = 0; i < LINES; i++) {
        rims[2 * i] = find_rim(job, x, y, i, 1);
        rims[2 * i + 1] = find_rim(job, x, y, i, -1);
        widths[i] = rims[2 * i].distance > 0 && rims[2 * i + 1].distance > 0
                        ? rims[2 * i].distance + rims[2 * i + 1].distance
                        : INFINITY;
        narrowest = lesser(narrowest, widths[i]);
    }
    if (narrowest == INFINITY)
        return 0;
    for (int i = 0; i < 2 * LINES; i++)
        if (rims[i].distance > 0 && rims[i].distance <= 3 * narrowest + 4)
            background = lesser(background,
                                rims[i].values[0] + job->least_step * rims[i].distance / narrowest);
    for (const Rim *rim = rims; rim < rims + 2 * LINES; rim++) {
        const float ahead = greater(rim->values[0] - background, 0) / job->least_step,
                    doubt = (1 + ahead * ahead) * (rim->distance + 1);
        const float weight = rim->distance > 0 ? 1 / (doubt * doubt) : 0;
        for (int c = 0; c < job->layer->count; c++)
            values[c] += weight * rim->values[c];
        total += weight;
        nearest = weight > 0 ? lesser(nearest, doubt) : nearest;
    }
    for (int c = 0; c < job->layer->count; c++)
        values[c] /= total;
    return total > 0 ? nearest : 0;
}

static void find_band(void *context, Band band)
{
    const Job *job = context;
    for (int y = band.first; y < band.end; y++)
        for (int x = 0; x < job->layer->known.width; x++) {
            float values[MOST_CHANNELS] = {0};
            const float distance = is_known(job->layer, x, y) ? 0 : fill_pixel(job, x, y, values);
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
    Job job = {layer, spare, reach, least_step};
    layer_size(spare, layer->count, layer->known.width, layer->known.height);
    pool_run(pool, layer->known.height, find_band, &job);
    pool_run(pool, layer->known.height, smooth_band, &job);
}
