#include "dcat/unpacking.h"

#include <math.h>

static const Interval everything = {0, INFINITY};

bool needs_floats(const CodeTable *table, double unit, Interval kept)
{
    for (size_t i = 0; unit == (table->whole ? table->unit : table->float_unit) && i < table->count;
         i++) {
        const double distance = table->distances[i] * unit / table->unit;
        if (distance >= kept.low && distance <= kept.high && faults_in_16_bits(distance))
            return true;
    }
    return false;
}

void unpacking_start(Unpacking *unpacking, const VideoReader *video, double unit, Interval kept,
                     bool floats)
{
    const Shape shape = {video->stored.width, video->stored.height, floats ? FLOAT_BITS : 16,
                         CHROMA_400};
    *unpacking = (Unpacking){.unit = unit, .kept = kept, .distances = picture_new(shape)};
}

VideoFormat unpacking_start_as_stored(Unpacking *unpacking, const VideoReader *video)
{
    const CodeTable *table = &video->codes;
    VideoFormat format = video->format;
    format.unit = code_table_own_unit(table);
    format.whole = table->whole && needs_floats(table, format.unit, everything);
    format.bound = table->bound;
    unpacking_start(unpacking, video, format.unit, everything, format.whole || !table->whole);
    format.shape = unpacking->distances.shape;
    return format;
}

/* The parts of a joined video each have their own table. */
static void follow_table(Unpacking *unpacking, const CodeTable *table)
{
    if (unpacking->map && unpacking->checksum == table->checksum)
        return;
    double *by_code = code_table_expand(table, unpacking->unit);
    free(unpacking->map);
    unpacking->map = code_map_new(by_code, code_table_codes(table), unpacking->distances.shape.bits,
                                  unpacking->kept);
    unpacking->checksum = table->checksum;
    free(by_code);
}

static bool refuse(const Unpacking *unpacking, const VideoReader *video, int faults)
{
    const CodeTable *table = &video->codes;
    const int code = first_code_with(unpacking->map, &video->frame,
                                     faults & CODE_UNKNOWN ? CODE_UNKNOWN : CODE_TOO_FAR);
    if (faults & CODE_UNKNOWN)
        return fail("its code table does not fit the video: it has %zu codes, and a sample is %d",
                    code_table_codes(table), code);
    double *by_code = code_table_expand(table, unpacking->unit);
    const double distance = by_code[code];
    free(by_code);
    if (unpacking->distances.shape.bits == FLOAT_BITS)
        return fail("the distance %g is too far for a float; give --to-metric m", distance);
    return fail(
        "the distance %g is too far for 16 bits; give --to-metric m and name a .npy, .pfm or "
        ".exr file, or give --far %g to make holes of what lies beyond",
        distance, scale_round(65000 / unpacking->unit));
}

const Picture *unpacking_apply(Unpacking *unpacking, const VideoReader *video)
{
    if (!unpacking->distances.data)
        return &video->frame;
    follow_table(unpacking, &video->codes);
    const int faults = codes_to_distances(&unpacking->distances, &video->frame, unpacking->map);
    if (faults & (CODE_UNKNOWN | CODE_TOO_FAR)) {
        refuse(unpacking, video, faults);
        error_locate("%s: frame %d", video->name, video->frames - 1);
        return NULL;
    }
    if (faults & CODE_ROUNDED)
        warn("%s: its distances are rounded to whole numbers, which adds up to half of one to the "
             "error; --to-metric m keeps them",
             video->name);
    if (faults & CODE_DROPPED)
        warn("%s: distances outside near and far become holes", video->name);
    return &unpacking->distances;
}

void unpacking_free(Unpacking *unpacking)
{
    free(unpacking->map);
    picture_free(&unpacking->distances);
}
