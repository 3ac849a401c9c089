/* Shrinks one depth image, or restores it, through the public calls of libdepthopt. */
#pragma once

#include "formats/mcap/ros_image.h"

typedef struct {
    RosVersion version;
    Bytes message;
    const char *unit;      /* of whole numbers; floats are metres */
    const char *tolerance; /* NULL keeps every byte */
    bool named;            /* by --topic, so that its mono16 is depth */
} ImageJob;

/* Each thread has its own, which starts zeroed. */
typedef struct {
    Buffer swapped, frame, restored;
} ImageScratch;

typedef struct {
    Buffer message;
    bool lossy;
    char why[600]; /* it was left alone, or has failed */
} ImageResult;

typedef enum { IMAGE_CHANGED, IMAGE_LEFT, IMAGE_FAILED } ImageOutcome;

ImageOutcome image_shrink(const ImageJob *job, ImageScratch *scratch, ImageResult *result);
ImageOutcome image_restore(const ImageJob *job, ImageResult *result);
void image_scratch_free(ImageScratch *scratch);
