/* The cost of a block equals the change in a whole picture that is rendered anew, column by column,
 * and the shift lines are the plan's tables. */
#include "scenes.h"

#include "encode/cost/columns.h"
#include "encode/cost/view_model.h"

enum { WIDEST = 150, TALLEST = 7, PADDED = 3 * CTU_SIZE };

/* One source's row as seen from one target. Pixels and columns count along the walk. */
typedef struct {
    const ShiftLine *line;
    int fraction, width;
    uint16_t levels[PADDED], luma[PADDED];
} Line;

typedef struct {
    int luma, doubt; /* the luma is the fill of an open column */
    bool open, behind;
    int hole; /* the pixel that left it open, or -1 */
} Column;

static int in_picture(const Line *row, int x)
{
    return row->line->mirrored ? row->width - 1 - x : x;
}

/* At a position in quarter pixels. */
static int texture_at(const Line *row, int quarter)
{
    static const int taps[4][6] = {{0, 0, 64, 0, 0, 0},
                                   {2, -9, 57, 17, -4, 1},
                                   {2, -9, 39, 39, -9, 2},
                                   {1, -4, 17, 57, -9, 2}};
    int sum = 32;
    for (int i = 0; i < 6; i++)
        sum += taps[quarter & 3][i] *
               row->luma[in_picture(row, clamp_int((quarter >> 2) + i - 2, 0, row->width - 1))];
    return clamp_int(sum >> 6, 0, 255);
}

/* The column of a pixel, and where in the texture that column's centre then lies. */
static int landing(const Line *row, int x, int *centre)
{
    const int level = row->levels[in_picture(row, x)],
              reach = line_reach(row->line, row->fraction, level);
    const int column = (4 * x + reach + ROUNDING) >> 2;
    *centre = 4 * column - reach;
    return level < row->line->least ? -1 : clamp_int(column, -1, row->width + 1);
}

/* With `behind`, as a renderer; without, as the walk. */
static void render(const Line *row, bool behind, Column *columns)
{
    for (int c = 0; c < row->width + 2; c++)
        columns[c] = (Column){.open = true, .hole = -1};
    for (int x = 0, limit = -1, last = -1, centre; x < row->width; x++) {
        const int column = landing(row, x, &centre), gap = column - limit;
        const Column drawn = {.luma = texture_at(row, centre), .behind = gap <= 0};
        const Column between = {.luma = texture_at(row, centre - 4), .behind = gap <= 0};
        for (int i = 0; gap > 2 && i < 6 && i <= limit && !columns[limit - i].open; i++)
            columns[limit - i].doubt = (int[]){8, 7, 5, 4, 3, 1}[i];
        for (int c = limit + 1; c < column; c++)
            columns[c] = gap == 2 ? between
                                  : (Column){texture_at(row, 4 * (x - 1)), .open = true, .hole = x};
        const bool shows = gap > 0 || (behind && column >= 0 && columns[column].open);
        if (shows && gap <= 0 && column == last + 2 && columns[column - 1].open)
            columns[column - 1] = between;
        if (shows)
            columns[column] = drawn;
        limit = max_int(limit, column);
        last = column;
    }
}

static Line line_of(const Scene *scene, const HeldSource *source, const Picture *depth,
                    bool received, int t, int y)
{
    const Picture *texture =
        received && source->received.data ? &source->received : &source->texture;
    Line row = {.line = &source->lines[t],
                .fraction = shift_line_fraction(&source->lines[t], y),
                .width = depth->shape.width};
    scene_get_levels(scene, source, depth, y, row.levels);
    picture_get_row(texture, 0, y, row.luma);
    for (int x = 0; x < row.width; x++)
        row.luma[x] = (uint16_t)(row.luma[x] >> (texture->shape.bits - 8));
    return row;
}

