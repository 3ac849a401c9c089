#include "dcat/conversion.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "common/clip.h"
#include "common/command.h"
#include "convert/inspect.h"
#include "convert/levels.h"
#include "formats/video/file_kinds.h"
#include "pack/units.h"

bool conversion_is_for_depth(const ConversionSettings *asked)
{
    return asked->metric || asked->to_metric || asked->invert || !isnan(asked->near) ||
           !isnan(asked->far);
}

static bool check_settings(const ConversionSettings *asked, const VideoReader *video)
{
    if (conversion_is_for_depth(asked) && !video->hint.reading.depth)
        return fail_usage("--texture cannot go with flags that convert depth");
    if ((asked->metric != NULL) + (asked->to_metric != NULL) + asked->invert > 1)
        return fail_usage("give only one of --metric, --to-metric and --invert");
    if (asked->to_metric && asked->bits)
        return fail_usage("--to-metric writes 16 bits or floats, so --bits cannot go with it");
    if (asked->near <= 0 || isinf(asked->near) || asked->far <= 0 || asked->near >= asked->far)
        return fail_usage("--near and --far must be above 0, and near the smaller");
    if (video->codes.count && asked->invert)
        return fail_usage("%s: holds distances, so --invert cannot go with it", video->name);
    options_warn_unused(video->codes.count ? "--metric" : "", "on a file that says its unit");
    if (asked->metric && video->format.scale.near > 0)
        return fail("%s: holds levels already, from near %g to far %g", video->name,
                    video->format.scale.near, video->format.scale.far);
    return asked->metric || video->stored.bits != FLOAT_BITS || !asked->to_metric ||
           fail("%s: holds %s, expected levels", video->name,
                video->format.whole ? "whole numbers of over 16 bits or with a sign" : "floats");
}

static void make_result(Conversion *conversion, Chroma chroma)
{
    Shape *shape = &conversion->format.shape;
    conversion->result = picture_new(*shape);
    shape->chroma = shape->bits == FLOAT_BITS ? CHROMA_400 : chroma;
}

static bool survey(Conversion *conversion, VideoReader *video, bool distances, Interval *interval)
{
    *interval = (Interval){INFINITY, -INFINITY};
    Next next = video_mark(video) ? NEXT_OK : NEXT_ERROR;
    while (next == NEXT_OK && (next = video_read(video)) == NEXT_OK) {
        const Picture *frame = unpacking_apply(&conversion->unpacking, video);
        if (!frame)
            return false;
        conversion->has_unknown |= interval_widen(interval, frame, distances);
    }
    return next == NEXT_END && video_rewind(video) &&
           (interval->low <= interval->high ||
            fail("%s: has no valid sample; give --near and --far", video->name));
}

/* The note has six digits. Where the nearest such number would cut a level or more off the clip's
 * own range, this takes the next one outward. */
static double plane_at(double distance, int outward, Interval found, int level_bits)
{
    const double plane = scale_round(distance), span = 1 / found.low - 1 / found.high;
    const double cut = outward * (1 / plane - 1 / distance) * ((1 << level_bits) - 1);
    return span > 0 && cut > 0.5 * span
               ? scale_round(plane + outward * pow(10, floor(log10(distance)) - 5))
               : plane;
}

/* A camera file does not name its unit, but its range shows which one holds a middle distance. */
static double units_a_metre(const ConversionSettings *asked, double metres)
{
    static const double units[] = {1, 1000, 100};
    for (int i = 0; i < COUNT(units); i++)
        if (metres * units[i] >= asked->near && metres * units[i] <= asked->far)
            return units[i];
    return 1;
}

