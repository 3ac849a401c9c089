#include "denc/flags.h"

#include "common/planning.h"

enum { DEFAULT_QP = 39 };

static int qp = -1, preset = PRESET_MEDIUM, keyint = 24, monochrome, coded_bits = -1, method = -1;
static int max_error = ANY_ERROR, bframes = GROUP_SIZE - 1, limited;
static double bitrate;
static bool lossless;

const Option encode_options[] = {
    {"--qp", "Q", "views about as good as from x265 at this QP (39)", .integer = &qp,
     .high = MAX_QP},
    {"--bitrate", "KBITS", "or this many kbit/s", .real = &bitrate, .low = 0.001, .high = 1e7},
    {"--lossless", NULL, "or views that dsynth renders byte for byte the same", .flag = &lossless},
    {"--max-error", "N", "no decoded level is more than N from the original", .integer = &max_error,
     .high = 4095},
    {"--free", NULL, "the camera may also rise, approach and turn",
     .flag = &geometry_flags.free_camera},
    {"--method", "view|odc|add|dnose|depth", "what counts as distortion (view)", .choice = &method},
    {"--preset", "fast|medium|slow", "how hard to search (medium)", .choice = &preset},
    {"--keyint", "N", "a picture to seek to every N frames (24)", .integer = &keyint, .low = 1,
     .high = MAX_FRAME},
    {"--bframes", "N", "at most N B pictures in a row; 0 gives low delay (7)", .integer = &bframes,
     .high = GROUP_SIZE - 1},
    {"--chroma", "420|400", "chroma format of the stream (420)", .choice = &monochrome},
    {"--coded-bits", "8|10|12", "its bit depth (8, or 10 for deeper depth)", .choice = &coded_bits},
    {"--coded-range", "full|limited", "limited codes levels in 16..235, for browsers (full)",
     .choice = &limited},
    {0},
};

bool encode_flags_read(EncodeRequest *request)
{
    GeometryFlags *geometry = &geometry_flags;
    if ((qp >= 0) + (bitrate > 0) + lossless > 1)
        return fail_usage("give only one of --qp, --bitrate and --lossless");
    if (lossless && method >= 0)
        return fail_usage("--lossless leaves no distortion for --method to measure");
    if (geometry->free_camera && (lossless || method > COST_VIEW))
        return fail_usage("%s holds for sideways moves only, so --free cannot go with it; "
                          "--max-error holds for any camera",
                          lossless ? "--lossless" : "that --method");
    if (limited && (lossless || max_error != ANY_ERROR))
        return fail_usage("--coded-range limited merges some levels, so %s cannot go with it",
                          lossless ? "--lossless" : "--max-error");
    geometry->eyes = "-1,-0.5,0.5,1";
    if (geometry->free_camera && !geometry->plan && !geometry->cameras && !geometry->baselines &&
        !geometry->parallax)
        geometry->parallax = "2.5%";
    *request = (EncodeRequest){.goal = {.method = method < 0 ? COST_VIEW : method,
                                        .free_camera = geometry->free_camera,
                                        .stereo = geometry->parallax && !geometry->free_camera,
                                        .lossless = lossless,
                                        .limited = limited,
                                        .max_error = max_error},
                               .qp = lossless ? 0
                                     : qp < 0 ? DEFAULT_QP
                                              : qp,
                               .suited = !lossless && qp < 0 && options_given("--coded-texture"),
                               .bitrate = bitrate};
    return true;
}

EncoderSettings encode_flags_settings(const VideoFormat *depth)
{
    const Shape shape = depth->shape;
    const int bits = coded_bits >= 0               ? 8 + 2 * coded_bits
                     : shape.bits == 8             ? 8
                     : lossless && shape.bits > 10 ? 12
                                                   : 10;
    int rate[2];
    rate_or_default(depth, rate);
    return (EncoderSettings){
        .shape = {shape.width, shape.height, bits, monochrome ? CHROMA_400 : CHROMA_420},
        .rate = {rate[0], rate[1]},
        .aspect = {depth->aspect[0], depth->aspect[1]},
        .schedule = {keyint, bframes},
        .limited = limited,
        .preset = preset};
}