/* In the order of the coded view's walk. */
static void render_other(const Scene *scene, bool received, int t, int y, Column *columns)
{
    const Picture *depth =
        received && scene->other.decoded.data ? &scene->other.decoded : &scene->other.depth;
    Column drawn[PADDED];
    const int width = scene->own.depth.shape.width;
    if (scene->has_other) {
        const Line row = line_of(scene, &scene->other, depth, received, t, y);
        render(&row, true, drawn);
    }
    const bool turned = scene->other.lines[t].mirrored != scene->own.lines[t].mirrored;
    for (int c = 0; c < width; c++)
        columns[c] = scene->has_other ? drawn[turned ? width - 1 - c : c] : (Column){.open = true};
}

/* What a column should show, in sixteenths, and what is known of it beforehand. */
typedef struct {
    int reference, part, others; /* `others` is what the other view adds */
    int price;
    bool bare;
} Wanted;

static int error_of(Wanted wanted, int luma)
{
    const int error = wanted.part * luma + wanted.others - wanted.reference;
    return error * error / 16;
}

static Wanted wanted_of(const Scene *scene, int share, Column own, Column other, Column decoded)
{
    const int true_part = other.open ? 16
                          : own.open ? 0
                                     : part_between(share, own.doubt, other.doubt);
    Wanted wanted = {.reference = true_part * own.luma + (16 - true_part) * other.luma,
                     .part = decoded.open ? 16 : part_between(share, own.doubt / 2, decoded.doubt),
                     .bare = decoded.open && !own.behind};
    wanted.others = (16 - wanted.part) * decoded.luma;
    const int miss = 16 * decoded.luma - wanted.reference;
    int price = own.open && other.open ? 0 : scene->has_other ? BARE_PRICE : LONE_BARE_PRICE;
    if (own.behind)
        price = error_of(wanted, own.luma) / 16;
    else if (!decoded.open)
        price = miss * miss / 256 + (own.open ? 0 : OPENED_PRICE);
    wanted.price = ERROR_UNIT * PRICE_STEP *
                   min_int((price + PRICE_STEP / 2) / PRICE_STEP, (1 << PRICE_BITS) - 1);
    return wanted;
}

/* What is added for pixels that land before the end of a hole that lies not far back. */
static int64_t behind_error(const Line *row, const Wanted *wanted)
{
    int64_t sum = 0;
    for (int x = 0, limit = -1, rim = -1000, centre; x < row->width; x++) {
        const int column = landing(row, x, &centre);
        if (column >= 0 && column < min_int(rim, row->width) && limit - rim < THICK)
            sum += max_int(0, error_of(wanted[column], texture_at(row, centre)) -
                                  wanted[column].price);
        rim = column > limit + 2 ? column : rim;
        limit = max_int(limit, column);
    }
    return sum;
}

static int64_t row_error(const Scene *scene, int t, int y, const uint16_t *levels)
{
    Column own[PADDED], other[PADDED], decoded[PADDED], shown[PADDED];
    Wanted wanted[PADDED];
    Line row = line_of(scene, &scene->own, &scene->own.depth, false, t, y);
    render(&row, true, own);
    render_other(scene, false, t, y, other);
    render_other(scene, true, t, y, decoded);
    row = line_of(scene, &scene->own, &scene->own.depth, true, t, y);
    memcpy(row.levels, levels, sizeof row.levels);
    render(&row, false, shown);
    int64_t sum = 0;
    int fills[PADDED] = {0};
    for (int c = 0; c < row.width; c++) {
        wanted[c] = wanted_of(scene, scene->shares[t], own[c], other[c], decoded[c]);
        sum += shown[c].open ? wanted[c].price : error_of(wanted[c], shown[c].luma);
        const int miss = shown[c].luma - (wanted[c].reference + 8) / 16;
        if (shown[c].open && shown[c].hole >= 0 && wanted[c].bare)
            fills[shown[c].hole] += miss * miss;
    }
    for (int x = 0; x < row.width; x++)
        sum += ERROR_UNIT * min_int(fills[x], MOST_FILL_ERROR);
    return sum + behind_error(&row, wanted);
}

