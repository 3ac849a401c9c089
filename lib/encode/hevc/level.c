#include "encode/hevc/level.h"

#include <math.h>

/* Tables A.8 and A.9. Pairs are for the Main and the High tier. */
static const struct {
    int idc;
    double picture, samples;                   /* MaxLumaPs and MaxLumaSr */
    double buffer[2], rate[2], compression[2]; /* MaxCPB, MaxBR and MinCrBase */
} limits[LEVEL_COUNT] = {
    {30, 36864, 552960, {350, 0}, {128, 0}, {2, 2}},
    {60, 122880, 3686400, {1500, 0}, {1500, 0}, {2, 2}},
    {63, 245760, 7372800, {3000, 0}, {3000, 0}, {2, 2}},
    {90, 552960, 16588800, {6000, 0}, {6000, 0}, {2, 2}},
    {93, 983040, 33177600, {10000, 0}, {10000, 0}, {2, 2}},
    {120, 2228224, 66846720, {12000, 30000}, {12000, 30000}, {4, 4}},
    {123, 2228224, 133693440, {20000, 50000}, {20000, 50000}, {4, 4}},
    {150, 8912896, 267386880, {25000, 100000}, {25000, 100000}, {6, 4}},
    {153, 8912896, 534773760, {40000, 160000}, {40000, 160000}, {8, 4}},
    {156, 8912896, 1069547520, {60000, 240000}, {60000, 240000}, {8, 4}},
    {180, 35651584, 1069547520, {60000, 240000}, {60000, 240000}, {8, 4}},
    {183, 35651584, 2139095040, {120000, 480000}, {120000, 480000}, {8, 4}},
    {186, 35651584, 4278190080, {240000, 800000}, {240000, 800000}, {6, 4}},
};

enum { TOP = LEVEL_COUNT - 1, MAX_FRAME_RATE = 300 };

static double area_of(Shape shape)
{
    return (double)coded_side(shape.width) * coded_side(shape.height);
}

static double frame_rate(const Sequence *sequence)
{
    return (double)sequence->rate[0] / sequence->rate[1];
}

static bool takes_size(int level, Shape shape)
{
    const double side = fmax(coded_side(shape.width), coded_side(shape.height));
    return area_of(shape) <= limits[level].picture && side * side <= 8 * limits[level].picture;
}

bool level_meter_start(LevelMeter *meter, const Sequence *sequence)
{
    const Shape shape = sequence->shape;
    const double most = fmin(MAX_FRAME_RATE, limits[TOP].samples / area_of(shape));
    if (!takes_size(TOP, shape))
        return fail("%dx%d is too large for HEVC, whose highest level takes %.0f pixels",
                    shape.width, shape.height, limits[TOP].picture);
    if (frame_rate(sequence) > most)
        return fail("%g frames a second are too many for HEVC, whose highest level takes %.0f at "
                    "%dx%d",
                    frame_rate(sequence), floor(most), shape.width, shape.height);
    *meter = (LevelMeter){.sequence = sequence};
    for (int tier = 0; tier < 2; tier++)
        for (int i = 0; i < LEVEL_COUNT; i++)
            meter->of[tier][i].broken = limits[i].rate[tier] == 0 || !takes_size(i, shape) ||
                                        area_of(shape) * frame_rate(sequence) > limits[i].samples;
    return true;
}

/* The profile's FormatCapabilityFactor. */
static double bytes_a_sample(Shape shape)
{
    if (shape.chroma == CHROMA_400)
        return shape.bits == 8 ? 1 : 1.5;
    return 1.5 * shape.bits / 8;
}

/* The profile's CpbVclFactor. */
static double rate_factor(Shape shape)
{
    return shape.chroma == CHROMA_420 && shape.bits == 10 ? 1000 : bytes_a_sample(shape) * 2000 / 3;
}

void level_meter_add(LevelMeter *meter, size_t bytes)
{
    const Shape shape = meter->sequence->shape;
    const double format = bytes_a_sample(shape), seconds = 1 / frame_rate(meter->sequence);
    const double factor = rate_factor(shape);
    for (int tier = 0; tier < 2; tier++)
        for (int i = 0; i < LEVEL_COUNT; i++) {
            const double samples = meter->units
                                       ? limits[i].samples * seconds
                                       : fmax(area_of(shape), limits[i].samples / MAX_FRAME_RATE);
            double *backlog = &meter->of[tier][i].backlog;
            *backlog =
                fmax(0, *backlog - factor * limits[i].rate[tier] * seconds) + 8.0 * (double)bytes;
            meter->of[tier][i].broken |=
                *backlog > factor * limits[i].buffer[tier] ||
                (double)bytes > format * samples / limits[i].compression[tier];
        }
    meter->units++;
}

Level level_meter_lowest(const LevelMeter *meter, double rate)
{
    const Shape shape = meter->sequence->shape;
    /* Not even noise takes twice its raw size, so a higher rate will not be reached. */
    rate = fmin(rate, 2.0 * shape.bits * shape.width * shape.height * frame_rate(meter->sequence));
    for (int tier = 0; tier < 2; tier++)
        for (int i = 0; i < LEVEL_COUNT; i++)
            if (!meter->of[tier][i].broken && rate <= rate_factor(shape) * limits[i].rate[tier])
                return (Level){limits[i].idc, tier};
    return (Level){limits[TOP].idc, true};
}

bool level_meter_holds(const LevelMeter *meter, Level level)
{
    int i = 0;
    while (i < TOP && limits[i].idc != level.idc)
        i++;
    return !meter->of[level.high_tier][i].broken;
}