static bool start_from_distances(Conversion *conversion, VideoReader *video)
{
    const ConversionSettings *asked = &conversion->asked;
    DepthScale *scale = &conversion->format.scale;
    Interval found = {0, 0};
    const bool open = isnan(asked->near) || isnan(asked->far);
    if (video->codes.count)
        conversion->unit = unpacking_start_as_stored(&conversion->unpacking, video).unit;
    else if (asked->metric && !read_unit(asked->metric, &conversion->unit))
        return false;
    if ((open || asked->cameras.known) && !survey(conversion, video, true, &found))
        return false;
    if (video->codes.count && asked->cameras.known && !open)
        conversion->unit /= units_a_metre(asked, sqrt(found.low * found.high) / conversion->unit);
    const int level_bits = asked->bits ? asked->bits : 16;
    found = (Interval){isnan(asked->near) ? found.low / conversion->unit : asked->near,
                       isnan(asked->far) ? found.high / conversion->unit : asked->far};
    *scale = (DepthScale){
        isnan(asked->near) ? plane_at(found.low, -1, found, level_bits) : scale_round(asked->near),
        isnan(asked->far) ? plane_at(found.high, 1, found, level_bits) : scale_round(asked->far),
        true};
    if (scale->far == scale->near && isnan(asked->far))
        scale->far = scale_round(2 * scale->near);
    if (!(scale->near > 0 && scale->near < scale->far))
        return fail("%s: near would be %g m and far %g m; give both --near and --far", video->name,
                    scale->near, scale->far);
    if (open && !conversion->quiet)
        command_note("%s: near is %g m and far is %g m", video->name, scale->near, scale->far);
    conversion->planes = (Interval){scale->near * conversion->unit, scale->far * conversion->unit};
    conversion->format.shape = luma_shape(conversion->format.shape);
    conversion->format.shape.bits = level_bits;
    make_result(conversion, video->format.shape.chroma);
    return true;
}

static bool start_to_distances(Conversion *conversion, const VideoReader *video,
                               const VideoSettings *settings, const char *output)
{
    const ConversionSettings *asked = &conversion->asked;
    VideoFormat *format = &conversion->format;
    const FileKind kind = settings->container < 0 ? kind_by_name(output) : KIND_PLAIN;
    const bool raw = kind == KIND_PLAIN && !is_written_as_y4m(settings, output, format);
    if (!read_unit(asked->to_metric, &conversion->unit))
        return false;
    if (format->scale.near == 0 && !video->codes.count)
        return fail("%s: does not say what its levels stand for; give --near and --far",
                    video->name);
    const Interval kept = {isnan(asked->near) ? 0 : asked->near * conversion->unit,
                           isnan(asked->far) ? INFINITY : asked->far * conversion->unit};
    const bool real = kind == KIND_EXR || kind == KIND_PFM || !strcmp(asked->to_metric, "m") ||
                      (kind == KIND_NPY && needs_floats(&video->codes, conversion->unit, kept));
    if (real && kind < KIND_EXR && !raw)
        return fail_usage("metres need floats; give -o with .npy, .pfm or .exr, or --to-metric mm");
    conversion->planes =
        (Interval){format->scale.near * conversion->unit, format->scale.far * conversion->unit};
    format->shape =
        (Shape){format->shape.width, format->shape.height, real ? FLOAT_BITS : 16, CHROMA_400};
    format->scale = (DepthScale){0};
    if (video->codes.count)
        unpacking_start(&conversion->unpacking, video, conversion->unit, kept, real);
    else
        make_result(conversion, video->format.shape.chroma);
    return true;
}

static void note_unknown(Conversion *conversion, const VideoReader *video)
{
    conversion->format.scale.zero_invalid |= conversion->has_unknown;
    if (conversion->has_unknown && !conversion->asked.cameras.known)
        warn("%s: samples that are infinite or NaN are taken as unknown, and get the invalid level "
             "0",
             video->name);
}