static int64_t picture_error(const Scene *scene, uint16_t working[][PADDED], int period)
{
    int64_t sum = 0;
    for (int t = 0; t < scene->target_count; t++)
        for (int y = t * period / scene->target_count; y < scene->own.depth.shape.height;
             y += period)
            sum += period * row_error(scene, t, y, working[y]);
    return sum;
}

static void check_patches(const Scene *scene, int width, int height)
{
    uint16_t working[TALLEST][PADDED] = {{0}}, tried[TALLEST][PADDED];
    for (int y = 0; y < height; y++)
        scene_get_levels(scene, &scene->own, &scene->own.depth, y, working[y]);
    ViewModel *model = view_model_new(width);
    const int period = pick(0, 1) ? 1 : pick(2, 6);
    view_model_load(model, scene, 0, height, period, false);
    int64_t error = picture_error(scene, working, period);
    for (int i = 0; i < 8; i++) {
        CHECK(view_model_error(model) == error);
        const int fours = coded_side(width) / 4, x = pick(0, fours - 1), y = pick(0, height - 1);
        Patch patch = {
            &tried[y][4 * x], PADDED, 4 * x, y, 4 * pick(1, min_int(16, fours - x)), 0, 0};
        patch.height = pick(1, height - y);
        patch.step = pick(1, 2);
        memcpy(tried, working, sizeof tried);
        for (int row = y; row < y + patch.height; row += patch.step) {
            random_row(&tried[row][patch.x], patch.width, scene->bits);
            for (int k = patch.x; i % 2 && k < patch.x + patch.width; k++)
                tried[row][k] =
                    (uint16_t)clamp_int(working[row][k] + pick(-3, 3), 0, (1 << scene->bits) - 1);
        }
        const int64_t changed = picture_error(scene, tried, period);
        CHECK(view_model_try(model, &patch) == changed - error);
        if (pick(0, 2)) {
            view_model_keep(model, &patch);
            memcpy(working, tried, sizeof tried);
            error = changed;
            CHECK(view_model_try(model, &patch) == 0); /* and not what it remembers */
        }
    }
    view_model_free(model);
}

static void check_lines(const Geometry *geometry)
{
    for (const Target *target = geometry->targets;
         target < geometry->targets + geometry->target_count; target++) {
        const int bits = min_int(geometry->bits, 12), top = (1 << bits) - 1,
                  quarters = 4 / geometry->precision;
        const ShiftLine line = shift_line_fit(geometry, target, coded_range(bits, false));
        int misses = 0;
        for (int v = 0; v <= top; v++) {
            const int level = (int)lround((double)v * (level_count(geometry) - 1) / top);
            const int apart = abs(line_reach(&line, line.fraction, v) -
                                  target->direction * target->shift[level] * quarters);
            CHECK(apart == 0 || apart == quarters);
            misses += apart > 0;
        }
        CHECK(misses <= top / 32);
    }
}

int main(void)
{
    while (next_seed(400)) {
        const int width = pick(1, WIDEST), height = pick(1, TALLEST), targets = pick(1, 3);
        const int bits = seed % 20 ? pick(8, 10) : 16, span = pick(0, 3) ? 12 : 80;
        RandomSource sources[2];
        for (int i = 0; i < 2; i++)
            sources[i] = random_source(width, height, bits, targets, span);
        SourceFrame own = frame_of(&sources[0], false),
                    other = frame_of(&sources[1], seed % 3 == 2);
        own.received = pick(0, 2) ? NULL : &sources[1].texture;
        other.received = pick(0, 2) ? NULL : &sources[0].texture;
        Scene scene = {0};
        CHECK(scene_set(&scene, &(Goal){.max_error = ANY_ERROR}, 8 + 2 * pick(0, 2), &own,
                        seed % 3 ? &other : NULL));
        check_patches(&scene, width, height);
        check_lines(own.geometry);
        scene_free(&scene);
        for (int i = 0; i < 2; i++)
            random_source_free(&sources[i]);
    }
    return 0;
}
