#include "encode/cost/view_model.h"

#include <string.h>

#include "base/picture.h"
#include "encode/cost/kernels.h"
#include "encode/cost/tones.h"

/* The arrays of one target, each with CTU_SIZE rows. */
typedef struct {
    int32_t *words, *front, *cost;
    uint16_t *bare;
    BareSums *sums;
} TargetRows;

/* One row of the strip, in the targets that are drawn on it. */
typedef struct {
    int count;
    Walk walks[MAX_TARGETS];
    uint64_t state; /* a hash of which row it is, and of what has been kept in it */
} Row;

/* Nearly half the rows that a search tries, it has tried before in the same state. */
enum { MEMO_BITS = 14 };

typedef struct {
    uint64_t key;
    int64_t change;
} Memo;

struct ViewModel {
    int width, length, stride;
    int period, target_count, targets_made;
    TargetRows *targets[MAX_TARGETS];
    uint16_t *levels;
    int32_t *place[2];   /* by whether the walk is mirrored */
    uint32_t *phases[2]; /* likewise; a few more rows follow those of the strip */
    int64_t error;
    bool colour, dithered;
    Row rows[CTU_SIZE];
    Memo *memos;
    uint64_t rows_loaded;
    int y; /* of the row being loaded */

    uint16_t *memory, *luma, *mirrored_luma, *other_levels, *other_decoded, *shown[3], *spare;
};

enum { OWN, OTHER, OTHER_DECODED };

/* The strip's phases are those that the receiver has. These are for the row being loaded. */
enum { OWN_PHASES = CTU_SIZE, OTHER_PHASES, OTHER_RECEIVED_PHASES, PHASE_ROWS };

static size_t row_start(const ViewModel *model, int y)
{
    return (size_t)y * model->stride + WALK_MARGIN;
}

ViewModel *view_model_new(int width)
{
    ViewModel *model = allocate(1, sizeof *model);
    const int length = coded_side(width), stride = length + 2 * WALK_MARGIN;
    *model = (ViewModel){.width = width,
                         .length = length,
                         .stride = stride,
                         .memos = allocate(1 << MEMO_BITS, sizeof(Memo)),
                         .levels = allocate((size_t)CTU_SIZE * stride, sizeof(uint16_t))};
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        model->phases[mirrored] = allocate((size_t)PHASE_ROWS * stride, sizeof(uint32_t));
        model->place[mirrored] = allocate(stride, sizeof(int32_t));
        for (int i = 0; i < stride; i++) {
            const int x = i - WALK_MARGIN - mirrored * (length - width);
            model->place[mirrored][i] = x < 0 || x >= width ? NOWHERE : 4 * x + ROUNDING;
        }
    }
    uint16_t **rows[] = {&model->luma,          &model->mirrored_luma, &model->other_levels,
                         &model->other_decoded, &model->shown[0],      &model->shown[1],
                         &model->shown[2],      &model->spare};
    model->memory = allocate_rows(rows, COUNT(rows), length);
    return model;
}

void view_model_free(ViewModel *model)
{
    for (int t = 0; t < model->targets_made; t++) {
        free(model->targets[t]->words);
        free(model->targets[t]->front);
        free(model->targets[t]->cost);
        free(model->targets[t]->bare);
        free(model->targets[t]->sums);
        free(model->targets[t]);
    }
    for (int mirrored = 0; mirrored < 2; mirrored++) {
        free(model->phases[mirrored]);
        free(model->place[mirrored]);
    }
    free(model->levels);
    free(model->memos);
    free(model->memory);
    free(model);
}

static TargetRows *target_rows_new(const ViewModel *model)
{
    const size_t count = (size_t)CTU_SIZE * model->stride;
    TargetRows *target = allocate(1, sizeof *target);
    target->words = allocate(count, sizeof *target->words);
    target->front = allocate(count, sizeof *target->front);
    target->cost = allocate(count, sizeof *target->cost);
    target->bare = allocate(count, sizeof *target->bare);
    target->sums = allocate(count, sizeof *target->sums);
    return target;
}

static void reverse(uint16_t *restrict to, const uint16_t *from, ptrdiff_t count)
{
    for (ptrdiff_t x = 0; x < count; x++)
        to[x] = from[count - 1 - x];
}

