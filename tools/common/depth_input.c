#include "common/depth_input.h"

#include "convert/enlarge.h"
#include "convert/inspect.h"
#include "convert/levels.h"

void depth_input_start(DepthInput *input, VideoReader *video)
{
    VideoFormat *format = &video->format;
    input->video = video;
    const bool limited =
        video->media ? format->range == RANGE_LIMITED : video->hint.reading.range == RANGE_LIMITED;
    if (limited) {
        input->stretch = levels_stretched(format->shape.bits);
        input->stretched = picture_new(format->shape);
    }
    if (limited || video->hint.reading.range)
        format->range = RANGE_FULL;
    if (format->range == RANGE_LIMITED && input->check != CHECK_NONE)
        warn("%s: depth is tagged as limited range; its samples are used as they are, unless you "
             "give --range limited",
             video->name);
}

void depth_input_follow(DepthInput *input, const VideoReader *texture, bool mend)
{
    VideoFormat *format = &input->video->format;
    Shape *shape = &format->shape;
    const Shape wanted = texture->format.shape;
    if (!can_enlarge(*shape, wanted) &&
        !(mend && shape->width == wanted.width && shape->height == wanted.height))
        return;
    input->mends = mend;
    input->mending =
        (MendSettings){*shape, wanted, format->scale.zero_invalid, format->scale.near > 0};
    format->scale.zero_invalid &= !mend;
    shape->width = wanted.width;
    shape->height = wanted.height;
    input->guide = texture;
    input->enlarged = picture_new(*shape);
}

/* Y4M and raw video are taken as they are, whatever they look like. */
static void check_first_frame(DepthInput *input)
{
    const VideoReader *video = input->video;
    const char *colour = colour_kind(&video->frame);
    if (colour)
        warn("%s: %s; only its luma counts as depth", video->name, colour);
    input->judged = input->check == CHECK_COLOUR || colour || video->hint.reading.range ||
                    video->format.scale.near > 0;
    if (!input->judged && video->format.by_ffmpeg && !video->format.range &&
        video->stored.chroma != CHROMA_400 && !exceeds_limited_range(&video->frame))
        warn("%s: is taken as full range, but its samples lie within 16..235; if it comes from an "
             "ordinary MP4, give --range limited",
             video->name);
}

static bool check_for_distances(DepthInput *input)
{
    const VideoReader *video = input->video;
    input->judged = video->stored.bits != 16 || !is_blank(&video->frame);
    if (!looks_like_distances(&video->frame)) {
        if (may_be_distances(&video->frame))
            warn("%s: is taken as levels, but may be a sensor's distances; convert those with dcat "
                 "--metric and their unit, or give --range full",
                 video->name);
        return true;
    }
    error_set(ERROR_INPUT,
              "%s: looks like distances in millimetres; convert them with dcat --metric mm, or "
              "give --range full if they are levels",
              video->name);
    const bool refused = video->media && input->check == CHECK_STRICT;
    if (!refused)
        warn("%s", error_message());
    return !refused;
}

static bool fit_to_texture(DepthInput *input, Pool *pool)
{
    VideoReader *video = input->video;
    if (input->mends && !input->mender && !(input->mender = mender_new(pool, input->mending)))
        return false;
    if (input->mends)
        mend_frame(input->mender, &video->frame, &input->guide->frame, &input->enlarged);
    else
        enlarge_depth(pool, &input->enlarged, &video->frame, &input->guide->frame,
                      video->format.scale.zero_invalid);
    video->frame = input->enlarged;
    return true;
}

bool depth_input_convert(DepthInput *input, Pool *pool)
{
    VideoReader *video = input->video;
    if (!input->begun && input->check != CHECK_NONE)
        check_first_frame(input);
    input->begun = true;
    if (!input->judged && input->check != CHECK_NONE && !check_for_distances(input))
        return false;
    if (input->stretch) {
        if (!input->warned && !video->hint.reading.range &&
            (input->warned = exceeds_limited_range(&video->frame)))
            warn("%s: frame %d lies well outside 16..235 and is clipped; give --range full if the "
                 "depth is not limited range",
                 video->name, video->frames - 1);
        levels_apply(&(Picture){luma_shape(video->stored), input->stretched.data}, &video->frame,
                     input->stretch, NULL);
        video->frame = input->stretched;
    }
    return !input->guide || fit_to_texture(input, pool);
}

void depth_input_free(DepthInput *input)
{
    mender_free(input->mender);
    free(input->stretch);
    picture_free(&input->stretched);
    picture_free(&input->enlarged);
}
