#include "denc/flags.h"

enum { DEFAULT_QP = 39 };

static EncodeSettings given = {.goal.max_error = ANY_ERROR, .schedule = {24, GROUP_SIZE - 1}};
static int qp = -1, method = -1, preset = PRESET_MEDIUM, monochrome = -1, coded_bits = -1, limited;

const Option encode_options[] = {
    HEADING("Quality"),
    {"--qp", "Q", "views about as good as from x265 at this QP (39)", .integer = &qp,
     .high = MAX_QP},
    {"--bitrate", "KBITS", "or this many kbit/s", .real = &given.bitrate, .low = 0.001,
     .high = 1e7},
    {"--lossless", NULL, "views that dsynth renders byte for byte the same, in place of --qp",
     .flag = &given.goal.lossless},
    {"--max-error", "N", "no decoded level is more than N from the original",
     .integer = &given.goal.max_error, .high = 4095},
    {"--mend", NULL, "fit the depth to its texture first, as dmend does", .flag = &given.mend},
    {"--free", NULL, "the camera may also rise, approach and turn",
     .flag = &given.goal.free_camera},
    {"--texture", "FILE", "the colour video that the depth belongs to", .text = &given.own.texture},
    {"--coded-texture", "FILE", "the texture as the receiver will have it; sets the QP",
     .text = &given.own.received},
    {"--method", "view|odc|add|dnose|depth", "what counts as distortion (view)", .choice = &method},
    {"--preset", "fast|medium|slow", "how hard to search (medium)", .choice = &preset},
    HEADING("The stream, and further outputs"),
    {"--keyint", "N", "a picture to seek to every N frames (24)", .integer = &given.schedule.keyint,
     .low = 1, .high = MAX_FRAME},
    {"--bframes", "N", "at most N B pictures in a row; 0 gives low delay (7)",
     .integer = &given.schedule.bframes, .high = GROUP_SIZE - 1},
    {"--chroma", "420|400", "chroma format of the stream (420)", .choice = &monochrome},
    {"--coded-bits", "8|10|12", "its bit depth (8, or 10 for deeper depth)", .choice = &coded_bits},
    {"--coded-range", "full|limited", "limited codes levels in 16..235, for browsers (full)",
     .choice = &limited},
    {"--pack", NULL, "also copy the texture's picture and sound into the output",
     .flag = &given.pack},
    {"--decoded", "FILE", "also write the depth as a decoder gives it", .text = &given.decoded},
    {"--report", "FILE", "also write each frame's bytes and view error as JSON",
     .text = &given.report},
    HEADING("A second source, if the two are coded by separate runs"),
    {"--other", "VIEW", "a view of --cameras, or a plan", .text = &given.other.view},
    {"--other-texture", "FILE", "that view's texture", .text = &given.other.texture},
    {"--other-depth", "FILE", "that view's original depth", .text = &given.other.depth},
    {"--other-decoded", "FILE", "that view's depth as the receiver will have it",
     .text = &given.other.decoded},
    {"--other-coded-texture", "FILE", "that view's texture as the receiver will have it",
     .text = &given.other.received},
    {0},
};

static bool read_goal(EncodeSettings *settings)
{
    Goal *goal = &settings->goal;
    if ((qp >= 0) + (settings->bitrate > 0) + goal->lossless > 1)
        return fail_usage("give only one of --qp, --bitrate and --lossless");
    if (goal->lossless && method >= 0)
        return fail_usage("--lossless leaves no distortion for --method to measure");
    goal->method = method < 0 ? COST_VIEW : method;
    goal->limited = limited;
    settings->qp = goal->lossless ? 0 : qp < 0 ? DEFAULT_QP : qp;
    settings->suited = !goal->lossless && qp < 0 && settings->own.received;
    return goal_check(goal);
}

static void read_geometry(EncodeSettings *settings)
{
    GeometrySettings *geometry = &settings->geometry;
    *geometry = geometry_flags();
    geometry->free_camera = settings->goal.free_camera;
    geometry->eyes = "-1,-0.5,0.5,1";
    if (geometry->free_camera && !geometry->plan && !geometry->cameras && !geometry->baselines &&
        !geometry->parallax)
        geometry->parallax = "2.5%";
    settings->goal.stereo = geometry->parallax && !geometry->free_camera;
}

static bool check_without_other(const SourceNames *other)
{
    if (other->texture || other->depth || other->decoded)
        return fail_usage("--other-texture, --other-depth and --other-decoded need --other");
    return !other->received ||
           fail_usage("--other-coded-texture needs --other and --coded-texture");
}

static bool read_other(EncodeSettings *settings)
{
    const GeometrySettings *geometry = &settings->geometry;
    SourceNames *other = &settings->other;
    if (!other->texture || !other->depth)
        return fail_usage("--other needs --other-texture and --other-depth");
    if (geometry->free_camera || geometry->parallax)
        return fail_usage("%s is for one view on its own, so --other cannot go with it",
                          geometry->free_camera ? "--free" : "--parallax");
    if (other->received && !settings->own.received)
        return fail_usage("--other-coded-texture needs --other and --coded-texture");
    if (geometry->cameras && geometry->view && compare_views(other->view, geometry->view) == 0)
        return fail_usage("--other is %s, the view that is being coded; name the second source",
                          other->view);
    other->plan = geometry->cameras ? NULL : other->view;
    other->htm = geometry->htm ? geometry->view : NULL;
    return true;
}

bool encode_flags(const char *depth, EncodeSettings *settings)
{
    *settings = given;
    settings->own.depth = depth;
    settings->preset = preset;
    settings->chroma = monochrome < 0 ? 0 : monochrome ? CHROMA_400 : CHROMA_420;
    settings->bits = coded_bits < 0 ? 0 : 8 + 2 * coded_bits;
    if (!read_goal(settings))
        return false;
    read_geometry(settings);
    if (sources_flag() &&
        (settings->geometry.view || settings->geometry.plan || settings->other.view))
        return fail_usage(
            "--sources names every view, so --view, --plan and --other cannot go with it");
    return settings->other.view ? read_other(settings) : check_without_other(&settings->other);
}
