#include "encode/cost/paper.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/picture.h"
#include "geometry/groups.h"
#include "geometry/ranges.h"
#include "optimise/cost.h"
#include "optimise/dynprog.h"

struct Paper {
    CostMethod method;
    int width;
    PaperRows rows;
    Geometry geometry; /* in coded levels */
    Gaussian gaussian;
    GroupList groups;
    size_t *group_of; /* for each pixel, 1 + where its first group begins in the list, or 0 */
    Stage *stages;
    size_t stage_capacity;
    DynProg dynprog;
};

Paper *paper_new(void)
{
    return allocate(1, sizeof(Paper));
}

void paper_free(Paper *paper)
{
    geometry_free(&paper->geometry);
    gaussian_free(&paper->gaussian);
    free(paper->groups.words);
    free(paper->group_of);
    free(paper->stages);
    dynprog_free(&paper->dynprog);
    free(paper);
}

static void set_geometry(Geometry *geometry, const Scene *scene)
{
    geometry_free(geometry);
    *geometry =
        (Geometry){.bits = scene->bits, .precision = 4, .zero_invalid = scene->own.lines[0].least};
    for (const ShiftLine *line = scene->own.lines; line < scene->own.lines + scene->target_count;
         line++) {
        Target *target = geometry_add_target(geometry);
        const int direction = line->mirrored ? 1 : -1;
        target->disparity.scale = direction * line->pixels;
        for (int v = 0; v < level_count(geometry); v++)
            target->shift[v] = (int16_t)(direction * line_reach(line, line->fraction, v));
        target_finish(geometry, target);
    }
    ranges_derive(geometry);
}

/* As in dpopt, a pixel that is in groups of several targets is chosen with the first. */
static void find_groups(Paper *paper)
{
    const PaperRows *rows = &paper->rows;
    Occlusion occlusion = occlusion_new(paper->width);
    paper->groups.length = 0;
    for (int y = 0; y < rows->rows; y++)
        for (int t = 0; t < paper->geometry.target_count; t++) {
            occlusion_find(&occlusion, &paper->geometry, &paper->geometry.targets[t],
                           rows->original + y * rows->stride);
            groups_append(&paper->groups, &occlusion, y);
        }
    occlusion_free(&occlusion);
    free(paper->group_of);
    paper->group_of = allocate((size_t)rows->rows * rows->stride, sizeof *paper->group_of);
    GroupSpan span = groups_all(&paper->groups);
    for (Group group; groups_next(&span, &group);)
        for (int z = 0; z < group.size; z++) {
            size_t *first = &paper->group_of[group.row * rows->stride + group.pixels[z]];
            *first =
                *first ? *first : (size_t)(group.pixels - paper->groups.words) - GROUP_HEAD + 1;
        }
}

/* A quantiser moves pixels further than to their neighbours, and also opens holes. So the texture
 * counts for some way around, and flat texture is not free. */
static float activity_around(const uint16_t *luma, int x, float unit)
{
    enum { REACH = 4, LEAST = 15 };
    float sum = 0;
    for (int i = -REACH; i <= REACH; i++)
        sum += texture_activity(luma, x + i, unit);
    return LEAST + sum / (2 * REACH + 1);
}

int paper_load(Paper *paper, const Scene *scene, int top, const PaperRows *rows)
{
    const Picture *texture = &scene->own.texture;
    paper->method = scene->goal.method;
    paper->width = texture->shape.width;
    paper->rows = *rows;
    set_geometry(&paper->geometry, scene);
    gaussian_set(&paper->gaussian, estimate_sigma(&paper->geometry, 0),
                 level_count(&paper->geometry));
    const float gain = (float)position_gain(&paper->geometry),
                unit = square_unit(texture->shape.bits);
    uint16_t *luma, *memory = allocate_rows((uint16_t **[]){&luma}, 1, paper->width);
    for (int y = 0; y < rows->rows; y++) {
        picture_get_padded_row(texture, 0, top + y, luma, ROW_MARGIN);
        for (int x = 0, at = y * rows->stride; x < paper->width; x++, at++) {
            const Range range = range_of(&paper->geometry.ranges, rows->original[at]);
            rows->low[at] = range.low;
            rows->high[at] = range.high;
            rows->weights[at] =
                paper->method == COST_DNOSE ? 1 : gain * activity_around(luma, x, unit);
        }
    }
    free(memory);
    if (paper->method == COST_ODC)
        find_groups(paper);
    return level_count(&paper->geometry) / paper->geometry.ranges.count / 2;
}