/* Middlebury's calib.txt says which disparities the levels run between. */
static bool start_from_disparities(Conversion *conversion, VideoReader *video)
{
    const double *ends = conversion->asked.cameras.disparities;
    if (!survey(conversion, video, false, &conversion->planes))
        return false;
    if (conversion->planes.low < ends[0] - 1 || conversion->planes.high > ends[1] + 1)
        warn("%s: its disparities run from %g to %g, and are cut to the cameras' vmin and vmax, %g "
             "and %g",
             video->name, conversion->planes.low, conversion->planes.high, ends[0], ends[1]);
    conversion->planes = (Interval){ends[0], ends[1]};
    conversion->format.shape.bits = conversion->asked.bits ? conversion->asked.bits : 16;
    note_unknown(conversion, video);
    make_result(conversion, CHROMA_400);
    return true;
}

/* Floats that nobody calls distances must lie in 0..1, and wide whole numbers in 0..255, unless
 * --range says that they are levels. */
static bool start_from_floats(Conversion *conversion, VideoReader *video)
{
    const ConversionSettings *asked = &conversion->asked;
    const bool whole = video->format.whole, told = video->hint.reading.range;
    const char *numbers = whole ? "whole numbers" : "floats", *unit = whole ? "mm" : "m";
    Interval *found = &conversion->planes;
    if (!survey(conversion, video, false, found))
        return false;
    const bool bytes = whole && !told && found->high > 1;
    const double top = bytes ? UINT8_MAX : 1;
    if (found->low >= 0 && found->high <= top)
        *found = (Interval){0, top};
    else if (!told)
        return fail("%s: holds %s from %g to %g; convert distances with dcat --metric %s, or give "
                    "--range full if higher is nearer",
                    video->name, numbers, found->low, found->high, unit);
    if (!told)
        warn("%s: its %s are taken as levels, with 0 far and %g near; convert distances with dcat "
             "--metric %s",
             video->name, numbers, top, unit);
    found->high += found->low == found->high;
    note_unknown(conversion, video);
    if (asked->invert)
        *found = (Interval){found->high, found->low};
    conversion->format.shape.bits = asked->bits ? asked->bits : bytes ? 8 : 16;
    make_result(conversion, video->format.shape.chroma);
    return true;
}

static void start_levels(Conversion *conversion, const VideoReader *video)
{
    const ConversionSettings *asked = &conversion->asked;
    VideoFormat *format = &conversion->format;
    const int from = format->shape.bits;
    format->shape.bits = asked->bits ? asked->bits : from;
    if (video->hint.reading.depth && (asked->invert || format->shape.bits != from)) {
        conversion->table =
            levels_rescaled(from, format->shape.bits, asked->invert, format->scale.zero_invalid);
        format->shape.chroma = CHROMA_400;
    } else if (format->shape.bits != from) {
        conversion->table = levels_shifted(from, format->shape.bits);
    }
    if (conversion->table)
        make_result(conversion, video->format.shape.chroma);
}

/* For levels, --near and --far say what they stand for. */
static bool name_planes(DepthScale *scale, const ConversionSettings *asked)
{
    if (isnan(asked->near) && isnan(asked->far))
        return true;
    *scale =
        (DepthScale){isnan(asked->near) ? scale->near : scale_round(asked->near),
                     isnan(asked->far) ? scale->far : scale_round(asked->far), scale->zero_invalid};
    return (scale->near > 0 && scale->near < scale->far) ||
           fail_usage("give both --near and --far, and near the smaller");
}

/* With cameras, what cannot be levels is distances in their unit. So are 16 bits that nothing gives
 * a range. Floats from 0 to 1 stay levels, if the cameras have a range for those. */
