#include "dbag/images.h"

#include <stdio.h>

#include "api/depthopt.h"
#include "base/limits.h"

/* More would let a few bytes ask for much memory. */
enum { MOST_ROW_PADDING = 4096 };

static ImageOutcome ends_as(ImageOutcome outcome, ImageResult *result, const char *why)
{
    snprintf(result->why, sizeof result->why, "%s", why);
    return outcome;
}

static depthopt_frame frame_of(const RosImage *image, const uint8_t *pixels)
{
    return (depthopt_frame){(int)image->width, (int)image->height,
                            (depthopt_type)ros_depth_bytes(image->encoding), (void *)pixels,
                            image->step};
}

static void swap_bytes(const depthopt_frame *frame)
{
    const int size = (int)frame->type;
    for (int y = 0; y < frame->height; y++)
        for (int x = 0; x < frame->width; x++) {
            uint8_t *sample = (uint8_t *)frame->pixels + y * frame->stride + x * size;
            for (int i = 0; i < size / 2; i++) {
                const uint8_t byte = sample[i];
                sample[i] = sample[size - 1 - i];
                sample[size - 1 - i] = byte;
            }
        }
}

static ImageOutcome restore(RosVersion version, Bytes shrunk, Buffer *message, ImageResult *result)
{
    RosImage image;
    Bytes bytes;
    depthopt_info info;
    depthopt_error error;
    if (!ros_parse_shrunk(version, shrunk, &image, &bytes))
        return ends_as(IMAGE_LEFT, result, "not depthopt-bag/1");
    if (depthopt_inspect(bytes.at, bytes.size, &info, &error))
        return ends_as(IMAGE_FAILED, result, error.message);
    const uint32_t row = (uint32_t)(info.width * ros_depth_bytes(image.encoding));
    image.width = (uint32_t)info.width;
    image.height = (uint32_t)info.height;
    image.step = image.step ? image.step : row;
    if (image.step < row || image.step > row + MOST_ROW_PADDING)
        return ends_as(IMAGE_FAILED, result, "its step does not fit its frame");
    const depthopt_frame frame = frame_of(&image, ros_build_image(message, &image));
    if (depthopt_decode(bytes.at, bytes.size, &frame, &error))
        return ends_as(IMAGE_FAILED, result, error.message);
    if (image.big_endian)
        swap_bytes(&frame);
    result->lossy = info.tolerance_mm > 0 || info.tolerance_percent > 0;
    return IMAGE_CHANGED;
}

ImageOutcome image_restore(const ImageJob *job, ImageResult *result)
{
    return restore(job->version, job->message, &result->message, result);
}

/* Replaces what `scratch->frame` had. */
static bool encode(const ImageJob *job, const RosImage *image, Bytes pixels, ImageScratch *scratch,
                   ImageResult *result)
{
    const bool depth = job->named || !bytes_are(image->encoding, "mono16");
    depthopt_frame frame = frame_of(image, pixels.at);
    depthopt_error error;
    if (image->big_endian) {
        buffer_clear(&scratch->swapped);
        frame.pixels = memcpy(put_unset(&scratch->swapped, pixels.size), pixels.at, pixels.size);
        swap_bytes(&frame);
    }
    const char *unit = frame.type == DEPTHOPT_FLOAT32 ? "m" : job->unit;
    const size_t bound = depthopt_encode_bound(&frame);
    size_t size;
    result->lossy = depth && job->tolerance;
    buffer_clear(&scratch->frame);
    const bool ok = !depthopt_encode(&frame, depth ? unit : NULL, depth ? job->tolerance : NULL,
                                     buffer_room(&scratch->frame, bound), bound, &size, &error);
    put_unset(&scratch->frame, size);
    ends_as(IMAGE_FAILED, result, error.message);
    return ok;
}

ImageOutcome image_shrink(const ImageJob *job, ImageScratch *scratch, ImageResult *result)
{
    RosImage image;
    Bytes pixels;
    if (!ros_parse_image(job->version, job->message, &image, &pixels))
        return ends_as(IMAGE_LEFT, result, "malformed, or not little-endian");
    const uint64_t row = (uint64_t)image.width * ros_depth_bytes(image.encoding);
    if (!ros_depth_bytes(image.encoding)) {
        snprintf(result->why, 64, "%.*s is not depth", SHOWN(image.encoding));
        return IMAGE_LEFT;
    }
    if (image.width > MAX_SIDE || image.height > MAX_SIDE ||
        (uint64_t)image.width * image.height > MAX_PIXELS || image.step > row + MOST_ROW_PADDING)
        return ends_as(IMAGE_LEFT, result, "too large");
    if (!encode(job, &image, pixels, scratch, result))
        return IMAGE_FAILED;
    ros_build_shrunk(&result->message, &image, bytes_of(&scratch->frame));
    if (result->lossy)
        return IMAGE_CHANGED;
    /* People delete their originals, so this is tried rather than trusted. */
    const ImageOutcome outcome =
        restore(job->version, bytes_of(&result->message), &scratch->restored, result);
    return outcome != IMAGE_CHANGED || bytes_equal(bytes_of(&scratch->restored), job->message)
               ? outcome
               : ends_as(IMAGE_LEFT, result, "data between the rows would be lost");
}

void image_scratch_free(ImageScratch *scratch)
{
    buffer_free(&scratch->swapped);
    buffer_free(&scratch->frame);
    buffer_free(&scratch->restored);
}
