#include "encode/motion_search.h"

#include <math.h>

#include "base/kernels.h"

enum { MOST_MOTION = 4 * 512 /* quarter samples */ };

typedef struct {
    const Search *search;
    Part part;
    Area area;
    Vector predictors[2][2];
    double level_price; /* turns a sum of level differences into distortion */
} MotionSearch;

static const Vector around[8] = {{1, 0}, {-1, 0},  {0, 1},  {0, -1},
                                 {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};

/* Replaces the best choice if this unit costs less. */
static bool try_unit(const MotionSearch *job, Unit unit, MotionChoice *best)
{
    const Search *search = job->search;
    Coder coder = trial_coder(search);
    code_prediction_unit(&coder, search->picture, job->part, &unit);
    const double price = price_of(search, coder.cost);
    if (price >= best->cost)
        return false;
    uint16_t prediction[CTU_AREA];
    const Samples levels = {prediction, job->area.width};
    predict_inter(search->picture, job->area, unit.motion, prediction, levels.stride);
    Score score;
    if (!scores_within(search, job->area, levels, &best->score,
                       best->cost - best->score.total - price, &score))
        return false;
    *best = (MotionChoice){unit, score, score.total + price};
    return true;
}

static MotionSearch hunt_of(const Search *search, Part part)
{
    return (MotionSearch){
        .search = search, .part = part, .area = part_area(part.unit, part.partition, part.index)};
}

MotionChoice best_merge(const Search *search, Part part, Unit unit)
{
    const MotionSearch job = hunt_of(search, part);
    Motion candidates[MERGE_CANDIDATES];
    merge_candidates(search->picture, part, candidates);
    MotionChoice best = {.cost = INFINITY};
    for (int i = 0; i < MERGE_CANDIDATES; i++) {
        bool repeated = false;
        for (int j = 0; j < i; j++)
            repeated |= same_motion(candidates[i], candidates[j]);
        unit.motion = candidates[i];
        unit.merge = (uint8_t)i;
        if (!repeated)
            try_unit(&job, unit, &best);
    }
    return best;
}

static int difference_bits(int difference)
{
    return difference ? 2 * (32 - __builtin_clz(abs(difference))) + 1 : 1;
}

/* Roughly, from the nearer predictor, whose index this sets. */
static int vector_bits(const MotionSearch *job, int list, Vector vector, int *index)
{
    int bits[2];
    for (int i = 0; i < 2; i++)
        bits[i] = difference_bits(vector.x - job->predictors[list][i].x) +
                  difference_bits(vector.y - job->predictors[list][i].y);
    *index = bits[1] < bits[0];
    return bits[*index];
}

static bool try_motion(const MotionSearch *job, Unit unit, Motion motion, MotionChoice *best)
{
    unit.motion = motion;
    unit.merge = NOT_MERGED;
    unit.predictors = 0;
    for (int list = 0, index; list < 2; list++) {
        vector_bits(job, list, motion.vector[list], &index);
        unit.predictors |= (uint8_t)(index << list);
    }
    return try_unit(job, unit, best);
}

static int distance_to_original(const MotionSearch *job, Samples levels)
{
    const Area area = job->area;
    const Samples original = distortion_original(job->search->distortion, area.x, area.y);
    const int step = area.height > 8 ? 2 : 1;
    return step * row_kernels()->distance(levels.at, step * levels.stride, original.at,
                                          step * original.stride, 0, area.width,
                                          area.height / step);
}

typedef struct {
    Vector vector;
    double cost;
} Match;

/* At the nearest whole sample, by the levels alone. */
static bool try_match(const MotionSearch *job, int list, int x, int y, Match *best)
{
    const Vector vector = {(int16_t)(clamp_int(x + 2, -MOST_MOTION, MOST_MOTION) & ~3),
                           (int16_t)(clamp_int(y + 2, -MOST_MOTION, MOST_MOTION) & ~3)};
    if (best->cost < INFINITY && same_vector(vector, best->vector))
        return false;
    int index;
    uint16_t spare[CTU_AREA];
    const Area area = {job->area.x + vector.x / 4, job->area.y + vector.y / 4, job->area.width,
                       job->area.height};
    const double cost =
        job->search->lambda * vector_bits(job, list, vector, &index) +
        job->level_price *
            distance_to_original(job, reference_area(job->search->picture, list, area, spare));
    if (cost >= best->cost)
        return false;
    *best = (Match){vector, cost};
    return true;
}

static Vector match_levels(const MotionSearch *job, int list, const Vector *starts, int count)
{
    Match best = {{0, 0}, INFINITY};
    for (int i = 0; i < count; i++)
        try_match(job, list, starts[i].x, starts[i].y, &best);
    for (int step = 4 * 16; step >= 4; step /= 2)
        for (bool moved = true; moved;) {
            const Vector centre = best.vector;
            moved = false;
            for (int i = 0; i < (step > 8 ? 4 : 8); i++)
                moved |= try_match(job, list, centre.x + step * around[i].x,
                                   centre.y + step * around[i].y, &best);
        }
    return best.vector;
}

/* Moves one list's vector by true cost, in ever smaller steps. */
static void refine_vector(const MotionSearch *job, int list, int first_step, MotionChoice *best)
{
    for (int step = first_step; step >= job->search->effort->finest_motion; step /= 2)
        for (int round = 0, moved = true; moved && round < 2; round++) {
            moved = false;
            for (int i = 0; i < 4; i++) {
                Motion motion = best->unit.motion;
                motion.vector[list].x = (int16_t)(motion.vector[list].x + step * around[i].x);
                motion.vector[list].y = (int16_t)(motion.vector[list].y + step * around[i].y);
                if (try_motion(job, best->unit, motion, best)) {
                    moved = true;
                    i |= 1; /* the opposite way leads back */
                }
            }
        }
}

static MotionChoice best_in_list(const MotionSearch *job, int list, const MotionChoice *merged,
                                 Vector hint)
{
    const Vector *predictors = job->predictors[list];
    const Vector starts[] = {
        predictors[0], predictors[1], merged->unit.motion.vector[list], hint, {0, 0}};
    const Vector tried[] = {match_levels(job, list, starts, COUNT(starts)), predictors[0],
                            predictors[1], hint};
    MotionChoice best = {.cost = INFINITY};
    Unit unit = merged->unit;
    unit.kind = UNIT_INTER;
    for (int i = 0; i < COUNT(tried); i++) {
        Motion motion = {.lists = (int16_t)(1 << list)};
        motion.vector[list] = tried[i];
        bool repeated = false;
        for (int j = 0; j < i; j++)
            repeated |= same_vector(tried[i], tried[j]);
        if (!repeated)
            try_motion(job, unit, motion, &best);
    }
    if (best.cost < 1.5 * merged->cost)
        refine_vector(job, list, 4, &best);
    return best;
}

MotionChoice best_vectors(const Search *search, Part part, const MotionChoice *merged,
                          Vector found[2])
{
    MotionSearch job = hunt_of(search, part);
    const int lists = search->picture->slice.type == SLICE_B ? 2 : 1;
    for (int list = 0; list < lists; list++)
        vector_predictors(search->picture, part, list, job.predictors[list]);
    uint16_t prediction[CTU_AREA];
    predict_inter(search->picture, job.area, merged->unit.motion, prediction, job.area.width);
    job.level_price = fmax(merged->score.total, 0) /
                      (1 + distance_to_original(&job, (Samples){prediction, job.area.width}));

    MotionChoice best = {.cost = INFINITY};
    for (int list = 0; list < lists; list++) {
        const MotionChoice choice = best_in_list(&job, list, merged, found[list]);
        found[list] = choice.unit.motion.vector[list];
        if (choice.cost < best.cost)
            best = choice;
    }
    if (lists == 2 &&
        try_motion(&job, best.unit, (Motion){{found[0], found[1]}, BOTH_LISTS}, &best))
        for (int list = 0; list < 2; list++)
            refine_vector(&job, list, 2, &best);
    return best;
}