/* Puts a texture row in this row of the phases, for the walks that the source's targets take. */
static void load_phases(ViewModel *model, const HeldSource *source, const Picture *texture, int row)
{
    if (!texture->data)
        return;
    tones_of_row(texture, model->y, model->colour, model->luma, model->spare);
    pad_row(model->luma, model->width, ROW_MARGIN);
    bool wanted[2] = {false, false};
    for (int t = 0; t < model->target_count; t++)
        wanted[source->lines[t].mirrored] = true;
    if (wanted[0])
        cost_kernels()->interpolate(model->phases[0] + row_start(model, row), model->luma,
                                    model->length);
    if (wanted[1]) {
        reverse(model->mirrored_luma - 8, model->luma - 8, model->length + 16);
        cost_kernels()->interpolate(model->phases[1] + row_start(model, row), model->mirrored_luma,
                                    model->length);
    }
}

static Walk walk_over(const ViewModel *model, const ShiftLine *line, int row, uint16_t *levels)
{
    return (Walk){.line = line,
                  .fraction =
                      model->dithered ? shift_line_fraction(line, model->y) : line->fraction,
                  .width = model->width,
                  .length = model->length,
                  .place = model->place[line->mirrored] + WALK_MARGIN,
                  .phases = model->phases[line->mirrored] + row_start(model, row),
                  .levels = levels};
}

/* Draws a row in the order of a walk that is `mirrored` or not. */
static const int16_t *show(ViewModel *model, const Walk *walk, bool mirrored, int which)
{
    const bool turn = walk->line->mirrored != mirrored;
    Drawing drawing = {(int16_t *)(turn ? model->spare : model->shown[which]), -1, -1};
    cost_kernels()->draw(walk, &drawing);
    for (int column = drawing.limit + 1; column < model->width; column++)
        drawing.shown[column] = ~0;
    if (turn)
        reverse(model->shown[which], model->spare, model->width);
    return (const int16_t *)model->shown[which];
}

/* A column that the other view leaves open has the reference as its aim. Such columns are few. */
static void sum_bare(uint16_t *restrict index, BareSums *sums, const int32_t *words,
                     const DrawnRows *rows, int width)
{
    uint16_t count = 0;
    for (int block = 0; block < width + 3; block += 8) {
        int any = 0;
        for (int i = 0; i < 8; i++) {
            index[block + i] = count;
            any |= rows->decoded[block + i];
        }
        for (int c = block; any < 0 && c < block + 8; c++) {
            index[c] = count;
            if (c >= width || rows->decoded[c] >= 0 ||
                (rows->own[c] >= 0 && (rows->own[c] & BEHIND)))
                continue;
            const uint32_t luma = (uint32_t)((words[c] >> AIM_SHIFT) + FULL_SHARE / 2) / FULL_SHARE;
            sums[count + 1] = (BareSums){sums[count].luma + luma, sums[count].square + luma * luma};
            count++;
        }
    }
}

static void load_target(ViewModel *model, const Scene *scene, int t, int row)
{
    TargetRows *target = model->targets[t];
    const size_t start = row_start(model, row);
    const bool mirrored = scene->own.lines[t].mirrored;
    Walk *walk = &model->rows[row].walks[model->rows[row].count++];
    *walk = walk_over(model, &scene->own.lines[t], row, model->levels + start);
    const Walk original =
        walk_over(model, walk->line, scene->own.received.data ? OWN_PHASES : row, walk->levels);
    DrawnRows drawn = {.own = show(model, &original, mirrored, OWN),
                       .other = (int16_t *)model->shown[OTHER],
                       .decoded = (int16_t *)model->shown[OTHER],
                       .share = scene->shares[t],
                       .bare_price = scene->has_other ? BARE_PRICE : LONE_BARE_PRICE};
    Walk other = walk_over(model, &scene->other.lines[t], OTHER_PHASES, model->other_levels);
    if (scene->has_other)
        show(model, &other, mirrored, OTHER);
    else
        memset(model->shown[OTHER], ~0, model->width * sizeof(int16_t));
    const bool decoded = scene->other.decoded.data, received = scene->other.received.data;
    if (decoded || received) {
        other = walk_over(model, other.line, received ? OTHER_RECEIVED_PHASES : OTHER_PHASES,
                          decoded ? model->other_decoded : model->other_levels);
        drawn.decoded = show(model, &other, mirrored, OTHER_DECODED);
    }

    model->error += (int64_t)PRICE_STEP * ERROR_UNIT *
                    cost_kernels()->price(target->words + start, &drawn, model->width);
    sum_bare(target->bare + start, target->sums + start, target->words + start, &drawn,
             model->width);
    walk->words = target->words + start;
    walk->bare = target->bare + start;
    walk->sums = target->sums + start;
    walk->front = target->front + start;
    walk->cost = target->cost + start;
    walk->front[-1] = front_word((Front){-1, THICK});
    memset(walk->cost, 0, model->length * sizeof *walk->cost);
    /* No front is as before, so the walk goes on from the first pixels to the row's end. */
    memset(walk->front, INT8_MAX, model->length * sizeof *walk->front);
    const int x = mirrored ? model->length - 8 : 0;
    model->error += cost_kernels()->walk(walk, 1, (Stretch){walk->levels + x, x, 8}, true);
}

