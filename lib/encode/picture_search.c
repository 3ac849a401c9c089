#include "encode/picture_search.h"

#include "base/number.h"
#include "base/wavefront.h"
#include "encode/search.h"

/* A unit predicts from the one above it and the next. */
enum { LAG = 2 };

struct PictureSearch {
    Pool *pool;
    Shape shape;
    int slot_count;
    Search *slots;
    PictureFigures *figures; /* of each row */

    CodedPicture *picture;
    const Scene *scene, *guide;
    double lambda;
    Coder learner; /* has coded the units that are known to be settled */
};

PictureSearch *picture_search_new(Pool *pool, Shape shape, const Effort *effort)
{
    const int rows = ctu_count(shape.height), slots = wavefront_slots(pool, rows);
    PictureSearch *search = allocate(1, sizeof *search);
    *search = (PictureSearch){.pool = pool,
                              .shape = shape,
                              .slot_count = slots,
                              .slots = allocate(slots, sizeof(Search)),
                              .figures = allocate(rows, sizeof(PictureFigures))};
    for (int i = 0; i < slots; i++)
        search->slots[i] = (Search){.distortion = distortion_new(shape.width),
                                    .effort = effort,
                                    .tolerance = QUANTISED,
                                    .entries = entries_new()};
    return search;
}

void picture_search_free(PictureSearch *search)
{
    for (int i = 0; i < search->slot_count; i++) {
        distortion_free(search->slots[i].distortion);
        free(search->slots[i].entries);
    }
    free(search->slots);
    free(search->figures);
    free(search);
}

/* Counts what the joint choice of occlusion groups changes, for the units that were decided. */
static int count_in_unit(const Search *search, int x, int y)
{
    const CodedPicture *picture = search->picture;
    const Unit *unit = unit_at(picture, x, y);
    const int log2 = min_int(unit->transform_log2, MAX_TU_LOG2), size = 1 << log2;
    if ((x | y) & (size - 1))
        return 0;
    uint16_t prediction[MAX_TU_AREA], aims[MAX_TU_AREA];
    if (unit->kind == UNIT_INTRA) {
        Border border;
        border_read(&border, picture, x, y, log2);
        predict_intra(&border, unit->mode, prediction);
    }
    for (int j = 0; unit->kind != UNIT_INTRA && j < size; j += 4)
        for (int i = 0; i < size; i += 4)
            predict_inter(picture, square(x + i, y + j, 2), unit_at(picture, x + i, y + j)->motion,
                          prediction + j * size + i, size);
    int count = 0;
    distortion_aims(search->distortion, square(x, y, log2), prediction, residual_price(search),
                    aims, &count);
    return count;
}

static int count_joint_changes(const Search *search, int left, int top)
{
    int count = 0;
    for (int y = top; y < min_int(top + CTU_SIZE, search->picture->height); y += 4)
        for (int x = left; x < min_int(left + CTU_SIZE, search->picture->width); x += 4)
            count += count_in_unit(search, x, y);
    return count;
}

/* The stream's contexts will have learnt from all the rows above. These have learnt from as much of
 * them as is settled by now with any number of threads. */
static void begin_row(PictureSearch *whole, Search *search, int row)
{
    for (int above = row; above > 0; above--)
        for (int column = wavefront_settled(LAG, above - 1);
             column < min_int(wavefront_settled(LAG, above), ctu_count(whole->shape.width));
             column++) {
            code_quadtree(&whole->learner, whole->picture,
                          (Branch){column * CTU_SIZE, (row - above) * CTU_SIZE, CTU_LOG2, 0});
            whole->learner.cost = 0;
        }
    search->picture = whole->picture;
    search->lossless = whole->scene->goal.lossless;
    search->lambda = whole->lambda;
    search->coder = whole->learner;
}

static PictureFigures figures_of(const Search *search, const Scene *scene, int y)
{
    const Goal *goal = &scene->goal;
    PictureFigures figures = {0, 0};
    if (goal->measured && !goal->lossless)
        figures.view_error =
            distortion_of_views(search->distortion, scene, picture_samples(search->picture, 0, y));
    for (int x = 0; goal->measured && goal->method == COST_ODC && x < search->picture->width;
         x += CTU_SIZE)
        figures.joint_changes += count_joint_changes(search, x, y);
    return figures;
}

static void search_cell(void *context, Cell cell)
{
    PictureSearch *whole = context;
    Search *search = &whole->slots[cell.slot];
    const int x = cell.column * CTU_SIZE, y = cell.row * CTU_SIZE;
    if (cell.column < 0) {
        const SliceType type = whole->picture->slice.type;
        distortion_load(search->distortion, whole->guide, y, whole->lambda,
                        search->effort->row_period[type], type == SLICE_I);
        return;
    }
    if (!cell.column)
        begin_row(whole, search, cell.row);
    distortion_enter(search->distortion, x);
    search_ctu(search, x, y);
    if (x + CTU_SIZE >= whole->picture->width)
        whole->figures[cell.row] = figures_of(search, whole->scene, y);
}

PictureFigures picture_search_run(PictureSearch *search, CodedPicture *picture, const Scene *scene,
                                  const Scene *guide, double lambda)
{
    const int rows = ctu_count(search->shape.height);
    search->picture = picture;
    search->scene = scene;
    search->guide = guide;
    search->lambda = lambda;
    search->learner = coder_start(&picture->slice);
    wavefront_run(search->pool, rows, ctu_count(search->shape.width), LAG, search_cell, search);
    PictureFigures figures = {0, 0};
    for (int row = 0; row < rows; row++) {
        figures.view_error +=
            search->figures[row].view_error / search->shape.width / search->shape.height;
        figures.joint_changes += search->figures[row].joint_changes;
    }
    return figures;
}