static bool follow_cameras(Conversion *conversion, VideoReader *video)
{
    ConversionSettings *asked = &conversion->asked;
    const CameraScale *cameras = &asked->cameras;
    const VideoFormat *format = &video->format;
    const bool floats = video->stored.bits == FLOAT_BITS, whole = !floats || format->whole;
    const bool ranged = cameras->near > 0 || format->scale.near > 0;
    Interval found = {0, INFINITY};
    conversion->unit = !whole ? 1 : cameras->whole_unit > 0 ? cameras->whole_unit : 1000;
    conversion->from_distances = video->codes.count || format->unit > 0;
    if (cameras->known && !conversion->from_distances && !video->hint.reading.range &&
        video->stored.bits >= 16) {
        if (floats && ranged && !survey(conversion, video, false, &found))
            return false;
        conversion->from_distances =
            !ranged || (!whole && found.high > 1 && cameras->disparities[1] == 0);
        if (conversion->from_distances && whole && cameras->whole_unit == 0)
            warn("%s: is taken as millimetres and the cameras' unit as metres, since nothing gives "
                 "near and far; otherwise convert it with dcat --metric",
                 video->name);
    }
    if (cameras->known && (conversion->from_distances || floats)) {
        asked->near = conversion->from_distances && cameras->near > 0 ? cameras->near : NAN;
        asked->far = conversion->from_distances && cameras->far > 0 ? cameras->far : NAN;
        asked->bits = cameras->bits >= MIN_BITS && cameras->bits <= MAX_BITS ? cameras->bits : 0;
    }
    return true;
}

bool conversion_start(Conversion *conversion, VideoReader *video, const VideoSettings *settings,
                      const char *output)
{
    const ConversionSettings *asked = &conversion->asked;
    VideoFormat *format = &conversion->format;
    const bool packed = video->codes.count;
    *format = video->format;
    format->unit = 0;
    format->whole = false;
    if (!follow_cameras(conversion, video))
        return false;
    conversion->from_distances = asked->metric || (conversion->from_distances && !asked->to_metric);
    if (asked->invert)
        format->scale.near = format->scale.far = 0;
    if (!check_settings(asked, video) ||
        (!conversion->from_distances && !packed && !name_planes(&format->scale, asked)))
        return false;
    if (conversion->from_distances || asked->to_metric)
        format->range = RANGE_FULL;
    if (conversion->from_distances)
        return start_from_distances(conversion, video);
    if (asked->to_metric)
        return start_to_distances(conversion, video, settings, output);
    if (video->stored.bits == FLOAT_BITS &&
        asked->cameras.disparities[1] > asked->cameras.disparities[0])
        return start_from_disparities(conversion, video);
    if (video->stored.bits == FLOAT_BITS)
        return start_from_floats(conversion, video);
    start_levels(conversion, video);
    return true;
}

void conversion_start_as_stored(Conversion *conversion, const VideoReader *video)
{
    conversion->format = video->codes.count
                             ? unpacking_start_as_stored(&conversion->unpacking, video)
                             : video->format;
    conversion->format.unit = video->codes.count ? conversion->format.unit : 0;
}

const Picture *conversion_apply(Conversion *conversion, const VideoReader *video)
{
    const ConversionSettings *asked = &conversion->asked;
    const Picture *frame = unpacking_apply(&conversion->unpacking, video);
    Picture *result = &conversion->result;
    if (!frame || !result->data)
        return frame;
    if (conversion->from_distances && video->frames == 1 && looks_byte_swapped(frame))
        warn("%s: seems to have the two bytes of each sample swapped; dd conv=swab mends raw video",
             video->name);
    if (conversion->from_distances)
        conversion->clipped += distances_to_levels(result, frame, conversion->planes);
    else if (asked->to_metric)
        conversion->clipped += levels_to_distances(result, frame, conversion->planes,
                                                   video->format.scale.zero_invalid);
    else if (conversion->table)
        levels_apply(result, frame, conversion->table, conversion->table);
    else
        floats_to_levels(result, frame, conversion->planes, conversion->has_unknown);
    return result;
}

void conversion_finish(const Conversion *conversion, const char *name)
{
    if (conversion->clipped)
        warn("%s: %lld samples %s", name, (long long)conversion->clipped,
             conversion->from_distances ? "lie outside near and far, and are moved there"
                                        : "are too far for 16 bits, and are written as 65534");
}

void conversion_free(Conversion *conversion)
{
    unpacking_free(&conversion->unpacking);
    free(conversion->table);
    picture_free(&conversion->result);
}