static void load_sources(ViewModel *model, const Scene *scene, int row)
{
    const int y = model->y;
    const HeldSource *own = &scene->own, *other = &scene->other;
    load_phases(model, own, &own->texture, own->received.data ? OWN_PHASES : row);
    load_phases(model, own, &own->received, row);
    load_phases(model, other, &other->texture, OTHER_PHASES);
    load_phases(model, other, &other->received, OTHER_RECEIVED_PHASES);
    if (scene->has_other)
        scene_get_levels(scene, other, &other->depth, y, model->other_levels);
    if (scene->other.decoded.data)
        scene_get_levels(scene, &scene->other, &scene->other.decoded, y, model->other_decoded);
    scene_get_levels(scene, &scene->own, &scene->own.depth, y,
                     model->levels + row_start(model, row));
}

static uint64_t scramble(uint64_t value)
{
    value *= UINT64_C(0x9e3779b97f4a7c15);
    return (value ^ value >> 32) * UINT64_C(0xd6e8feb86659fd93);
}

/* A sum over the stretch, so that a row's state can be updated in part. */
static uint64_t hash_of(Stretch stretch)
{
    uint64_t hash = 0, four;
    for (int i = 0; i < stretch.width; i += 4) {
        memcpy(&four, stretch.levels + i, sizeof four);
        hash += scramble(four + (uint64_t)(stretch.x + i + 1) * UINT64_C(0xc2b2ae3d27d4eb4f));
    }
    return hash;
}

void view_model_load(ViewModel *model, const Scene *scene, int top, int rows, int period,
                     bool colour)
{
    model->period = period;
    model->colour = colour;
    model->dithered = !scene->goal.stereo;
    model->target_count = scene->target_count;
    model->error = 0;
    while (model->targets_made < scene->target_count)
        model->targets[model->targets_made++] = target_rows_new(model);
    for (int row = 0; row < rows; row++) {
        model->y = top + row;
        model->rows[row].count = 0;
        model->rows[row].state = scramble(++model->rows_loaded);
        for (int t = 0; t < scene->target_count; t++) {
            if (row % period != t * period / scene->target_count)
                continue;
            if (!model->rows[row].count)
                load_sources(model, scene, row);
            load_target(model, scene, t, row);
        }
    }
}

int64_t view_model_try(const ViewModel *model, const Patch *patch)
{
    const CostKernels *run = cost_kernels();
    int64_t change = 0;
    for (int y = 0; y < patch->height; y += patch->step) {
        const Row *row = &model->rows[patch->y + y];
        if (!row->count)
            continue;
        const Stretch stretch = {patch->levels + y * patch->stride, patch->x, patch->width};
        const uint64_t key = scramble(row->state) + hash_of(stretch);
        Memo *memo = &model->memos[key >> (64 - MEMO_BITS)];
        if (memo->key != key)
            *memo = (Memo){key, run->walk(row->walks, row->count, stretch, false)};
        change += memo->change;
    }
    return model->period * change;
}

/* Only the part of a row that changes is walked. */
static void keep_row(ViewModel *model, const Patch *patch, int y)
{
    Row *row = &model->rows[patch->y + y];
    const uint16_t *levels = patch->levels + y * patch->stride;
    uint16_t *working = row->walks->levels + patch->x;
    int first = 0, end = patch->width;
    if (!memcmp(levels, working, end * sizeof *levels))
        return;
    while (!memcmp(levels + first, working + first, 4 * sizeof *levels))
        first += 4;
    while (!memcmp(levels + end - 4, working + end - 4, 4 * sizeof *levels))
        end -= 4;
    for (int width; first < end; first += width) {
        width = min_int(end - first, WIDEST_STRETCH);
        const Stretch stretch = {levels + first, patch->x + first, width};
        model->error += cost_kernels()->walk(row->walks, row->count, stretch, true);
        row->state += hash_of(stretch) - hash_of((Stretch){working + first, stretch.x, width});
        memcpy(working + first, levels + first, width * sizeof *levels);
    }
}

void view_model_keep(ViewModel *model, const Patch *patch)
{
    for (int y = 0; y < patch->height; y += patch->step)
        if (model->rows[patch->y + y].count)
            keep_row(model, patch, y);
}

int64_t view_model_error(const ViewModel *model)
{
    return model->period * model->error;
}