/* The pixel's choices run from its original level to the one of its range nearest the prediction.
 * A residual r takes about log2(1 + (r / step)^2) / 2 bits. */
static void price_levels(const Paper *paper, int at, int predicted, ResidualPrice price,
                         Stage *stage)
{
    enum { CHOICES = 3 };
    const PaperRows *rows = &paper->rows;
    const Range range = {rows->low[at], rows->high[at]};
    const int original = rows->original[at],
              span = clamp_int(predicted, range.low, range.high) - original;
    const Likelihood likelihood = likelihood_over(&paper->gaussian, original, range);
    stage->count = min_int(abs(span) + 1, CHOICES);
    for (int i = 0; i < stage->count; i++) {
        const int error = i ? span * i / (stage->count - 1) : 0, level = original + error;
        const double residual = (level - predicted) / price.step;
        stage->choices[i] = (Choice){level, likelihood_of(&likelihood, level),
                                     rows->weights[at] * (double)(error * error),
                                     span ? log2(1 + residual * residual) / 2 : 0};
    }
}

static int choose_alone(const Paper *paper, int at, int predicted, ResidualPrice price)
{
    const int nearest = clamp_int(predicted, paper->rows.low[at], paper->rows.high[at]);
    if (paper->method == COST_DNOSE || nearest == paper->rows.original[at])
        return nearest;
    Stage stage;
    price_levels(paper, at, predicted, price, &stage);
    return stage.choices[stage_best_alone(&stage, price.lambda)].level;
}

/* Members outside the area, or chosen with an earlier group, take part at their original level. */
static int choose_jointly(Paper *paper, size_t id, Area area, const uint16_t *predicted,
                          ResidualPrice price, uint16_t *aims, bool *settled)
{
    const Group group = group_at(paper->groups.words + id - 1);
    paper->stages = reserve(paper->stages, &paper->stage_capacity, group.size, sizeof(Stage));
    const int start = group.row * paper->rows.stride;
    for (int z = 0; z < group.size; z++) {
        const int at = start + group.pixels[z], x = group.pixels[z] - area.x;
        const bool open = x >= 0 && x < area.width && paper->group_of[at] == id;
        price_levels(paper, at, open ? predicted[x] : paper->rows.original[at], price,
                     &paper->stages[z]);
    }
    dynprog_solve(&paper->dynprog, paper->stages, group.size, price.lambda);
    int changed = 0;
    for (int z = 0; z < group.size; z++) {
        const int x = group.pixels[z] - area.x,
                  level = paper->stages[z].choices[paper->stages[z].picked].level;
        if (x < 0 || x >= area.width || paper->group_of[start + group.pixels[z]] != id)
            continue;
        changed += aims[x] != level;
        aims[x] = (uint16_t)level;
        settled[x] = true;
    }
    return changed;
}

int paper_aim(Paper *paper, Area area, const uint16_t *prediction, ResidualPrice price,
              uint16_t *aims)
{
    const int width = min_int(area.width, paper->width - area.x),
              height = min_int(area.height, paper->rows.rows - area.y);
    int changed = 0;
    memcpy(aims, prediction, sizeof *aims * area.width * area.height); /* for the padding */
    for (int y = 0; y < height; y++, prediction += area.width, aims += area.width) {
        const int start = (area.y + y) * paper->rows.stride + area.x;
        bool settled[CTU_SIZE] = {false};
        for (int x = 0; x < width; x++)
            aims[x] = (uint16_t)choose_alone(paper, start + x, prediction[x], price);
        for (int x = 0; paper->method == COST_ODC && x < width; x++)
            if (paper->group_of[start + x] && !settled[x])
                changed += choose_jointly(paper, paper->group_of[start + x], area, prediction,
                                          price, aims, settled);
    }
    return changed;
}
